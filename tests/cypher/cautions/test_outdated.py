import shlex

import pytest

from tests.cli.run import run
from tests.sample_store import EDGES, TREES, load_simulated, load_tiny, write


def reasons(project):
    table = project.list().dropna(subset="out_of_date")
    return dict(zip(table.name, table.out_of_date, strict=True))


def test_only_what_a_history_was_made_from_outdates_it(project, tmp_path):
    load_tiny(project, tmp_path, edges=EDGES + "F\tG\n")
    project.reconstruct("tiny", method="cg", name="h")
    project.reconstruct("tiny", method="netarch", name="treeless")
    project.ingest_network(write(tmp_path, "other.tsv", "X\tY\n"), species="other")
    project.ingest_trees(write(tmp_path, "other.nwk", "(X,Y);"))
    project.ingest_trees(id_map=write(tmp_path, "symbols.tsv", "A\tFUS3\nB\tKSS1\n"))
    project.delete("other", kind="species")
    assert reasons(project) == {}

    project.ingest_trees(write(tmp_path, "more.nwk", "(f1,g1);"))
    assert reasons(project) == {}
    joined = project.ingest_trees(id_map=write(tmp_path, "genes.tsv", "F\tf1\nG\tg1\n"))
    assert list(reasons(project)) == ["h"]
    assert any("history h is out of date" in warning for warning in joined["warnings"])
    project.delete("more")
    assert reasons(project) == {}

    project.ingest_trees(write(tmp_path, "trees.nwk", TREES.replace("C:3", "C:4")), replace=True)
    assert reasons(project) == {"h": "the tree set trees was replaced"}
    project.delete("tiny")
    assert reasons(project) == dict.fromkeys(["h", "treeless"], "the network of tiny was deleted")


@pytest.mark.parametrize("location", ["embedded"], indirect=True)
def test_every_command_marks_and_names_them(project, location, simulated, capsys):
    def paleonet(command):
        return run(f"{command} --db {shlex.quote(location)}", capsys)

    load_simulated(project, simulated)
    for name in ("Alpha", "Beta"):
        project.reconstruct(name, method="cg", name=name.lower())
    project.ancestors()
    project.compare(["alpha", "beta"])
    assert "out_of_date" not in paleonet("list").out

    said = paleonet("delete Alpha").err
    for what in ("history alpha is", "ancestors are", "comparison alpha,beta is"):
        assert f"warning: the {what} out of date, as the network of Alpha was deleted" in said
    assert "history beta" not in said
    assert paleonet("list").out.count("the network of Alpha was deleted") == 3
    for name in ("alpha", "ancestors", "alpha,beta"):
        assert "Alpha was deleted" in paleonet(f"show {name} --json").json["out_of_date"]
    for query in (
        "events -p history=alpha",
        "ancestor -p ancestor=Root",
        "ancestors",
        "compare_overlap -p comparison=alpha,beta",
    ):
        assert "out of date" in paleonet(f"query {query}").err
    assert paleonet("query events -p history=beta").err == ""
    marks = [row["out_of_date"] for row in paleonet("query histories --json").json]
    assert marks == ["the network of Alpha was deleted", None]

    project.ingest_network(simulated / "Alpha.sif", species="Alpha")
    assert reasons(project) == {}
    said = paleonet("reconstruct Beta --method mln --name beta --replace").err
    assert "the comparison alpha,beta was deleted, as its history beta was replaced" in said


@pytest.mark.parametrize("location", ["embedded"], indirect=True)
def test_a_new_species_outdates_only_ancestors_of_all_species(project, location, simulated, capsys):
    load_simulated(project, simulated)
    project.delete("Gamma")
    project.ancestors()
    said = run(f"ingest network {simulated}/Gamma.sif --species Gamma --db {location}", capsys).err
    assert f"as the network of Gamma was added: run `paleonet ancestors --db {location}` again" in said
    assert reasons(project) == {"ancestors": "the network of Gamma was added"}

    project.ancestors(["Alpha", "Beta"])
    project.delete("Gamma")
    project.ingest_network(simulated / "Gamma.sif", species="Third")
    assert reasons(project) == {}
