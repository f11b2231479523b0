import pytest

from paleonet.boundary import with_arguments, with_store


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        ("use --min-score 700", "use min_score=700"),
        ("so --min-score keeps nothing", "so min_score= keeps nothing"),
        ("choose with --taxon. Taxa seen", "choose with taxa=. Taxa seen"),
        ("another --name, or add --replace", "another name=, or add replace=True"),
        ("--format sif or --format edges", 'format="sif" or format="edges"'),
        ("give --format as one of", "give format= as one of"),
        ("--format and --root apply to", "format= and root= apply to"),
        ("run `paleonet db start --neo4j`", "run `paleonet db start --neo4j`"),
        ("no protein 'a --core' in a--core.tsv", "no protein 'a --core' in a--core.tsv"),
    ],
)
def test_flags_become_arguments(message, reworded):
    assert with_arguments(message) == reworded


@pytest.mark.parametrize(
    ("message", "location", "completed"),
    [
        ("run `paleonet ancestors` again", None, "run `paleonet ancestors` again"),
        ("`paleonet list` or `paleonet demo`", "a b", "`paleonet list --db 'a b'` or `paleonet demo`"),
        ("  paleonet query -p a=1", "x.db", "  paleonet query -p a=1 --db x.db"),
        ("`paleonet restore F --db NEW`", "x.db", "`paleonet restore F --db NEW`"),
        ("made by paleonet 0.1", "x.db", "made by paleonet 0.1"),
        ("`paleonet list`", "bolt://me:s@c?ret@host:1?password=x", "`paleonet list --db bolt://host:1`"),
    ],
)
def test_suggested_commands_get_the_store_and_no_login(message, location, completed):
    assert with_store(message, location) == completed
