import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from paleonet.engine.core.backward import replay
from paleonet.engine.core.orders import random_order
from tests.engine.core import literal
from tests.engine.core.cases import AWKWARD, cases, random_case


def check_replay(network, forest):
    order = random_order(forest, np.random.default_rng(0))
    graphs, counts = literal.replay(network, forest, order)
    assert list(zip(*replay.step_counts(network, forest, order), strict=True)) == counts

    born, gone = replay.lifetimes(forest, order)
    a, b, since, until = replay.intervals(network, forest, order)
    assert sorted(zip(a, b, strict=True)) == sorted(set().union(*map(literal.edges_of, graphs)))
    measured = replay.statistics(network, forest, order)
    for step, graph in enumerate(graphs):
        edges, alive = literal.edges_of(graph), (since <= step) & (step < until)
        assert set(np.flatnonzero((born <= step) & (step < gone))) == set(graph)
        assert set(zip(a[alive], b[alive], strict=True)) == edges
        nodes, pairs = replay.snapshot(network, forest, order, step=step)
        assert (nodes.tolist(), list(map(tuple, pairs))) == (sorted(graph), sorted(edges))
        assert {name: curve[step] for name, curve in measured.items()} == pytest.approx(measures(graph))


def measures(partners):
    graph = nx.Graph(partners)
    sizes = [len(component) for component in nx.connected_components(graph)]
    return {
        "proteins": len(graph),
        "interactions": graph.number_of_edges(),
        "mean_degree": 2 * graph.number_of_edges() / len(graph),
        "max_degree": max(degree for _, degree in graph.degree),
        "clustering": nx.average_clustering(graph),
        "components": len(sizes),
        "largest_component": max(sizes),
    }


@given(cases())
def test_replay_equals_the_backward_operator(case):
    check_replay(*case)


@pytest.mark.parametrize("name", AWKWARD)
def test_replay_of_awkward_input(name):
    check_replay(*AWKWARD[name]())


def test_replay_that_outgrows_its_pool_several_times():
    check_replay(*random_case(1, proteins=90, duplications=85, density=0.06))
