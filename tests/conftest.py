import gc
import os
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

# No server here does enough work to repay Java's optimising compiler.
os.environ.setdefault("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")

# As in the command line.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """A new Neo4j plans each query slowly, so one worker takes all its tests, and kills it last."""
    last = set()
    for item in items:
        if "servers" in item.fixturenames and "embedded" not in item.name.partition("[")[2]:
            group = "neo4j"
        else:
            group = "dashboard" if "sample" in item.fixturenames else item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group(group))
        if group == "neo4j" and "own_server" in item.fixturenames:
            last.add(item)
    yield
    items.sort(key=last.__contains__)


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
