"""The backward operator: a network in which two lineages can be merged into their ancestor."""

from typing import NamedTuple

import numpy as np

from paleonet.engine.core.arrays import Bools, Ints
from paleonet.engine.core.network import Network
from paleonet.kernel_cache import njit

#: Bits of `MergingNetwork.side`.
LEFT, RIGHT, BOTH = 1, 2, 3


class MergingNetwork(NamedTuple):
    """Partner lists in one pool. A merge only marks its partners' lists stale, so hubs cost nothing."""

    pool: Ints
    #: One number: how much of the pool is in use.
    used: Ints
    start: Ints
    length: Ints
    degree: Ints
    stale: Bools
    #: Per node: itself while it is in the network, then a node that it was merged into.
    merged_into: Ints
    #: After `merge` or `compare`, for each lineage that they list: which of the twins it interacts with.
    side: Ints
    seen: Bools


def merging_network(network: Network, nodes: int) -> MergingNetwork:
    """Today's network, with room for ancestors numbered up to `nodes - 1`."""
    size = max(len(network.proteins), 1)
    a, b = network.edges.astype(np.int64).T
    half_edges = np.sort(np.concatenate([a * size + b, b * size + a]))
    pool = np.empty(2 * len(half_edges) + 2 * nodes, np.int32)
    pool[: len(half_edges)] = half_edges % size
    degree = np.bincount(network.edges.ravel(), minlength=nodes).astype(np.int64)
    return MergingNetwork(
        pool=pool,
        used=np.array([len(half_edges)], np.int64),
        start=np.cumsum(degree) - degree,
        length=degree.copy(),
        degree=degree,
        stale=np.zeros(nodes, np.bool_),
        merged_into=np.arange(nodes, dtype=np.int32),
        side=np.zeros(nodes, np.int8),
        seen=np.zeros(nodes, np.bool_),
    )


@njit(cache=True, nogil=True)
def partners(graph: MergingNetwork, node: int) -> Ints:
    """The lineages that interact with this one now. The view is valid until the next merge."""
    pool, merged_into, seen, start = graph.pool, graph.merged_into, graph.seen, graph.start[node]
    if graph.stale[node]:
        end = start
        for slot in range(start, start + graph.length[node]):
            partner = pool[slot]
            while merged_into[partner] != partner:
                merged_into[partner] = merged_into[merged_into[partner]]
                partner = merged_into[partner]
            if not seen[partner]:
                seen[partner] = True
                pool[end] = partner
                end += 1
        for slot in range(start, end):
            seen[pool[slot]] = False
        graph.length[node], graph.stale[node] = end - start, False
    return pool[start : start + graph.length[node]]


@njit(cache=True, nogil=True)
def compare(graph: MergingNetwork, left: int, right: int) -> tuple[int, int, int]:
    """δ, α and β of two lineages. Sets `side` for their partners, and changes nothing else."""
    side, of_left, of_right = graph.side, partners(graph, left), partners(graph, right)
    for partner in of_right:
        side[partner] = 0
    for partner in of_left:
        side[partner] = LEFT
    joined = shared = 0
    for partner in of_right:
        joined += partner == left
        shared += side[partner]
        side[partner] |= RIGHT
    return joined, shared, len(of_left) + len(of_right) - 2 * (joined + shared)


@njit(cache=True, nogil=True)
def merge(graph: MergingNetwork, left: int, right: int, ancestor: int) -> tuple[int, int, int]:
    """Replace two lineages by one that has the partners of both. Returns their δ, α and β."""
    counts = compare(graph, left, right)
    pool, start, length = graph.pool, graph.start, graph.length
    if graph.used[0] + length[left] + length[right] > len(pool):
        old, end = pool.copy(), 0
        for node in range(len(start)):
            for slot in range(length[node]):
                pool[end + slot] = old[start[node] + slot]
            start[node] = end
            end += length[node]
        graph.used[0] = end

    end = start[ancestor] = graph.used[0]
    for twin in (left, right):
        for slot in range(start[twin], start[twin] + length[twin]):
            partner = pool[slot]
            if twin == right and graph.side[partner] == BOTH:
                graph.degree[partner] -= 1
            elif partner != left and partner != right:
                graph.stale[partner] = True
                pool[end] = partner
                end += 1
        length[twin], graph.merged_into[twin] = 0, ancestor
    graph.degree[ancestor] = length[ancestor] = end - start[ancestor]
    graph.used[0] = end
    return counts
