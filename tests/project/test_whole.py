"""`paleonet run`."""

import math
import shutil

import pytest

import paleonet
from tests.cli.run import run
from tests.ingest.sequences.proteomes import programs, write_proteomes  # noqa: F401
from tests.sample_store import SPECIES, write
from tests.servers import emptied


@pytest.fixture
def place(servers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with emptied(servers("embedded")) as location:
        yield location


def statuses(report):
    steps = *report["networks"], report["trees"], *report["histories"], report["ancestors"]
    return [step["status"] for step in steps]


def test_a_repeated_run_does_only_what_changed(place, simulated, tmp_path, capsys, monkeypatch):
    shutil.copytree(simulated, tmp_path, dirs_exist_ok=True)
    monkeypatch.setattr("paleonet.ingest.sequences.programs._path", lambda program: None)
    files = " ".join(f"{name}.sif" for name in SPECIES)
    command = (
        f"run {files} families.nhx --trees families.nhx --species-tree species.nwk --workers 1 --db {place}"
    )

    first = run(f"{command} --html report.html --json", capsys).json
    assert statuses(first) == ["added"] * 8
    assert first["comparison"]["histories"] == [f"{name}-consensus" for name in SPECIES]
    assert "Alpha-consensus" in (tmp_path / "report.html").read_text()
    assert statuses(run(f"{command} --replace --json", capsys).json) == ["unchanged"] * 8

    write(tmp_path, "Beta.sif", "".join((tmp_path / "Beta.sif").read_text().splitlines(True)[1:]))
    refused = run(command, capsys)
    assert (refused.code, "add --replace" in refused.err) == (2, True)
    assert run(f"ingest network Beta.sif --species Beta --replace --db {place}", capsys).code == 0
    assert "made from other data or options: add --replace" in run(command, capsys).err
    again = run(f"{command} --replace --json", capsys).json
    assert statuses(again)[:4] == ["unchanged"] * 4
    assert again["histories"][1]["status"] == "replaced"
    assert again["histories"][1]["interactions"] == again["networks"][1]["interactions"]

    shutil.copy(simulated / "Beta.sif", tmp_path)
    run(f"reconstruct Beta --method cg --db {place}", capsys)
    redone = run(f"{command} --replace", capsys)
    (stale,) = [line for line in redone.err.splitlines() if "out of date" in line or "deleted" in line]
    assert "the history Beta-cg is out of date" in stale
    assert "Some of the most probable in Root:" in redone.out
    assert len(redone.out.splitlines()) < 30


def test_from_sequences_to_ancestors(programs, place, tmp_path, capsys):  # noqa: F811
    write_proteomes(tmp_path)
    for species in "ABC":
        edges = (
            f"a b score\n{species}1 {species}3 0.9\n{species}2 {species}3 0.8\n{species}1 {species}5 0.1\n"
        )
        write(tmp_path, f"{species}.links.txt", edges)
    files = " ".join(sorted(path.name for path in tmp_path.iterdir()))
    done = run(f"run {files} --species-tree species.nwk --min-score 0.5 --workers 1 --db {place}", capsys)
    assert done.code == 0, done.err
    assert done.out.count("1 low score") == 3
    assert [(row[1], row[3]) for row in map(str.split, done.out.splitlines()[2:5])] == [("4", "4")] * 3
    with paleonet.connect(place) as project:
        genes = project.query("ancestral_genes", ancestor="Root").proteins.map(sorted).tolist()
    assert {("A1", "B1", "C1"), ("A2", "B2", "C2"), ("A3", "B3", "C3")} <= set(map(tuple, genes))


def test_no_homolog_is_evidence_of_youth_and_no_sequence_is_none(programs, place, tmp_path):  # noqa: F811
    networks = [write(tmp_path, f"{s}.tsv", f"{s}1\t{s}3\n{s}2\t{s}3\n") for s in "BC"]
    networks.append(write(tmp_path, "A.tsv", "A1\tA3\nA2\tA4\nA1\tA6\nA1\tunsequenced\n"))
    with paleonet.connect(place) as project:
        project.run([*networks, *write_proteomes(tmp_path)], species_tree="species.nwk", workers=1)
        ages = project.query("interaction_ages", species="A").set_index("b")
        past = project.query("snapshot", history="A-consensus", step=0)
    partners = ["A3", "A6", "unsequenced"]
    assert ages.loc[partners].ancestor.tolist() == ["Root", "A", "A"]
    assert ages.loc[partners].dated.tolist() == [True, True, False]
    young, unknown = (past.probability[(past.a == p) | (past.b == p)].item() for p in partners[1:])
    assert 0 < young < 0.5
    assert math.isnan(unknown)


def test_one_species_has_a_history_and_each_warning_is_heard_once(place, simulated):
    with paleonet.connect(place) as project, pytest.warns(paleonet.PaleonetWarning) as heard:
        report = project.run(f"mine={simulated}/Alpha.sif", trees=simulated / "families.nhx", html="a.html")
    assert (len(report["histories"]), report["ancestors"], report["comparison"]) == (1, None, None)
    assert "nothing was compared" in report["warnings"][-1]
    assert len(heard) == len(report["warnings"]) > 1


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        ("A.tsv", {}, "there are no gene trees"),
        ("A.fa", {}, "none of the files is a network"),
        ("A.tsv A.fa", {"trees": "species.nwk"}, "give proteomes or trees=, not both"),
        ("A.tsv A.fa", {}, "not on PATH: DIAMOND"),
        ("A=-", {}, "save this as a file first"),
        ("A.tsv B.tsv", {"trees": "species.nwk"}, "B.tsv: cannot be read"),
        ("A.tsv", {"trees": "species.nwk", "html": "nowhere/a.html"}, "a folder that exists"),
    ],
)
def test_mistakes_are_refused_before_anything_is_stored(
    place, tmp_path, monkeypatch, files, options, message
):
    write_proteomes(tmp_path)
    write(tmp_path, "A.tsv", "A1\tA2\n")
    monkeypatch.setattr("paleonet.ingest.sequences.programs._path", lambda program: None)
    with paleonet.connect(place) as project:
        with pytest.raises(paleonet.PaleonetError, match=message):
            project.run(files.split(), **options)
        assert project.list().empty
