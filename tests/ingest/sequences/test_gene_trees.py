"""The real programs, on small proteomes."""

import errno
from unittest.mock import Mock

import pytest

from paleonet.errors import PaleonetError
from paleonet.ingest.sequences.fasta import read_proteome
from paleonet.ingest.sequences.finished import Finished
from paleonet.ingest.sequences.gene_trees import duplications, reconciled_trees, unrooted_families
from paleonet.ingest.sequences.programs import FASTTREE, KALIGN, MAFFT, Program, find_programs
from paleonet.ingest.sequences.unrooted import Family, aligned, trimmed, unrooted_tree
from paleonet.ingest.trees.read import parse_trees
from paleonet.progress import silent
from tests.ingest.sequences.proteomes import FAMILIES, SPECIES_TREE, clades, evolved, write_proteomes
from tests.servers import required


def test_known_trees_come_back_though_the_run_is_interrupted(programs, tmp_path, monkeypatch):
    proteomes = {path.stem: read_proteome(path) for path in write_proteomes(tmp_path)}
    options = {"programs": programs, "finished": Finished(tmp_path / "work"), "run": map, "threads": 1}

    def interrupt(stage, done, total):
        if stage == "Building trees" and done > 6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        unrooted_families(proteomes, progress=interrupt, **options)
    called, run = [], Program.run
    monkeypatch.setattr(Program, "run", lambda self, *a, **k: called.append(self) or run(self, *a, **k))
    families = unrooted_families(dict(reversed(proteomes.items())), progress=silent, **options)
    assert called == [programs.aligner, FASTTREE] * 2

    trees = reconciled_trees(
        families, species_tree=parse_trees(SPECIES_TREE)[0], min_support=0.9, progress=silent
    )
    assert clades(*trees) == clades(*parse_trees(FAMILIES))
    assert duplications(trees) == {"Root": 1, "A": 1, "C": 2}


@pytest.mark.parametrize("aligner", [KALIGN, MAFFT], ids=lambda program: program.title)
def test_either_aligner_takes_awkward_families(programs, aligner):
    if not aligner.version():
        required(f"{aligner.title} is not installed")
    whole = evolved()["A1"]
    assert aligned([whole, whole[:90] + whole[100:]], aligner)[1].strip("-").count("-") == 10
    for sequences in (
        [whole] * 4,
        [whole, whole, whole[:60], whole[140:]],
        ["GAGAGTAGGAC" * 5, "GAGAXTAGAC" * 5],
    ):
        newick = unrooted_tree(Family(sequences, aligner, (aligner.version(), FASTTREE.version())))
        assert len(parse_trees(newick)[0].leaves()) == len(sequences)


def test_a_worker_with_another_version_is_refused(programs):
    with pytest.raises(PaleonetError, match=r"a worker has FastTree 2.*this machine has FastTree 9\.9"):
        unrooted_tree(Family(["MK", "ML"], programs.aligner, (programs.aligner.version(), "FastTree 9.9")))


def test_trimming_keeps_the_fullest_columns_in_order():
    assert trimmed(["AC-E", "A--E", "A-DE", "--D-"]) == ["A-E", "A-E", "ADE", "-D-"]
    assert trimmed(["A-", "-C"]) == ["A-", "-C"]
    assert trimmed(["A" * 50 + "C" * 500] * 2 + ["-" * 50 + "C" * 500]) == ["C" * 500] * 3


def test_damaged_work_is_done_again(tmp_path):
    finished = Finished(tmp_path)
    assert finished.once("abcd", lambda: "first") == finished.once("abcd", lambda: "second") == "first"
    (file,) = tmp_path.rglob("*.gz")
    for damaged in b"", file.read_bytes()[:-3]:
        file.write_bytes(damaged)
        assert finished.once("abcd", lambda: "second") == "second"


def test_work_that_cannot_be_kept_is_still_done(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    assert Finished(tmp_path / "file" / "read-only").once("abcd", lambda: "done") == "done"
    monkeypatch.setattr("os.fsync", Mock(side_effect=OSError(errno.ENOSPC, "No space left on device")))
    assert Finished(tmp_path / "full").once("abcd", lambda: "done") == "done"
    assert Finished(tmp_path / "full").get("abcd") is None


def test_missing_old_and_failing_programs(tmp_path, monkeypatch):
    def install(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    monkeypatch.setenv("PATH", str(tmp_path))
    install("diamond", "echo diamond version 0.9.30")
    install("fasttree", "echo FastTree 2.1.11 is out of luck >&2; exit 1")
    with pytest.raises(PaleonetError) as refusal:
        find_programs()
    for words in (
        "DIAMOND 2 or later, MCL, Kalign.",
        "`sudo apt install diamond-aligner mcl kalign`",
        "`brew install diamond brewsci/bio/mcl kalign`",
        "bioconda diamond mcl kalign3`",
    ):
        assert words in str(refusal.value)
    install("mafft", "echo v7.505")
    with pytest.raises(PaleonetError, match=r"or later, MCL\. Install"):
        find_programs()
    with pytest.raises(PaleonetError, match=r"FastTree failed \(status 1: .*out of luck\)"):
        FASTTREE.run()
