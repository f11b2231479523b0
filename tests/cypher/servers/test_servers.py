import json
import shutil
import socket
import subprocess
import sys
import time

import psutil
import pytest

import paleonet
from paleonet import PaleonetError
from paleonet.cypher.address import is_uri
from paleonet.cypher.servers import control, java
from paleonet.cypher.servers.folder import Folder
from paleonet.workflows.upkeep import servers as db
from tests.sample_store import EDGES, contents, load_tiny, write
from tests.servers import login_of


@pytest.fixture
def folder(tmp_path):
    yield (made := Folder(tmp_path / "a store.db"))
    control.stop(made)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.1)
    return condition()


def test_commands_that_start_at_once_share_one_server(folder, tmp_path):
    command = [
        sys.executable,
        "-m",
        "paleonet",
        "--db",
        folder.path,
        "ingest",
        "network",
        write(tmp_path, "e.tsv", EDGES),
    ]
    children = [subprocess.Popen([*command, "--species", name], stdout=subprocess.DEVNULL) for name in "abc"]
    assert [child.wait(200) for child in children] == [0, 0, 0]
    with paleonet.connect(folder.path) as project:
        assert list(project.query("species").name) == ["a", "b", "c"]
    assert folder.log.read_text().count("is starting up") == 1


def test_it_stops_when_idle_and_starts_again_with_everything(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("PALEONET_IDLE_SECONDS", "1")
    with paleonet.connect(folder.path) as project:
        load_tiny(project, tmp_path)
        before, pid = contents(project), folder.last_run().pid
        time.sleep(2)
        assert folder.running()[0].pid == pid
    assert eventually(lambda: folder.running() is None)

    db.start(str(folder.path))
    time.sleep(2)
    assert db.status(str(folder.path))["running"]
    with paleonet.connect(folder.path) as project:
        assert db.stop(str(folder.path))["stopped"]
        assert contents(project) == before
    with pytest.raises(PaleonetError, match="paleonet dump"):
        db.start(str(folder.path), neo4j=True)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_server_belongs_to_its_very_folder(folder, tmp_path):
    edges, copy = write(tmp_path, "e.tsv", EDGES), tmp_path / "copy"
    with paleonet.connect(folder.path) as project:
        project.ingest_network(edges, species="kept")
        first = folder.running()[1]
        shutil.copytree(folder.path, copy)
        assert not control.stop(Folder(copy))
        project.ingest_network(edges, species="undone")

        shutil.rmtree(folder.path)
        copy.rename(folder.path)
        project.ingest_network(edges, species="later")
        assert has_ended(first)

        folder.path.rename(copy)
        with pytest.raises(PaleonetError, match="moved or deleted"):
            project.ingest_network(edges, species="nowhere")
        assert not folder.path.exists()
    try:
        with paleonet.connect(copy) as project:
            assert list(project.list().name) == ["kept", "later"]
        last = Folder(copy).running()[1]
    finally:
        shutil.rmtree(copy)
    with paleonet.connect(copy) as project:
        assert project.list().empty
    assert control.stop(Folder(copy))
    assert eventually(lambda: has_ended(last))


def test_a_write_during_which_the_folder_is_replaced_is_not_called_done(folder, tmp_path):
    def swap(stage, done, total):
        if stage.startswith("Writing") and not (tmp_path / "old").exists():
            shutil.copytree(folder.path, tmp_path / "copy")
            folder.path.rename(tmp_path / "old")
            (tmp_path / "copy").rename(folder.path)

    with paleonet.connect(folder.path, progress=swap) as project:
        try:
            project.ingest_network(write(tmp_path, "e.tsv", EDGES), species="one")
            expected = ["one"]
        except PaleonetError:
            expected = []
        assert (tmp_path / "old").exists()
        assert list(project.list().name) == expected


def test_a_read_only_cache_matters_only_to_the_download_of_neo4j(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(write(tmp_path, "no folder", "")))
    with paleonet.connect(folder.path) as project:
        assert project.list().empty
    if sys.platform == "linux":
        with pytest.raises(PaleonetError, match=r"cannot download Neo4j into .*no folder"):
            db.start(str(folder.path), neo4j=True)


def test_without_the_engine_the_embedded_store_says_what_to_do(tmp_path, monkeypatch):
    monkeypatch.setattr(java, "_PACKAGES", ("json", "no_such_package"))
    with pytest.raises(PaleonetError, match=r"arcadedb-jvm.*db start --neo4j"):
        paleonet.connect(tmp_path / "store")
    assert not (tmp_path / "store").exists()
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "java").touch(0o755)
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    assert java.java_command(tmp_path / "neo4j-jars")[0] == str(tmp_path / "bin" / "java")


def test_a_local_server_listens_on_loopback_and_hides_its_password(location):
    if is_uri(location):
        pytest.skip("not a server that paleonet started")
    folder = Folder(location)
    server = folder.running()[1]
    listening = {c.laddr.ip for c in server.net_connections("inet") if not c.raddr}
    assert listening
    assert listening <= {"127.0.0.1", "::ffff:127.0.0.1"}
    assert folder.settings().password not in " ".join(server.cmdline())
    assert folder.settings_file.stat().st_mode & 0o077 == 0


def test_a_uri_reaches_the_same_store_and_a_wrong_login_is_named(project, tmp_path, monkeypatch):
    load_tiny(project, tmp_path)
    address = project._store.connection.address
    for name, value in login_of(address).items():
        monkeypatch.setenv(name, value)
    with paleonet.connect(address.uri) as remote:
        assert contents(remote) == contents(project)
        with pytest.raises(PaleonetError, match="read-only"):
            remote.query("MATCH (n:Protein) DETACH DELETE n")
    monkeypatch.setenv("NEO4J_DATABASE", "elsewhere")
    with pytest.raises(PaleonetError, match="NEO4J_DATABASE"):
        paleonet.connect(address.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", "wrong")
    with pytest.raises(PaleonetError, match=r"^[^\n]*refused the password[^\n]*$"):
        paleonet.connect(address.uri)


@pytest.mark.parametrize("listens", [False, True])
def test_a_dead_or_mute_server_gets_one_line(listens):
    with socket.socket() as mock:
        mock.bind(("127.0.0.1", 0))
        if listens:
            mock.listen()
        with pytest.raises(PaleonetError, match=r"^no database answers at [^\n]*$"):
            paleonet.connect(f"bolt://127.0.0.1:{mock.getsockname()[1]}")


@pytest.mark.parametrize(
    "uri",
    [
        "http://127.0.0.1:1",
        "bolt://",
        "bolt://127.0.0.1:x",
        "bolt://me:secret@127.0.0.1:1",
        "bolt://127.0.0.1:1/neo4j",
    ],
)
def test_a_malformed_uri_is_refused_before_connecting(uri):
    with pytest.raises(PaleonetError, match="URI") as caught:
        paleonet.connect(uri)
    assert "secret" not in str(caught.value)
    assert "answers" not in str(caught.value)


def test_a_folder_that_is_not_ours_or_is_newer_is_left_untouched(tmp_path):
    write(tmp_path, "thesis.tex", "")
    with pytest.raises(PaleonetError, match="not a paleonet store"):
        paleonet.connect(tmp_path)
    with pytest.raises(PaleonetError, match="cannot keep a store"):
        paleonet.connect(tmp_path / "thesis.tex")
    write(tmp_path, "store.json", json.dumps({"format": 99, "layout": "unknown"}))
    with pytest.raises(PaleonetError, match="upgrade paleonet"):
        paleonet.connect(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["store.json", "thesis.tex"]
