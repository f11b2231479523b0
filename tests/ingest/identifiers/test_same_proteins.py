from itertools import permutations

import pytest

from paleonet.ingest.identifiers.map_index import MapIndex
from paleonet.ingest.identifiers.same_proteins import common_names
from paleonet.ingest.trees.read import parse_trees

G1, G2 = "ENSG00000000001", "ENSG00000000002"
CASES = {
    "a version or an isoform": (
        [{f"{G1}.7": [], "P04637-2": []}, {G1: [], "P04637": []}],
        [],
        {f"{G1}.7": G1, "P04637-2": "P04637"},
    ),
    "one is the other's alias": (
        [{"7157": ["P04637"]}, {"P04637": [], "Q00987": []}],
        [],
        {"7157": "P04637"},
    ),
    "a shared accession": ([{"7157": [G1]}, {"P04637": [G1]}], [], {"P04637": "7157"}),
    "a symbol in both files": ([{"7157": ["TP53"]}, {"P04637": ["TP53"]}], [], {"P04637": "7157"}),
    "not a synonym": ([{"7157": ["TP53", "LFS1"]}, {"P04637": ["LFS1"]}], [], {}),
    "an id map": ([{"TP53": []}, {G1: []}], [(G1, "TP53")], {"TP53": G1}),
    "two steps in id maps": ([{"7157": []}, {G1: []}], [("7157", "P04637"), ("P04637", G1)], {G1: "7157"}),
    "not a symbol in id maps": ([{"7157": []}, {G1: []}], [("7157", "TP53"), (G1, "TP53")], {}),
    "not two names of one database": ([{G1: ["P68431"]}, {G2: ["P68431"]}], [], {}),
    "not one of two genes": ([{"8350": ["P68431"], "8351": ["P68431"]}, {"P68431": []}], [], {}),
    "not two of one screen": ([{"7157": ["P04637"], "P04637": []}, {"P04637": []}], [], {}),
    "most screens name it": ([{"7157": [G1], "1": []}, {G1: []}, {G1: []}], [], {"7157": G1}),
    "three names": ([{"7157": [G1]}, {G1: []}, {"P04637": [G1]}], [], {G1: "7157", "P04637": "7157"}),
}


@pytest.mark.parametrize(("screens", "groups", "expected"), CASES.values(), ids=CASES)
def test_names_in_the_union(screens, groups, expected):
    for ordered in permutations(screens):
        assert common_names(ordered, maps=[MapIndex(groups)], trees=[]) == expected


def test_screens_meet_at_a_leaf():
    trees = parse_trees("(sp|P04637|P53_HUMAN,other);")
    assert common_names([{"P53_HUMAN": []}, {"P04637": []}], trees=trees) == {"P53_HUMAN": "P04637"}
