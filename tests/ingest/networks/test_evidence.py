"""Publications and methods, from every format that has them."""

import json

import pytest

from paleonet.ingest.streams import input_limits
from tests.ingest.samples import mitab_row


def test_mitab_keeps_dois_the_names_of_methods_and_the_papers_of_self_interactions(files):
    file = files.network(
        [
            mitab_row("P1", "P1", publication="pubmed:7|doi:10.1000/same", method="MI:0019(coip)"),
            mitab_row("P1", "P2", publication='doi:"10.1101/A(1)"', method="MI:0019(coimmunoprecipitation)"),
            mitab_row(
                "P1", "P2", publication="imex:IM-1", method='psi-mi:"MI:9001"("a (new) assay")|MI:0018'
            ),
        ]
    )
    assert file.self_evidence["publications"] == [["pubmed:7"]]
    assert file.evidence["publications"] == [["doi:10.1101/a(1)"]]
    assert file.evidence["methods"] == [["MI:0018", "MI:0019", "MI:9001"]]
    assert file.method_names == {"MI:0019": "coimmunoprecipitation", "MI:9001": "a (new) assay"}


@pytest.mark.parametrize(
    ("papers", "methods", "expected"),
    [
        ("1234|5678", "MI:0397|MI:1356", ["pubmed:1234", "pubmed:5678", "MI:0397", "MI:1356"]),
        ("1234.0", "Y2H; AP-MS", ["pubmed:1234", "AP-MS", "Y2H"]),
        ("PMID: 1234, 5678", "NA", ["pubmed:1234", "pubmed:5678"]),
        ("['pubmed:1234', 'imex:IM-1']", "['MI:0018']", ["pubmed:1234", "MI:0018"]),
        ("10.1000/X;https://doi.org/10.1000/x", "-", ["doi:10.1000/x"]),
        ("Smith, 2004", "", ["Smith, 2004"]),
        ("3", "2", []),
    ],
)
def test_tables_and_graphs_give_their_columns_of_evidence(files, papers, methods, expected):
    edge = {"source": "X1", "target": "X2", "publications": papers, "methods": methods}
    table = f"a\tb\tPublications\tmethods\nX1\tX2\t{papers}\t{methods}\n"
    for content in table, json.dumps({"nodes": [{"id": "X1"}, {"id": "X2"}], "links": [edge]}):
        evidence = files.network(content).evidence
        assert evidence["publications"][0] + evidence["methods"][0] == expected


def test_pubmed_ids_are_no_scores_but_a_count_of_papers_may_be(files):
    assert files.network("a\tb\tpublications\nX1\tX2\t1234\n").evidence["score"] == [None]
    assert files.network("a\tb\tpublications\nX1\tX2\t3\n").evidence["score"] == [3]


def test_the_order_of_rows_has_no_say_in_which_dois_are_kept(files):
    rows = [mitab_row("P1", "P2", publication=f"doi:10.1000/{n}") for n in range(50)]
    (kept,) = files.network(rows).evidence["publications"]
    assert len(kept) == input_limits.EVIDENCE_ITEMS
    assert [kept] == files.network(rows[::-1]).evidence["publications"]
