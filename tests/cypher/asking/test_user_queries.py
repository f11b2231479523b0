"""Cypher that users write: read-only by default, and boxed in when it comes from the console."""

import http.server
import threading
import time

import pytest

from paleonet import PaleonetError
from paleonet.cypher import watchdog
from paleonet.cypher.asking.guard import check_plan
from paleonet.reading import user_queries
from paleonet.reading.user_queries import ask_console
from tests.sample_store import contents, load_tiny, rows

WRITES = (
    "MATCH (p:Protein) DETACH DELETE p",
    "MATCH (s:Species) SET s.proteins = 0",
    "/* RETURN */ CREATE (:Protein {paleonet_test: true})",
    "CALL { MATCH (g:Gene) REMOVE g.name }",
    "MATCH (p:Protein) FOREACH (x IN [1] | SET p.name = 'x')",
    "DROP CONSTRAINT paleonet_Protein",
)
ENDLESS = "UNWIND range(1, 1000000) AS a UNWIND range(1, 1000000) AS b "


def console(project, cypher):
    return ask_console(project._store, cypher, {})


def assert_nothing_runs_on(project):
    for _ in range(100):
        running = project._store.connection.attempt(lambda session: session.run("SHOW TRANSACTIONS").data())
        if not any(ENDLESS in row["currentQuery"] for row in running):
            return
        time.sleep(0.1)
    pytest.fail("the server is still running the query")


def test_the_server_refuses_writes(project, tmp_path):
    load_tiny(project, tmp_path)
    before = contents(project)
    for cypher in WRITES:
        with pytest.raises(PaleonetError, match="write=True"):
            project.query(cypher)
        with pytest.raises(PaleonetError, match="read-only"):
            console(project, cypher)
    assert contents(project) == before


def test_a_write_is_allowed_when_asked_for(project):
    project.query("CREATE (:Note {paleonet_test: true, text: $text})", write=True, text="kept")
    assert rows(project, "MATCH (n:Note) RETURN n") == [{"n": {"text": "kept"}}]


def test_words_alone_refuse_nothing(project):
    answer = console(project, "RETURN 'CREATE; LOAD CSV' AS `delete` // SHOW USERS")
    assert answer.records() == [{"delete": "CREATE; LOAD CSV"}]
    assert console(project, "CALL db.labels()").columns == ["label"]
    assert console(project, "RETURN COUNT { MATCH (p:Protein) } AS n, 'called' AS word").rows == [
        [0, "called"]
    ]


def test_the_console_reads_no_file_and_no_url(project, tmp_path):
    requests = []

    class Mock(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    (tmp_path / "private.csv").write_text("private\n")
    with http.server.HTTPServer(("127.0.0.1", 0), Mock) as mock:
        threading.Thread(target=mock.serve_forever, daemon=True).start()
        for source in ((tmp_path / "private.csv").as_uri(), f"http://127.0.0.1:{mock.server_port}/a.csv"):
            load = f"LOAD CSV FROM '{source}' AS row RETURN row"
            for cypher in (
                load,
                f"CALL {{ {load} }} RETURN row",
                f"RETURN COLLECT {{ {load} }}",
                f"RETURN exists /* ' */ {{ {load} }}",
                f"RETURN [x IN [1] | COUNT {{ {load.replace('LOAD', chr(92) + 'u004cOAD')} }}]",
                f"UNWIND [1] AS x RETURN CASE WHEN x > 0 THEN COLLECT {{ {load} }} END",
                f"PROFILE {load}",
            ):
                # On Neo4j the plan is refused, so a server that we did not configure is as safe.
                with pytest.raises(PaleonetError, match=r"read-only|(?i:conflicting|profile)"):
                    console(project, cypher)
        mock.shutdown()
    assert requests == []


@pytest.mark.parametrize(
    "cypher",
    [
        "SHOW USERS",
        "SHOW DATABASES",
        "SHOW TRANSACTIONS",
        "TERMINATE TRANSACTIONS 'neo4j-transaction-0'",
        "CALL dbms.listConfig()",
        "RETURN COLLECT { CALL dbms.components() YIELD edition RETURN edition }",
        "RETURN COUNT // {\n { call dbms.components() YIELD edition RETURN edition }",
    ],
)
def test_the_console_does_no_administration(project, cypher):
    with pytest.raises(PaleonetError, match=r"read-only|refused"):
        console(project, cypher)


def test_the_console_calls_no_plugin_function(servers):
    """Neo4j's own `date.truncate` stands in for a plugin's function."""
    import paleonet
    from tests.servers import emptied

    class WithPlugin:
        def __init__(self, session):
            self.session = session

        def run(self, cypher, *parameters):
            listed = cypher.startswith("SHOW USER DEFINED")
            return self.session.run("RETURN 'date.truncate'" if listed else cypher, *parameters)

    with emptied(servers("neo4j")) as place, paleonet.connect(place) as project:
        cypher = "RETURN COLLECT { RETURN `date` . /* x */ truncate('year', date()) } AS year"
        with pytest.raises(PaleonetError, match="plugin function"):
            project._store.connection.attempt(lambda s: check_plan(WithPlugin(s), cypher, {}, embedded=False))


def test_the_console_caps_rows(project):
    answer = console(project, ENDLESS + "RETURN a, b")
    assert (len(answer.rows), answer.truncated) == (user_queries.CONSOLE_ROWS, True)
    assert_nothing_runs_on(project)
    assert not console(project, f"UNWIND range(1, {user_queries.CONSOLE_ROWS}) AS a RETURN a").truncated


def test_the_console_stops_a_slow_query(project, monkeypatch):
    monkeypatch.setattr(user_queries, "CONSOLE_SECONDS", 1)
    with pytest.raises(PaleonetError, match="stopped after 1 s"):
        console(project, ENDLESS + "WITH a, b WHERE a * b < 0 RETURN count(*)")
    assert_nothing_runs_on(project)


@pytest.mark.parametrize("location", ["embedded"], indirect=True)
def test_the_console_stops_one_huge_expression(project, tmp_path, monkeypatch):
    load_tiny(project, tmp_path)
    monkeypatch.setattr(user_queries, "CONSOLE_SECONDS", 0.5)
    monkeypatch.setattr(watchdog, "GRACE_SECONDS", 0.2)
    inner = "reduce(t = 0, y IN range(1, 1000000) | t + x % y)"
    with pytest.raises(PaleonetError, match="stopped after"):
        console(project, f"RETURN reduce(s = 0, x IN range(1, 1000000) | s + {inner}) // {ENDLESS}")
    assert_nothing_runs_on(project)
    assert list(project.list().name) == ["tiny", "trees"]


@pytest.mark.parametrize("cypher", ["MATCH (n RETURN n", "RETURN $missing", "RETURN 1 / 0"])
def test_bad_cypher_gets_one_line(project, cypher):
    with pytest.raises(PaleonetError, match=r"^the database refused: [^\n]+$"):
        project.query(cypher)


@pytest.mark.parametrize(
    ("opening", "line", "shift"),
    [("", 1, 0), ("/* a */ ", 1, 8), ("// a\n\n  ", 3, 2), ("WITH 1 AS a\n", 2, 0)],
)
def test_a_syntax_error_is_placed_in_the_text_as_typed(project, opening, line, shift):
    # The embedded server counts columns from 0.
    column = len("RETURN 1 ") + shift + (not project._store.connection.is_embedded)
    for run in rows, console:
        with pytest.raises(PaleonetError, match=rf"line {line}, column {column}\b"):
            run(project, f"{opening}RETURN 1 foo")
