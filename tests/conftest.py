import gc
import os
import re
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck, settings

import paleonet
from tests import servers as test_servers

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# No test may reach the developer's own store.
for variable in ("PALEONET_DB", "NEO4J_USERNAME", "NEO4J_PASSWORD", "NEO4J_DATABASE"):
    os.environ.pop(variable, None)

# No server here does enough work to repay Java's optimising compiler. Verifying its classes anew is a quarter
# of each start.
os.environ.setdefault(
    "JAVA_TOOL_OPTIONS",
    "-XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote",
)

# As in the command line.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000)

LONG_GROUPS = ("neo4j", "neo4j-killed", "dashboard")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """One worker takes all the tests of a group. Long ones come first, so that the workers end together."""
    groups = {item: group_of(item) for item in items}
    for item, group in groups.items():
        item.add_marker(pytest.mark.xdist_group(group))
        if group.startswith("neo4j"):
            item.add_marker("neo4j")
    yield
    ranks = {group: rank for rank, group in enumerate(LONG_GROUPS)}
    items.sort(key=lambda item: ranks.get(groups[item], len(ranks)))


def group_of(item):
    """Tests that share a costly server, or else a file. A new Neo4j plans each query slowly."""
    if uses_neo4j(item):
        return "neo4j-killed" if "own_server" in item.fixturenames else "neo4j"
    return "dashboard" if "sample" in item.fixturenames else item.nodeid.partition("::")[0]


def uses_neo4j(item):
    """By a parameter, or else by a call of `servers` in its file. A wrong guess only costs time."""
    if not {"servers", "own_server"} & set(item.fixturenames):
        return False
    case = item.name.partition("[")[2]
    if "neo4j" in case or "embedded" in case:
        return "neo4j" in case
    return bool(re.search(r'\bservers\((?!"embedded")', item.path.read_text(encoding="utf-8")))


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    """Gives the run's server of a kind, and starts it when it is first asked for."""
    running = {}
    with ExitStack() as stack:

        def server(kind):
            if kind not in running:
                path = tmp_path_factory.mktemp(kind) / "store.db"
                start = (
                    test_servers.neo4j_server(path)
                    if kind == "neo4j"
                    else test_servers.local_server(kind, path)
                )
                running[kind] = stack.enter_context(start)
            return running[kind]

        yield server


@pytest.fixture(params=test_servers.BOTH)
def location(request, servers):
    """An empty store on each server, with its login in the environment."""
    with test_servers.emptied(servers(request.param)) as place:
        yield place


@pytest.fixture
def project(location):
    with paleonet.connect(location) as opened:
        yield opened


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    """The folder of three small simulated species."""
    from paleonet.workflows.simulating import write_simulation

    folder = tmp_path_factory.mktemp("simulated")
    write_simulation(folder, proteins=36, families=5, false_edges=0.1, missing_edges=0.1, seed=3)
    return folder


@pytest.fixture(scope="module", params=test_servers.BOTH)
def filled(request, servers, simulated, tmp_path_factory):
    """A project that holds one of everything, for a module that only reads. Each server fills it once."""
    from tests.sample_store import fill

    dump = tmp_path_factory.getbasetemp() / f"filled-{request.param}.dump"
    with test_servers.emptied(servers(request.param)) as place, paleonet.connect(place) as opened:
        if dump.exists():
            opened.restore(dump)
        else:
            fill(opened, simulated)
            opened.dump(dump)
        yield opened
