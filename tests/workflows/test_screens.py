"""Several screens of one species."""

import itertools
from pathlib import Path

import networkx as nx
import pytest

import paleonet
from paleonet import PaleonetError
from paleonet.cypher.asking.named import view_query
from paleonet.cypher.bundles.networks import network_bundle
from paleonet.workflows import job_limits, loading
from paleonet.workflows.inputs import Inputs
from tests.cli.run import run
from tests.sample_store import contents, cross_links, derived, rows, strays, write
from tests.servers import emptied


def mitab(method, **scores):
    """A screen of one method and one paper, which has the method's number."""
    rest = f'-\t-\t-\t-\tpsi-mi:"MI:{method:04}"(a method)\t-\tpubmed:{method}\t-\t-\t-\t-\t-'
    return "".join(f"x:{a}\tx:{b}\t{rest}\tintact-miscore:{score}\n" for (a, b), score in scores.items())


FILES = {
    "one": mitab(18, AB=0.5, BC=0.25, AA=1),
    "two": mitab(7, BA=0.75, CD=1, AA=1, DD=1),
    "three": "B\tC\nD\tE\n",
    "mouse": "mA\tmB\nmC\tmD\nmD\tmE\n",
}
TREES = "".join(f"({p}[&&NHX:S=human],m{p}[&&NHX:S=mouse])g{p};\n" for p in "ABCDE")
embedded_only = pytest.mark.parametrize("location", ["embedded"], indirect=True)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        write(tmp_path, f"{name}.tsv", text)
    write(tmp_path, "trees.nhx", TREES)
    write(tmp_path, "species.nwk", "(human,mouse)Root;")


def add(project, *screens, **options):
    return [project.ingest_network(f"{s}.tsv", species="human", screen=s, **options) for s in screens][-1]


def add_mouse(project):
    project.ingest_network("mouse.tsv", species="mouse")
    project.ingest_trees("trees.nhx", species_tree="species.nwk")


def whole(project):
    return contents(project), cross_links(project), derived(project), strays(project)


def pairs(network):
    return ["".join(network.proteins[end] for end in edge) for edge in network.edges]


@embedded_only
def test_a_file_loaded_again_gains_the_evidence_that_earlier_releases_left_out(project, monkeypatch):
    def load():
        return project.ingest_network("one.tsv", species="human")["status"]

    def told(a, b):
        return next((r["publications"], r["method_names"]) for r in rows(project, "evidence", a=a, b=b))

    add_mouse(project)
    with monkeypatch.context() as patch:
        less = {"self_evidence": None, "method_names": None}
        patch.setattr(loading, "network_bundle", lambda *given, **more: network_bundle(*given, **more | less))
        load()
    project.ancestors(min_probability=0)
    assert (told("A", "A"), told("A", "B")) == ((None, None), (["pubmed:18"], ["two hybrid"]))
    assert (load(), load()) == ("replaced", "unchanged")
    assert told("A", "A") == told("A", "B") == (["pubmed:18"], ["a method"])
    assert not project.show("ancestors")["out_of_date"]


def test_the_network_is_the_union_and_each_screen_keeps_its_own(project):
    add_mouse(project)
    report = add(project, "two", "one")
    assert [report[key] for key in ("status", "screen", "screens")] == ["added", "one", ["one", "two"]]
    assert [report[key] for key in ("proteins", "interactions", "self_interactions")] == [3, 2, 1]
    assert (report["join"]["joined"], report["warnings"]) == (4, [])
    stored = "MATCH (a {species: 'human'})-[i:INTERACTS_WITH]->(b) RETURN a.name + b.name AS pair, "
    assert [
        tuple(row.values()) for row in rows(project, f"{stored} i.records, i.score, i.methods ORDER BY pair")
    ] == [
        ("AB", 1, 0.75, ["MI:0007", "MI:0018"]),
        ("BC", 1, 0.25, ["MI:0018"]),
        ("CD", 1, 1.0, ["MI:0007"]),
    ]
    species, (one, two) = Inputs.of(project._store).screened("human")
    assert (pairs(species.network), species.network.self_interacting.tolist()) == (["AB", "BC", "CD"], [0, 3])
    assert (one.name, one.network.proteins, pairs(one.network)) == ("one", tuple("ABC"), ["AB", "BC"])
    assert (one.records["score"], two.records["score"]) == ([0.5, 0.25], [0.75, 1.0])
    assert (one.network.self_interacting.tolist(), two.network.self_interacting.tolist()) == ([0], [0, 3])
    assert project.reconstruct("human", method="cg")["interactions"] == 3

    project.ancestors(min_probability=0)

    def why(a, b):
        found = rows(project, "evidence", a=a, b=b)
        panel = project._store.connection.read(
            view_query("reports").cypher,
            proteins=[["human", a], ["mouse", f"m{a}"]],
            partners=[["human", b], ["mouse", f"m{b}"]],
        )
        seen = [(row["screen"], row["score"], row["methods"]) for row in found if row["species"]]
        assert [(row[8], row[7], row[6]) for row in panel] == seen
        return seen

    assert why("A", "B") == [("one", 0.5, ["MI:0018"]), ("two", 0.75, ["MI:0007"]), ("mouse.tsv", None, [])]
    assert [row["publications"] for row in rows(project, "evidence", a="A", b="B")][:2] == [
        ["pubmed:18"],
        ["pubmed:7"],
    ]
    assert why("B", "C") == [("one", 0.25, ["MI:0018"])]
    assert why("A", "A") == [("one", 1.0, ["MI:0018"]), ("two", 1.0, ["MI:0007"])]
    assert why("D", "D") == [("two", 1.0, ["MI:0007"])]
    assert [
        (row["publications"], row["method_names"]) for row in rows(project, "evidence", a="A", b="A")
    ] == [
        (["pubmed:18"], ["a method"]),
        (["pubmed:7"], ["a method"]),
    ]
    assert [(row["species"], row["screen"]) for row in rows(project, "evidence", a="A", b="C")] == [
        (None, None)
    ]

    before = whole(project)
    project.dump("dump")
    project.delete("human")
    project.restore("dump")
    assert whole(project) == before


@embedded_only
def test_no_way_to_the_same_screens_leaves_a_trace(project):
    add_mouse(project)
    add(project, "one")
    alone = whole(project)
    add(project, "two", "three")
    expected = whole(project)
    assert add(project, "two", replace=True)["status"] == "unchanged"
    with pytest.raises(PaleonetError, match=r"this screen \(two of human, from two.tsv\): add replace=True"):
        project.ingest_network("three.tsv", species="human", screen="two")
    options = {"species": "human", "screen": "two", "replace": True}
    assert project.ingest_network("mouse.tsv", dry_run=True, **options)["status"] == "replaced"
    assert whole(project) == expected

    project.ingest_network("mouse.tsv", **options)
    assert project.show("human")["proteins"] == 10
    assert add(project, "two", replace=True)["status"] == "replaced"
    assert whole(project) == expected

    assert [(row["kind"], row["name"]) for row in project.delete("human/two")] == [("screen", "human/two")]
    project.delete("human/three", kind="screen")
    assert whole(project) == alone
    assert project.delete("human/one")[0]["kind"] == "species"
    add(project, "three", "two", "one")
    assert whole(project) == expected


@embedded_only
def test_a_species_loaded_whole_takes_a_screen_and_its_results_go_out_of_date(project):
    add_mouse(project)
    assert "screen" not in project.ingest_network("one.tsv", species="human")
    project.reconstruct("human", method="cg", name="h")
    project.ancestors()
    before = whole(project)
    assert (
        len([text for text in add(project, "two")["warnings"] if "the screens of human changed" in text]) == 2
    )
    shown = project.show("human")["screens"]
    assert [(s["name"], s["proteins"], s["shared_proteins"]) for s in shown] == [
        ("one.tsv", 3, 3),
        ("two", 4, 3),
    ]
    assert "4 proteins, 3 interactions, from one.tsv, two" in project.list().contents.tolist()

    assert project.ingest_network("one.tsv", species="human")["status"] == "unchanged"
    with pytest.raises(PaleonetError, match=r"several screens \(one.tsv, two\): name this one with screen="):
        project.ingest_network("three.tsv", species="human")
    project.delete("human/two")
    assert whole(project) == before
    assert project.list().out_of_date.isna().all()

    add(project, "two")
    report = project.ingest_network("one.tsv", species="human", replace=True)
    assert report["warnings"] == ["this file takes the place of all the screens of human: one.tsv, two"]
    assert whole(project) == before


def test_an_id_map_matches_the_screens_proteins_whenever_it_comes(project, tmp_path):
    write(tmp_path, "other.tsv", "a\tb\tscore\n30\t20\t0.125\n10\t20\t1\n")
    write(tmp_path, "ids.tsv", "A\t30\nB\t20\nC\t10\n")
    add_mouse(project)
    assert "shares only 0 of its 4 proteins" in add(project, "two", "other")["warnings"][-1]
    project.reconstruct("human", method="cg", name="h")
    apart = whole(project)
    report = project.ingest_trees(id_map="ids.tsv")
    assert not any("shares only" in text for text in report["warnings"])
    species, (other, _) = Inputs.of(project._store).screened("human")
    assert pairs(species.network) == ["AB", "BC", "CD"]
    assert (pairs(other.network), other.records["score"]) == (["AB", "BC"], [0.125, 1])
    assert contents(project)["Species", "human"][1]["Protein"]["identifiers"][0] == ["A", "30"]
    assert [link[2] for link in cross_links(project) if link[0] == "IS_PROTEIN"] == list("ABCD")

    matched = contents(project), cross_links(project)
    project.delete("human")
    add(project, "other", "two")
    assert (contents(project), cross_links(project)) == matched
    assert "shares only" in project.delete("ids.tsv")[-1]["warnings"][0]
    assert (contents(project), cross_links(project)) == apart[:2]


@embedded_only
def test_mistakes(project, monkeypatch):
    for name in "", " a", "a,b", "a\n", "x" * 101, 3:
        with pytest.raises(PaleonetError, match="cannot name a screen"):
            project.ingest_network("one.tsv", species="human", screen=name)
    assert project.list().empty
    add(project, "one")
    copy = project.ingest_network("one.tsv", species="human", screen="'}) copy")
    assert "have the same data" in copy["warnings"][0]
    monkeypatch.setitem(job_limits.MOST, "screens", 2)
    with pytest.raises(PaleonetError, match="has 3 screens, and the limit is 2"):
        add(project, "two")
    with pytest.raises(PaleonetError, match=r"no screen 'human/two': choose from .*human/one"):
        project.delete("human/two", kind="screen")
    project.query("MATCH (n:ScreenPage) SET n.text = 'AAAA'", write=True)
    with pytest.raises(PaleonetError, match="changed by hand"):
        project.delete("human/one")
    assert project.delete("human")[0]["name"] == "human"


def test_a_run_takes_several_files_of_one_species(servers, tmp_path, capsys):
    for folder, name in ("x", "one"), ("y", "two"):
        Path(folder).mkdir()
        write(tmp_path / folder, "net.tsv", FILES[name])
    write(tmp_path, "other.tsv", "30\t20\n")
    write(tmp_path, "ids.tsv", "A\t30\nB\t20\n")
    with emptied(servers("embedded")) as place:

        def loaded(files):
            rest = f"--trees trees.nhx --species-tree species.nwk --id-map ids.tsv --workers 1 --db {place}"
            report = run(f"run {files} mouse.tsv {rest} --replace --json", capsys).json
            assert not any("shares only" in text for text in report["warnings"])
            return [(own.get("screen"), own["status"]) for own in report["networks"][:-1]]

        first = loaded("human=x/net.tsv human=other.tsv human=y/net.tsv")
        assert first == [("x/net.tsv", "added"), ("other.tsv", "added"), ("y/net.tsv", "added")]
        assert run(
            f"ingest network three.tsv --species human --screen Y2H --db {place}", capsys
        ).out.startswith("Screen Y2H of human: added")
        assert loaded("human=three.tsv") == [("Y2H", "unchanged")]
        shown = run(f"show human --db {place}", capsys).out
        assert all(f"\n{name} " in shown for name in ("Y2H", "other.tsv", "x/net.tsv", "y/net.tsv"))


@embedded_only
def test_screens_in_memory_give_what_the_store_gives(project):
    add_mouse(project)
    add(project, "three", "one")
    project.ancestors(min_probability=0)
    one = nx.Graph()
    for a, b, score in ("A", "B", 0.5), ("B", "C", 0.25), ("A", "A", 1):
        one.add_edge(a, b, score=score, methods=["MI:0018"], publications=["pubmed:18"])
    mouse = nx.Graph(line.split() for line in FILES["mouse"].splitlines())
    trees = paleonet.read_trees("trees.nhx", species_tree="species.nwk")
    stored = {
        frozenset((r["a"], r["b"])): r["probability"] for r in rows(project, "ancestor", ancestor="Root")
    }
    for screens in itertools.permutations({"one": one, "three": nx.Graph(["BC", "DE"])}.items()):
        found = paleonet.infer_ancestors({"human": dict(screens), "mouse": mouse}, trees, min_probability=0)
        edges = found.snapshot("Root", min_probability=0).edges(data="probability")
        assert {frozenset((a, b)): p for a, b, p in edges} == pytest.approx(stored)
    with pytest.raises(PaleonetError, match="screens of human by their names"):
        paleonet.infer_ancestors({"human": {}, "mouse": mouse}, trees)
