import io
import json

import dendropy
import networkx as nx
import pandas as pd
import pytest

import paleonet
from paleonet import PaleonetError
from paleonet.cypher.asking.named import named_queries
from paleonet.engine.methods.options import METHODS
from tests.real_data import real
from tests.sample_store import EDGES, TREES, contents, load_simulated, load_tiny, rows, strays, write


@pytest.fixture
def tiny(project, tmp_path):
    load_tiny(project, tmp_path)
    return project


def test_every_method_gives_through_the_store_what_it_gives_in_memory(tiny):
    graph = nx.parse_edgelist(EDGES.splitlines())
    for method in METHODS:
        report = tiny.reconstruct("tiny", method=method, seed=4)
        in_memory = paleonet.reconstruct(graph, TREES, method=method, seed=4)
        assert {
            key: report[key] for key in in_memory.summary() if key in report
        }.items() <= in_memory.summary().items()
        stored = tiny.history(f"tiny-{method}")
        pd.testing.assert_frame_equal(stored.events, in_memory.events)
        assert stored.summary() == in_memory.summary()
        assert tiny.verify(report["history"])["verified"]


def test_a_history_carries_its_recipe(tiny):
    tiny.reconstruct("tiny", method="cgr", repeats=3, seed=9, name="h")
    shown = tiny.show("h")
    assert (shown["version"], shown["seed"], shown["options"]["repeats"]) == (paleonet.__version__, 9, 3)
    assert [(item["file"], len(item["checksum"])) for item in shown["inputs"]] == [
        ("edges.tsv", 64),
        ("trees.nwk", 64),
    ]
    assert pd.Timestamp(shown["created"]).tzinfo is not None


def test_a_name_is_taken_once(tiny):
    assert tiny.reconstruct("tiny", method="cg", name="h")["status"] == "added"
    assert tiny.reconstruct("tiny", method="cg", name="h")["status"] == "unchanged"
    with pytest.raises(PaleonetError, match="replace=True"):
        tiny.reconstruct("tiny", method="mln", name="h")
    tiny.reconstruct("tiny", method="cg", name="other")
    tiny.compare(["h", "other"])
    report = tiny.reconstruct("tiny", method="mln", name="h", replace=True)
    assert report["status"] == "replaced"
    assert tiny.show("h")["method"] == "mln"
    assert rows(tiny, "comparisons") == []
    assert strays(tiny) == {}


def test_part_of_a_species(tiny):
    parts = {
        "ABC": {"families": ["one"]},
        "ABCDE": {"only_in_trees": True},
        "ABD": {"proteins": ["a"]},
        "ABDE": {"proteins": "A", "hops": 2},
        "DEF": {"proteins": "F", "hops": 0, "families": "two"},
    }
    whole = nx.parse_edgelist(EDGES.splitlines())
    for proteins, selection in parts.items():
        tiny.reconstruct("tiny", method="cg", name=proteins, **selection)
        today = tiny.snapshot(proteins)
        assert sorted(today) == list(proteins)
        assert nx.utils.edges_equal(today.edges, whole.subgraph(proteins).edges)
        assert tiny.verify(proteins)["verified"]


def test_mistakes_get_a_message_and_store_nothing(tiny):
    mistakes = {
        "no species 'yeast'.*tiny": {"species": "yeast"},
        "no protein in a family 'x'.*one, two": {"families": "x"},
        "nothing called 'Z'": {"proteins": "Z"},
        "does not apply": {"method": "cg", "time_limit": 3},
        "cannot name a history": {"name": "a,b"},
        "needs replicates=": {"keep_edges": 0.5},
        "give proteins?= too": {"hops": 2},
    }
    for message, arguments in mistakes.items():
        with pytest.raises(PaleonetError, match=message):
            tiny.reconstruct(**{"species": "tiny"} | arguments)
    assert rows(tiny, "histories") == []


def test_a_stored_consensus_keeps_its_ages_and_its_weight(project, tmp_path):
    trees = "((A:1,B:2)AB:1,C:2)ABC; (D:0.5,E:0.7)DE;"
    project.ingest_network(write(tmp_path, "edges.tsv", EDGES), species="s")
    project.ingest_trees(write(tmp_path, "trees.nwk", trees))
    assert project.reconstruct("s", name="h", topology_weight=0.5)["topology_weight"] == 0.5
    stored = project.history("h")
    direct = paleonet.reconstruct(nx.parse_edgelist(EDGES.splitlines()), trees, topology_weight=0.5)
    columns = ["ancestor", "age", "age_low", "age_high"]
    assert stored.events[columns].equals(direct.events[columns])
    assert stored.forest.timing.clock == direct.forest.timing.clock
    assert stored.summary() == direct.summary()
    assert stored.events.age_low.min() > rows(project, "growth", history="h")[-1]["age"] == 0
    assert project.verify("h")["verified"]


def test_without_trees_only_netarch_works(project, tmp_path):
    project.ingest_network(write(tmp_path, "edges.tsv", EDGES), species="s")
    with pytest.raises(PaleonetError, match="netarch"):
        project.reconstruct("s")
    assert project.reconstruct("s", method="netarch")["duplications"] > 0


def test_polytomies_are_reported_and_replicates_resolve_them_afresh(project, tmp_path):
    load_tiny(project, tmp_path, trees="(A,B,C,D,E)top;")
    report = project.reconstruct("tiny", method="cg", name="h", replicates=12, workers=1)
    assert report["polytomies"] == 1
    assert "polytomies" in report["warnings"][0]
    support = list(project.query("stability", history="h").support)
    assert support[0] == 1
    assert min(support) < 1


def test_a_history_with_no_duplications(project, tmp_path):
    load_tiny(project, tmp_path, trees="(A,X);")
    report = project.reconstruct("tiny", name="h")
    assert (report["duplications"], report["p"], report["p_c"]) == (0, None, None)
    json.dumps(report, allow_nan=False)
    assert len(rows(project, "seed", history="h")) == 6
    assert project.history("h").events.empty
    assert project.verify("h")["verified"]


def test_a_caterpillar_of_5000_leaves(project, tmp_path):
    tree = "(" * 4999 + "g0," + ",".join(f"g{i})" for i in range(1, 5000)) + ";"
    load_tiny(project, tmp_path, trees=tree, edges="".join(f"g{i}\tg{i + 1}\n" for i in range(4999)))
    assert project.reconstruct("tiny", method="cg", name="deep")["duplications"] == 4999
    assert len(rows(project, "ancestry", history="deep", protein="g0")) == 5000
    assert len(rows(project, "partners", history="deep", protein="g0", step=1)) == 1
    assert rows(project, "interaction", history="deep", a="g0", b="g1")[0]["how"] == "between twins"
    project.delete("deep")


def test_todays_snapshot_is_what_its_own_cypher_gives(tiny):
    """It is answered from a packed copy."""
    today = {"history": "h", "step": tiny.reconstruct("tiny", method="cg", name="h")["duplications"]}
    for command in (tiny.ancestors, tiny.list):
        found = rows(tiny, "snapshot", **today)
        assert (len(found), found) == (6, rows(tiny, named_queries()["snapshot"].cypher, **today))
        command()
    assert found[0]["probability"] == 1


def test_exports_read_back_as_the_snapshot(tiny, tmp_path):
    tiny.reconstruct("tiny", method="cg", name="h")
    expected = tiny.history("h").snapshot(2)
    for suffix, read in {
        "graphml": nx.read_graphml,
        "cyjs": lambda path: nx.cytoscape_graph(json.loads(path.read_text())),
        "sif": lambda path: nx.Graph(line.split("\t")[::2] for line in path.read_text().splitlines()),
        "tsv": lambda path: nx.from_pandas_edgelist(pd.read_csv(path, sep="\t"), "a", "b"),
    }.items():
        tiny.export("h", tmp_path / f"out.{suffix}", step=2)
        assert nx.utils.edges_equal(read(tmp_path / f"out.{suffix}").edges, expected.edges)
    events = pd.read_csv(io.StringIO(tiny.export("h", format="events")), sep="\t")
    assert list(events.ancestor) == list(tiny.history("h").events.ancestor)
    forest = dendropy.TreeList.get(data=tiny.export("h", format="newick"), schema="newick")
    assert sorted(taxon.label for taxon in forest.taxon_namespace) == list("ABCDEF")


def test_verify_notices_each_kind_of_tampering(tiny):
    edits = {
        "Snapshot records differ": "MATCH (s:Snapshot {step: 1}) SET s.interactions = 99",
        "its loss is stored as 99": "MATCH (h:History) SET h.loss = 99",
        "INTERACTED records differ": "MATCH (:Lineage {name: 'E'})-[i:INTERACTED]->() SET i.since = 0",
        "Lineage records differ": "MATCH (l:Lineage {name: 'A'}) SET l.paleonet_partners = [5]",
        "changed by hand": "MATCH (l:Lineage {name: 'AB'}) DETACH DELETE l",
        "no longer form one": "MATCH (l:Lineage {name: 'AB'}) SET l.until = 0",
    }
    for message, edit in edits.items():
        tiny.reconstruct("tiny", method="cg", name="h", replace=True)
        tiny.query(edit, write=True)
        verdict = tiny.verify("h")
        assert not verdict["verified"]
        assert message in " ".join(verdict["problems"])


def test_species_are_not_compared_across_changed_trees(project, simulated, tmp_path):
    load_simulated(project, simulated)
    project.reconstruct_all(method="cg", workers=1)
    project.reconstruct("Alpha", method="mln")
    kept = (simulated / "families.nhx").read_text().splitlines(True)[1:]
    project.ingest_trees(write(tmp_path, "families.nhx", "".join(kept)), replace=True)
    before = contents(project)
    with pytest.raises(PaleonetError, match="reconstruct it again"):
        project.compare(["Alpha-cg", "Beta-cg"])
    assert contents(project) == before
    assert project.compare(["Alpha-cg", "Alpha-mln"])["order_agreement"][0]["kendall_star"] is not None


def test_the_yeast_core_set_end_to_end(project):
    loaded = project.ingest_network(real("dip/Scere20170205CR.txt.gz"), species="Scere", taxa=4932)
    assert (loaded["proteins"], loaded["interactions"]) == (2375, 5026)
    assert project.ingest_trees(real("trees/families.nhx"))["joins"][0]["joined"] == 1318
    report = project.reconstruct("Scere", method="optimal", name="yeast")
    figures = ("duplications", "complementarity", "extension", "loss", "lower_bound")
    assert [report[name] for name in figures] == [509, 112, 894, 5789, 5789]
    found = nx.from_pandas_edgelist(project.query("snapshot", history="yeast", step=200), "a", "b")
    assert nx.utils.edges_equal(found.edges, project.history("yeast").snapshot(200).edges)
