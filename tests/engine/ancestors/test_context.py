import networkx as nx
import numpy as np
import pytest

from paleonet.engine.ancestors import context
from paleonet.engine.ancestors.context import STRONGEST, find_context, shared_out
from paleonet.engine.core.network import Network
from tests.engine.ancestors.literal import graph_of, literal_context


def network_of(graph):
    """With two more proteins, which have no partner."""
    return Network.from_positions([f"p{i:03}" for i in range(len(graph) + 2)], list(graph.edges))


def found_context(network):
    pairs, speaks = find_context(network)
    return {(network.proteins[a], network.proteins[b]): v for (a, b), v in zip(pairs, speaks, strict=True)}


GRAPHS = {
    **{f"clustered {seed}": nx.powerlaw_cluster_graph(60, 2 + seed, 0.7, seed=seed) for seed in range(5)},
    "equal ties": nx.barbell_graph(STRONGEST + 5, 3),
    "a hub": nx.star_graph(2 * STRONGEST),
    "one edge": nx.path_graph(2),
    "no edge": nx.empty_graph(3),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_the_context_equals_its_formula(name, monkeypatch):
    monkeypatch.setattr(context, "_BLOCK", 7)
    network = network_of(GRAPHS[name])
    assert found_context(network) == pytest.approx(literal_context(graph_of(network)))


def test_a_pair_missed_inside_a_complex_is_tighter_than_one_that_shares_a_hub():
    graph = nx.disjoint_union(nx.complete_graph(6), nx.star_graph(13))
    graph.remove_edge(0, 1)
    found = found_context(network_of(graph))
    assert found["p000", "p001"] > 2 * found.get(("p007", "p008"), 0)


def test_the_pairs_of_a_group_share_what_the_best_of_them_speaks():
    found = shared_out(np.array([0, 2, 0, 3, 2, 4, 4]), np.array([3.0, 2, 1, 5, 2, 0, 0]))
    assert found == pytest.approx([2.25, 1, 0.75, 5, 1, 0, 0])
    assert not len(shared_out(np.empty(0, int), np.empty(0)))
