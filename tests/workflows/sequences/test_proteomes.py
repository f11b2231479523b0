"""Proteomes into a store, with the real programs."""

import gzip
import shutil

import pytest
from distributed import LocalCluster

import paleonet
from paleonet.ingest.sequences.programs import Program
from paleonet.ingest.trees.read import parse_trees
from tests.cli.run import run
from tests.ingest.sequences.proteomes import FAMILIES, clades, evolved, write_proteomes
from tests.sample_store import write
from tests.servers import emptied

AWKWARD = "a'b(c):d;$(e),[f]"


@pytest.fixture
def embedded(servers):
    with emptied(servers("embedded")) as place, paleonet.connect(place) as project:
        yield project


def test_from_proteomes_to_a_history(programs, project, tmp_path, monkeypatch):
    files, out = write_proteomes(tmp_path), tmp_path / "out.nhx"
    text = files[0].read_text().replace(">A3", ">A3 pep gene:G3 gene_symbol:XYZ1").replace("A6", AWKWARD)
    files[0] = tmp_path / "a.release_1.pep.fa.gz"
    files[0].write_bytes(gzip.compress(f"{text}>short pep gene:G3\n{evolved()['A3'][:99]}*\n".encode()))
    project.ingest_network(write(tmp_path, "edges.tsv", "A1\tA2\nshort\tA4\nA4\tunknown\n"), species="A")
    options = {"species_tree": tmp_path / "species.nwk", "output": out, "workers": 1}

    report = project.ingest_sequences(files, **options)
    assert [report[key] for key in ("sequences", "genes", "trees", "without_homolog")] == [17, 16, 5, 1]
    assert (report["skipped"], report["conflicts"]) == ({"other_isoform": 1}, [])
    assert [(join["joined"], join["skipped"]) for join in report["joins"]] == [(4, {"in_no_tree": 1})]
    trees = parse_trees(out.read_text())
    assert clades(*trees) == clades(*parse_trees(FAMILIES.replace("A6", f'"{AWKWARD}"')))
    assert [symbol for tree in trees for symbol in tree.symbols.values()] == ["XYZ1"]
    history = project.reconstruct("A", method="cg")
    assert history["duplications"] == 2
    assert list(programs.versions.values()) in [part.get("programs") for part in history["inputs"]]
    assert project.ingest_trees(out)["status"] == "unchanged"

    written = out.read_text()
    out.unlink()
    shutil.rmtree(tmp_path / "cache")
    monkeypatch.delattr(Program, "run")
    monkeypatch.setattr("paleonet.workflows.sequences.proteomes.__version__", "a later release")
    assert project.ingest_sequences(files, **options) == report | {
        "status": "unchanged",
        "stored": [part | {"status": "unchanged"} for part in report["stored"]],
    }
    assert out.read_text() == written


def test_processes_and_a_cluster_give_the_same_trees(programs, embedded, tmp_path):
    files, written = write_proteomes(tmp_path)[:1], set()
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        for how in {"workers": 1}, {"workers": 2}, {"scheduler": cluster.scheduler_address}:
            shutil.rmtree(tmp_path / "cache", ignore_errors=True)
            embedded.ingest_sequences(files, output=tmp_path / "out.nhx", dry_run=True, **how)
            written.add((tmp_path / "out.nhx").read_text())
    (text,) = written
    assert {clade for clade in clades(*parse_trees(text)) if len(clade) > 1} == {
        frozenset({"A1", "A2"}),
        frozenset({"A3", "A4"}),
    }
    assert embedded.list().empty


def test_one_species_from_the_command_line(programs, embedded, tmp_path, capsys):
    command = (
        f"ingest sequences mine={write_proteomes(tmp_path)[2]} --workers 1 --db {embedded._store.location}"
    )
    assert "Tree set sequences: added" in run(command, capsys).out
    report = run(f"{command} --json", capsys).json
    assert (report["status"], report["sequences"], report["trees"]) == ("unchanged", 6, 3)
    assert report["branches"] == [{"branch": "mine", "duplications": 3, "before": 3}]


def test_missing_programs_are_named_before_a_store_is_made(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    refused = run(f"ingest sequences A.fa --db {tmp_path}/new.db", capsys)
    assert (refused.code, "sudo apt install" in refused.err) == (2, True)
    assert not (tmp_path / "new.db").exists()


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        ("", {}, "nothing to load"),
        ("A.fa B.fa", {}, "several species need a species tree"),
        (
            "A.fa D=B.fa",
            {"species_tree": "species.nwk"},
            "B.fa: the given species tree has no 'D', only A, B, C",
        ),
        ("A.fa A=B.fa", {}, "would both be the proteome of A"),
        ("-", {}, "write SPECIES=-"),
        ("A.fa", {"output": "A.fa"}, "is one of the proteomes"),
        ("A.fa", {"output": "nowhere/out.nhx"}, "a folder that exists"),
        ("A.fa", {"min_support": 90}, "min_support= is a share"),
        ("A.fa", {"species_time_unit": "Myr"}, "give species_tree= too"),
        ("species.nwk", {}, "expected a FASTA header"),
    ],
)
def test_mistakes_are_refused_before_any_work(
    programs, embedded, tmp_path, monkeypatch, files, options, message
):
    write_proteomes(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(Program, "run")
    with pytest.raises(paleonet.PaleonetError, match=message):
        embedded.ingest_sequences(files.split(), **options)
    assert embedded.list().empty
