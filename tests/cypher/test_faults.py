"""Whatever goes wrong and whenever, the store shows the state before a command or the state after it."""

import errno
import os
import random
import sys
import threading
from functools import partial
from unittest.mock import Mock

import neo4j
import psutil
import pytest

import paleonet
from paleonet import PaleonetError
from paleonet.cypher import lease
from paleonet.cypher.bundles.trees import id_map_bundle
from paleonet.cypher.failures import ServerFailure
from paleonet.cypher.servers import control, keeper
from paleonet.cypher.servers.folder import Folder
from tests.cypher import faults
from tests.sample_store import EDGES, TREES, contents, cross_links, load_tiny, rows, strays, write
from tests.servers import BOTH, empty, local_server, login_of

OPERATIONS = ("ingest", "replacement", "write-back", "delete")


class Scene:
    """A store with a species, trees and a history, and a command with the way to undo it."""

    def __init__(self, project, folder, operation):
        self.project = project
        alpha, beta = folder / "Alpha.sif", folder / "Beta.sif"
        load_alpha = partial(project.ingest_network, alpha, species="Alpha", replace=True)
        make_old = partial(project.reconstruct, "Alpha", method="cg", name="old")
        load_alpha()
        project.ingest_trees(folder / "families.nhx")
        make_old()
        self.command, self.undo = {
            "ingest": (("ingest_network", beta, {"species": "Beta"}), partial(project.delete, "Beta")),
            "replacement": (("ingest_network", beta, {"species": "Alpha", "replace": True}), load_alpha),
            "write-back": (
                ("reconstruct", "Alpha", {"method": "mln", "name": "old", "replace": True}),
                partial(make_old, replace=True),
            ),
            "delete": (("delete", "old", {}), make_old),
        }[operation]
        self.before = self.state()
        whole_run = faults.in_child(project._store.location, self.command)
        assert faults.finish(whole_run) == 0
        self.statements, self.after = whole_run.statements.value, self.state()
        assert self.after != self.before
        self.undo()

    def state(self):
        """All that is stored, and what the named queries and a bare match on snapshots show."""
        project = self.project
        shown = [list(project.query(query).name) for query in ("species", "histories")]
        shown += [rows(project, "snapshot", history=name, step=9) for name in shown[1]]
        shown.append(rows(project, "MATCH (s:Snapshot) RETURN count(s) AS n"))
        return contents(project), shown

    def check_and_repeat(self):
        """The state is one of the two, and the next run cleans up and succeeds."""
        state = self.state()
        assert state in (self.before, self.after)
        if state == self.before:
            method, argument, options = self.command
            getattr(self.project, method)(argument, **options)
            assert self.state() == self.after
        self.undo()
        assert self.state() == self.before
        assert strays(self.project) == {}


@pytest.fixture(scope="module", params=BOTH)
def own_server(request, tmp_path_factory):
    """A server that tests may kill. The run's own would lose its plans, and be slow for the next tests."""
    with local_server(request.param, tmp_path_factory.mktemp("killed") / "store.db") as server:
        yield Folder(server.location)


@pytest.mark.parametrize("operation", OPERATIONS)
def test_killing_or_interrupting_the_command(project, location, simulated, operation):
    scene, chance = Scene(project, simulated, operation), random.Random(operation)
    links = cross_links(project)
    # One point in each third of the command's statements, and one just before its last.
    thirds = [
        chance.randint(scene.statements * i // 3 + 1, scene.statements * (i + 1) // 3) for i in range(3)
    ]
    for at in (*thirds, scene.statements):
        assert faults.finish(faults.in_child(location, scene.command, at=at, fault=faults.kill_command)) == -9
        scene.check_and_repeat()
    ctrl_c = partial(faults.interrupt, chance.uniform(0, 0.004))
    assert faults.finish(faults.in_child(location, scene.command, at=thirds[0], fault=ctrl_c)) == 130
    scene.check_and_repeat()
    assert cross_links(project) == links


@pytest.mark.parametrize("operation", OPERATIONS)
def test_killing_the_server(own_server, simulated, operation, monkeypatch):
    empty(str(own_server.path))
    with paleonet.connect(own_server.path) as project:
        scene, chance = Scene(project, simulated, operation), random.Random(operation + "server")
        address = control.find(own_server)
        for name, value in login_of(address).items():
            monkeypatch.setenv(name, value)
        kill = partial(faults.kill_server, own_server.last_run().pid, chance.uniform(0, 0.004))
        # By its URI, so that the command cannot start the server again.
        child = faults.in_child(
            address.uri, scene.command, at=chance.randint(3, scene.statements - 8), fault=kill
        )
        code = faults.finish(child)
        assert own_server.running() is None
        # Once the change is stored, a failure is only a warning.
        assert code == 2 or (code, scene.state()) == (0, scene.after)
        scene.check_and_repeat()


def test_a_command_outlasts_a_restart_of_its_server(own_server, tmp_path, monkeypatch):
    empty(str(own_server.path))
    address, restarts = control.find(own_server), []
    for name, value in login_of(address).items():
        monkeypatch.setenv(name, value)

    def restart(stage, done, total):
        if stage.startswith("Writing") and not restarts:
            keeper.shut_down(own_server.running()[1], kill=True)
            restarts.append(threading.Timer(1, control.start, [own_server]))
            restarts[0].start()

    with paleonet.connect(address.uri, progress=restart) as project:
        try:
            load_tiny(project, tmp_path)
        finally:
            restarts[0].join()
        assert project.show("tiny")["interactions"] == 6
        assert strays(project) == {}


@pytest.mark.skipif(sys.platform != "linux", reason="needs to limit another process's file sizes")
@pytest.mark.parametrize("when", ["Writing", "Removing"])
def test_a_full_disk(own_server, simulated, when):
    """The server is allowed to write no further byte, as on a full disk."""
    empty(str(own_server.path))
    with paleonet.connect(own_server.path) as project:
        scene = Scene(project, simulated, "replacement")
        server = own_server.running()[1]
        hard = server.rlimit(psutil.RLIMIT_FSIZE)[1]

        def fill_up(stage, done, total):
            if stage.startswith(when):
                server.rlimit(psutil.RLIMIT_FSIZE, (0, hard))

        method, argument, options = scene.command
        try:
            with paleonet.connect(own_server.path, progress=fill_up) as doomed:
                said = " ".join(getattr(doomed, method)(argument, **options)["warnings"])
        except PaleonetError as error:
            said = str(error)
        finally:
            server.rlimit(psutil.RLIMIT_FSIZE, (hard, hard))
            control.stop(own_server)
        assert "disk" in said
        told_done = "This was done, and is whole" in said or "the change is stored" in said
        assert (told_done, scene.state()) == (
            (False, scene.before) if when == "Writing" else (True, scene.after)
        )
        scene.check_and_repeat()


@pytest.mark.parametrize("command", ["ingest_network", "ingest_trees", "reconstruct"])
def test_ctrl_c_while_old_data_is_removed_leaves_no_link_to_it(project, location, tmp_path, command):
    def press(stage, done, total):
        if stage == "Removing old data":
            raise KeyboardInterrupt

    load_tiny(project, tmp_path)
    project.reconstruct("tiny", method="cg", name="h")
    links = cross_links(project)
    argument, options = {
        "ingest_network": (write(tmp_path, "new.tsv", EDGES + "A\tC\n"), {"species": "tiny"}),
        "ingest_trees": (write(tmp_path, "trees.nwk", TREES.replace("C:3", "C:4")), {}),
        "reconstruct": ("tiny", {"method": "mln", "name": "h"}),
    }[command]
    with paleonet.connect(location, progress=press) as doomed, pytest.raises(KeyboardInterrupt) as caught:
        getattr(doomed, command)(argument, replace=True, **options)
    assert "This was done, and is whole: storing" in caught.value.__notes__[0]
    assert strays(project)
    assert cross_links(project) == links
    assert project.verify("h")["verified"]


def test_verify_finds_a_leaf_with_two_proteins_but_does_not_judge_when_the_server_fails(
    project, tmp_path, monkeypatch
):
    load_tiny(project, tmp_path)
    project.reconstruct("tiny", method="cg", name="h")
    project.query(
        "MATCH (l:Lineage {name: 'A'}), (p:Protein {name: 'B'}) CREATE (l)-[:IS_PROTEIN]->(p)", write=True
    )
    assert "1 IS_PROTEIN" in project.verify("h")["problems"][0]
    monkeypatch.setattr(project._store, "links", Mock(side_effect=ServerFailure("gone")))
    with pytest.raises(PaleonetError, match="gone"):
        project.verify("h")


@pytest.mark.parametrize(
    ("stage", "told", "interactions"),
    [("Writing", "The store is as it was", 6), ("Removing", "the change is stored", 7)],
)
def test_a_failure_says_whether_the_change_was_made(project, location, tmp_path, stage, told, interactions):
    def fail(reached, done, total):
        if reached.startswith(stage):
            raise ServerFailure("the database failed (No space left on device).")

    load_tiny(project, tmp_path)
    file = write(tmp_path, "new.tsv", EDGES + "A\tC\n")
    with paleonet.connect(location, progress=fail) as doomed:
        try:
            said = " ".join(doomed.ingest_network(file, species="tiny", replace=True)["warnings"])
        except PaleonetError as error:
            said = str(error)
    assert told in said
    assert "No space left" in said
    assert project.show("tiny")["interactions"] == interactions
    project.delete("trees")
    assert strays(project) == {}


def test_a_full_disk_leaves_an_earlier_file_alone(project, tmp_path, monkeypatch):
    load_tiny(project, tmp_path)
    (tmp_path / "backup").write_text("earlier")
    files = sorted(tmp_path.iterdir())

    def no_room(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", no_room)
    with pytest.raises(PaleonetError, match="No space left"):
        project.dump(tmp_path / "backup", replace=True)
    assert (sorted(tmp_path.iterdir()), (tmp_path / "backup").read_text()) == (files, "earlier")


@pytest.mark.parametrize("names", [("one", "one"), ("one", "two")])
def test_two_commands_writing_at_once(project, location, simulated, names):
    project.ingest_network(simulated / "Alpha.sif", species="Alpha")
    project.ingest_trees(simulated / "families.nhx")
    children = [
        faults.in_child(location, ("reconstruct", "Alpha", {"method": method, "name": name}))
        for name, method in zip(names, ("cg", "mln"), strict=True)
    ]
    assert sorted(map(faults.finish, children)) == ([0, 2] if names[0] == names[1] else [0, 0])
    assert list(project.query("histories").name) == sorted(set(names))
    assert all(project.verify(name)["verified"] for name in names)
    assert strays(project) == {}


def test_a_batch_whose_answer_was_lost_is_not_written_twice(project, tmp_path, monkeypatch):
    load_tiny(project, tmp_path)
    project.reconstruct("tiny", method="cg", name="h")
    expected = contents(project), cross_links(project)
    project.delete("h")
    write, repeats = project._store.connection.write, []

    def twice(work):
        repeats.append(write(work))
        return write(work)

    monkeypatch.setattr(project._store.connection, "write", twice)
    project.reconstruct("tiny", method="cg", name="h")
    assert len(repeats) > 4
    assert (contents(project), cross_links(project)) == expected


def test_a_commit_is_retried_after_a_lost_connection(project, tmp_path, monkeypatch):
    commit, commits = neo4j.Transaction._commit, []

    def lose_the_fourth_answer(transaction):
        commits.append(commit(transaction))
        if len(commits) == 4:
            raise neo4j.exceptions.IncompleteCommit("the answer was lost")

    monkeypatch.setattr(neo4j.Transaction, "_commit", lose_the_fourth_answer)
    load_tiny(project, tmp_path)
    assert len(commits) > 4
    assert rows(project, "MATCH (:Protein)-[i:INTERACTS_WITH]->() RETURN count(i) AS n") == [{"n": 6}]


def test_a_silent_writer_loses_its_turn_and_can_change_nothing(project, tmp_path, monkeypatch):
    with project._store.writing() as stalled:
        monkeypatch.setattr(lease, "EXPIRY_SECONDS", 0)
        load_tiny(project, tmp_path)
        with pytest.raises(PaleonetError, match="took over"):
            stalled.publish([id_map_bundle("late", [("a", "b")], source={})])
    assert list(project.list().name) == ["tiny", "trees"]
    assert strays(project) == {}


def test_a_reader_never_mixes_two_histories_of_one_name(project, location, tmp_path, monkeypatch):
    load_tiny(project, tmp_path)
    project.reconstruct("tiny", method="cg", name="h")
    nodes, replaced = project._store.nodes, []

    def replace_once(*arguments, **keywords):
        if not replaced:
            with paleonet.connect(location) as other:
                replaced.append(
                    other.reconstruct("tiny", method="mln", name="h", families="one", replace=True)
                )
        return nodes(*arguments, **keywords)

    monkeypatch.setattr(project._store, "nodes", replace_once)
    history = project.history("h")
    assert (history.method, sorted(history.snapshot(2).edges)) == ("mln", [("A", "B")])
