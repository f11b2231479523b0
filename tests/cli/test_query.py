from paleonet.cli.commands import query
from paleonet.cli.output import labels_first
from tests.cli.run import run


def test_a_number_is_text_only_where_the_cypher_takes_it_for_a_name():
    cypher = "MATCH (n:Ancestor {name: $a}), (g) WHERE g.ancestor = $b AND n.genes > $ab RETURN n"
    assert query._parameters(["a=14", 'b="7"', "ab=14"], cypher=cypher) == {"a": "14", "b": "7", "ab": 14}


def test_in_a_table_labels_take_the_place_of_their_names():
    columns, rows = labels_first(
        ["step", "ancestor", "left", "label", "left_label"], [[1, "n", "p", "A/B", "A"]]
    )
    assert (columns, rows) == (
        ["step", "label", "left_label", "ancestor", "left"],
        [[1, "A/B", "A", "n", "p"]],
    )


def test_no_rows_are_told_apart_from_the_data(location, capsys):
    for format, printed in ("tsv", ""), ("json", "[]\n"):
        result = run(f"query 'MATCH (n:Nothing) RETURN n' --format {format} --db {location}", capsys)
        assert (result.code, result.out.removeprefix("n\n")) == (0, printed)
        assert "no rows" in result.err
