"""The embedded server's importer writes what Cypher would, under the same guarantees."""

import math
import random
import threading
import time
from dataclasses import replace
from http.client import HTTPConnection
from unittest.mock import Mock

import neo4j
import pytest

import paleonet
from paleonet import PaleonetError
from paleonet.cypher import importer, lease, statements, writer
from paleonet.cypher.model import END, HISTORY, KEY, SPECIES, START, Bundle, new_prefix
from paleonet.cypher.servers.folder import Folder
from tests.sample_store import contents, cross_links, derived, fill, relabels_alpha, rows, strays
from tests.servers import empty

pytestmark = pytest.mark.parametrize("location", ["embedded"], indirect=True)

AWKWARD = [
    *(0, -1, 2**62 + 1, 1.0, -0.0, 0.1234567890123456, 1e-300, 1e300, True, None),
    *("", "#1:2", "2020-01-01", 'é\n"\\\x00😀', ',{"@from"', [], [1, 2], [0.1, 1.0], ["a", "#1:2"]),
    *("null", ["null"], [True, False], [2**40, 1]),
]


def species(values):
    """A ring of proteins, with a value on each and on each interaction."""
    names = [f"{number:03}" for number in range(len(values))]
    links = {START: names, END: names[1:] + names[:1], "value": values}
    return Bundle(SPECIES, "ring", {}, {"Protein": {KEY: names, "value": values}, "INTERACTS_WITH": links})


def stored(project, bundle, monkeypatch, *, batch):
    """Its tables as they are read back, and the number of imports that succeeded."""
    store, load, imports = project._store, importer.Importer.load, []

    def counted(*given, **more):
        imports.append(load(*given, **more))
        return imports[-1]

    with monkeypatch.context() as patch, store.writing() as turn:
        patch.setattr(statements, "BATCH_ROWS", batch)
        patch.setattr(importer.Importer, "load", counted)
        turn.publish([replace(bundle, prefix=new_prefix())], retire=store.entries(bundle.kind))
    return repr(store.bundle(store.require(bundle.kind, bundle.name)).tables), len(imports)


def intercept(monkeypatch, kind, instead):
    """Give `instead` the imports of vertices or of edges."""
    load = importer.Importer.load

    def either(self, parts, **more):
        parts = list(parts)
        is_chosen = parts[0].startswith(b'{"@type":"%b"' % kind.encode())
        return instead(load, self, parts, **more) if is_chosen else load(self, parts, **more)

    monkeypatch.setattr(importer.Importer, "load", either)


def relationships(project):
    """As they are found from their starts, and from their ends."""
    return [
        rows(project, f"MATCH (n) WITH n MATCH (n){arrow}() RETURN count(r) AS n")[0]["n"]
        for arrow in ("-[r]->", "<-[r]-")
    ]


def test_values_come_back_as_cypher_writes_them(project, monkeypatch):
    monkeypatch.setattr(importer, "_REQUEST_BYTES", 500)
    bundle = species([None, *AWKWARD])
    assert stored(project, bundle, monkeypatch, batch=100) == (repr(bundle.tables), 0)
    assert stored(project, bundle, monkeypatch, batch=5) == (repr(bundle.tables), 2)


def test_queries_and_changes_treat_what_it_wrote_like_the_rest(project, simulated, tmp_path, monkeypatch):
    def answers():
        events = rows(project, "events", history="alpha")
        return (
            events,
            rows(project, "precedence", history="alpha", a=events[0]["ancestor"], b=events[1]["ancestor"]),
            rows(project, "snapshot", history="alpha", step=3),
            rows(project, "interaction_ages", species="Alpha"),
            rows(project, "MATCH (n:Lineage) UNWIND keys(n) AS key RETURN key, count(*) AS n ORDER BY key"),
            (contents(project), derived(project), cross_links(project), relationships(project)),
        )

    fill(project, simulated)
    project.dump(tmp_path / "dump")
    expected = answers()
    empty(project._store.location)
    monkeypatch.setattr(statements, "BATCH_ROWS", 20)
    project.restore(tmp_path / "dump")
    assert answers() == expected
    assert relabels_alpha(project, tmp_path)


@pytest.mark.parametrize(
    ("value", "imports"), [(math.inf, 0), ([math.nan], 0), ([1 / 3] * 20_000, 1)], ids=["inf", "NaN", "long"]
)
def test_what_it_cannot_take_goes_through_cypher(project, monkeypatch, value, imports):
    """A node may be larger than a page, but a relationship may not."""
    monkeypatch.setattr(importer, "_REQUEST_BYTES", 1)
    bundle = species([1.0] * 9 + [value])
    assert stored(project, bundle, monkeypatch, batch=5) == (repr(bundle.tables), imports)
    assert (strays(project), relationships(project)) == ({}, [20, 20])


def delay_first_request(monkeypatch):
    """As a busy server does. It takes the request up when it is asked a second time what it is running,
    or else just after the clean-up.
    """
    send, run, sweep = HTTPConnection.send, neo4j.Session.run, writer.Writer.sweep
    sockets, held, questions = [], [], []

    def hold(self, data):
        if not sockets:
            self.connect()
            sockets.append(self.sock.dup())
        elif not held:
            return send(self, data)
        return held.append(data)

    def deliver(*, to_its_end):
        with sockets[0] as request:
            request.sendall(b"".join(held))
            held.clear()
            if to_its_end:
                request.recv(1)

    def ask(self, query, *given, **more):
        if held and query == "SHOW TRANSACTIONS":
            questions.append(query)
            if len(questions) == 2:
                deliver(to_its_end=False)
        return run(self, query, *given, **more)

    def sweep_and_deliver(self):
        sweep(self)
        if held:
            deliver(to_its_end=True)

    monkeypatch.setattr(HTTPConnection, "send", hold)
    monkeypatch.setattr(neo4j.Session, "run", ask)
    monkeypatch.setattr(writer.Writer, "sweep", sweep_and_deliver)


@pytest.mark.parametrize("ending", ["bad rows", TimeoutError, KeyboardInterrupt])
def test_a_request_that_was_given_up_writes_nothing_after_the_clean_up(project, monkeypatch, ending):
    monkeypatch.setattr(importer, "_REQUEST_BYTES", 1)
    bundle = species([1.0] * 9 + [math.inf if ending == "bad rows" else 1.0])
    delay_first_request(monkeypatch)
    monkeypatch.setattr(HTTPConnection, "getresponse", Mock(side_effect=ending))
    if ending is KeyboardInterrupt:
        with pytest.raises(KeyboardInterrupt):
            stored(project, bundle, monkeypatch, batch=5)
    batch = 100 if ending is KeyboardInterrupt else 5
    assert stored(project, bundle, monkeypatch, batch=batch) == (repr(bundle.tables), 0)
    assert (strays(project), relationships(project)) == ({}, [20, 20])


def test_the_clean_up_waits_for_a_slow_last_commit(project, monkeypatch):
    """The import stays listed for 20 seconds of a mock clock."""
    clock = Mock(**{"monotonic.side_effect": range(1000)})
    still_listed = Mock(side_effect=[True] * 20 + [False])
    monkeypatch.setattr(writer, "time", clock)
    monkeypatch.setattr(writer, "terminate", still_listed)
    stored(project, species([math.inf] * 10), monkeypatch, batch=5)
    assert still_listed.call_count == 21


def test_a_request_that_is_refused_at_once_goes_through_cypher(project, monkeypatch):
    server = project._store.connection.server
    monkeypatch.setattr(server, "importer", Mock(return_value=replace(server.importer(), login="no:body")))
    bundle = species([1.0] * 10)
    assert stored(project, bundle, monkeypatch, batch=5) == (repr(bundle.tables), 0)


@pytest.mark.parametrize(("kind", "commits"), [("vertex", 1), ("edge", 1), ("edge", 2)])
def test_a_server_that_is_killed_between_the_commits_of_an_import(
    project, location, monkeypatch, kind, commits
):
    """It commits 10,000 nodes at once; and relationships, then their entries at their ends, then the ends."""
    count = 12_000 if kind == "vertex" else 1500
    names, chance = [f"{number:05}" for number in range(count)], random.Random(commits)
    pairs = sorted({tuple(chance.sample(names, 2)) for _ in range(100 if kind == "vertex" else 30_000)})
    tables = {
        "Lineage": {KEY: names},
        "INTERACTED": {START: [a for a, _ in pairs], END: [b for _, b in pairs]},
    }
    folder = Folder(location)

    def load_and_kill(load, self, parts, *, confirm, **more):
        def logged():
            return sum(path.stat().st_size for path in self.files.glob("*.wal"))

        def kill():
            for _ in range(commits):
                size = logged()
                while logged() == size and not ended.is_set():
                    time.sleep(0.001)
                time.sleep(0.01)
            folder.running()[1].kill()

        ended, killer = threading.Event(), threading.Thread(target=kill)
        try:
            return load(self, parts, confirm=lambda: (confirm(), killer.start()), **more)
        finally:
            ended.set()
            killer.join()

    intercept(monkeypatch, kind, load_and_kill)
    pid = folder.last_run().pid
    assert stored(project, Bundle(HISTORY, "h", {}, tables), monkeypatch, batch=5000)[0] == repr(tables)
    assert folder.last_run().pid != pid
    assert (strays(project), relationships(project)) == ({}, [len(pairs) + len(names)] * 2)


@pytest.mark.parametrize("kind", ["vertex", "edge"])
@pytest.mark.parametrize("stalls", ["before it is confirmed", "after it is confirmed"])
def test_an_import_whose_writer_lost_its_turn_changes_nothing(project, location, monkeypatch, kind, stalls):
    """The server gives the ids of the swept nodes to the next writer's."""
    theirs = species([2] * 10)

    def stall(confirm):
        if stalls.startswith("after"):
            confirm()
        with monkeypatch.context() as patch, paleonet.connect(location) as other:
            patch.setattr(lease, "EXPIRY_SECONDS", 0)
            patch.setattr("paleonet.cypher.writer._LAST_COMMIT_SECONDS", 0)
            stored(other, theirs, monkeypatch, batch=100)
        if stalls.startswith("before"):
            confirm()

    def load_and_stall(load, self, parts, *, confirm, **more):
        return load(self, parts, confirm=lambda: stall(confirm), **more)

    intercept(monkeypatch, kind, load_and_stall)
    with pytest.raises(PaleonetError, match="took over"):
        stored(project, species([1] * 10), monkeypatch, batch=5)
    assert project._store.bundle(project._store.require(SPECIES, "ring")).tables == theirs.tables
    assert (strays(project), relationships(project)) == ({}, [20, 20])
