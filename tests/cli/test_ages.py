"""`interaction_ages`, for programs and for people."""

import numpy as np
import pytest

from paleonet import PaleonetError, PaleonetWarning
from paleonet.cypher.asking.named import named_queries
from paleonet.engine.ancestors.descent import Descent
from tests.cli.run import run
from tests.sample_store import rows, write
from tests.workflows.derived.test_probabilities import load

#: Of the pairs of A, in order: a1 a3, a1 a4, a2 a3, a3 a3, a3 a5, a3 a6 and a4 a7.
VERDICTS = ["ancient", "young", "uncertain", "ancient", "ancient", "ancient", "undated"]


@pytest.fixture
def aged(project, tmp_path, monkeypatch):
    load(project, tmp_path)

    def verdicts(descent):
        pairs = list(map(tuple, descent.pairs.tolist()))
        return [VERDICTS[sorted(pairs).index(pair)] for pair in pairs]

    def ages(descent):
        ancient = np.equal(verdicts(descent), "ancient")
        return np.where(ancient, 0, 1), np.where(ancient, 0.75, 1)

    monkeypatch.setattr(Descent, "verdicts", verdicts)
    monkeypatch.setattr(Descent, "ages", ages)
    project.ancestors()
    project.ingest_trees(id_map=write(tmp_path, "ids.tsv", "id\tuniprot\tsymbol\na1\tP16892\tFUS3\n"))
    return project


def test_the_verdict_follows_the_old_columns_and_a_protein_goes_by_any_name(aged, tmp_path):
    whole = rows(aged, "interaction_ages", species="A")
    assert [*whole[0]] == ["a", "b", "ancestor", "probability", "dated", "label_a", "label_b", "verdict"]
    assert [row["verdict"] for row in whole] == VERDICTS
    assert (whole[2]["ancestor"], whole[2]["probability"]) == ("A", 1)
    for name in "a1", "fus3", "P16892":
        assert rows(aged, "interaction_ages", species="A", protein=name) == whole[:2]
    cypher = named_queries()["interaction_ages"].cypher
    assert rows(aged, cypher, species="A", protein="a1") == whole[:2]
    with pytest.warns(PaleonetWarning, match="nothing called 'nope'"):
        found = aged.query("interaction_ages", species="A", protein=write(tmp_path, "list", "a4\nFUS3\nnope"))
    assert found.to_dict("records") == [*whole[:2], whole[-1]]
    with pytest.raises(PaleonetError, match="the species A has nothing called 'b1'"):
        aged.query("interaction_ages", species="A", protein="b1")


@pytest.mark.parametrize("location", ["embedded"], indirect=True)
def test_the_table_claims_no_certainty(aged, location, capsys):
    result = run(f"query interaction_ages -p species=A --db {location}", capsys)
    header, _, *lines = map(str.split, result.out.splitlines())
    assert header == ["label_a", "label_b", "verdict", "ancestor", "probability", "dated", "a", "b"]
    assert [line[:-3] for line in (*lines[:3], lines[-1])] == [
        ["FUS3", "a3", "ancient", "Root", "0.75"],
        ["FUS3", "a4", "young", "A"],
        ["a2", "a3", "uncertain"],
        ["a4", "a7", "undated"],
    ]
    assert "1 uncertain: too little evidence" in result.err
