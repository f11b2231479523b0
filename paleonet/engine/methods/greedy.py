"""The paper's heuristics. Each goes back in time, merging the best cherry, with ties drawn uniformly.

All take `tier`, a number per duplication that never falls towards the leaves: only the cherries of the
highest tier left take part.
"""

import numpy as np

from paleonet.engine.core.arcs import Arcs
from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.core.backward.merging import (
    BOTH,
    MergingNetwork,
    compare,
    merge,
    merging_network,
    partners,
)
from paleonet.engine.core.forest import Forest
from paleonet.engine.core.network import Network
from paleonet.engine.core.orders import parents_of, sum_from_root
from paleonet.engine.methods.tournament import ABSENT, draw_top, set_priority, tournament
from paleonet.kernel_cache import njit

#: One tier outweighs any score.
_TIER = 1 << 32


def cherry_greedy(
    forest: Forest, arcs: Arcs, *, random: np.random.Generator, repeats: int = 1, tier: Ints | None = None
) -> Ints:
    """CG, or with repeats CGR: the first of the runs with the smallest loss.

    C is more favourable than C' exactly when there is an arc C' → C, so the score of a cherry is the
    number of arcs that reach it from other cherries.
    """
    from scipy.sparse import csr_array

    size, tail, head = forest.duplications, arcs.tail, arcs.head
    if tier is not None:
        within = tier[tail] == tier[head]
        tail, head = tail[within], head[within]
    leaving = csr_array(
        (np.ones(len(head), np.int8), head, np.searchsorted(tail, np.arange(size + 1)).astype(np.int32)),
        shape=(size, size),
    )
    entering = leaving.tocsc()
    links = (leaving.indptr, leaving.indices, entering.indptr, entering.indices)
    parent, base = parents_of(forest), _base_priority(forest, tier)
    runs = (
        _cherry_greedy(parent, base.copy(), *links, tournament(size), random.random(size))
        for _ in range(repeats)
    )
    return min(runs, key=arcs.loss) if repeats > 1 else next(runs)


def minimal_loss(
    network: Network, forest: Forest, *, random: np.random.Generator, tier: Ints | None = None
) -> Ints:
    """MLN: merge the cherry with the smallest β in the current network."""
    size = forest.duplications
    return _minimal_loss(
        merging_network(network, len(forest.names)),
        np.array(forest.children, np.int64).reshape(-1, 2),
        forest.parent.astype(np.int64) - forest.leaves,
        _base_priority(forest, tier),
        tournament(size),
        random.random(size),
    )


def depths(forest: Forest) -> Ints:
    """Per duplication: the edges between its children and the root, which is its depth as a cherry."""
    return sum_from_root(forest, np.ones(forest.duplications)).astype(np.int64)


def default_depth(forest: Forest) -> int:
    """The median depth of the duplications, so that at most half of them pass the threshold."""
    return int(np.median(depths(forest))) if forest.duplications else 0


def _base_priority(forest: Forest, tier: Ints | None) -> Ints:
    return np.zeros(forest.duplications, np.int64) if tier is None else tier.astype(np.int64) * _TIER


@njit(cache=True, nogil=True)
def _cherry_greedy(
    parent: Ints,
    priority: Ints,
    out_start: Ints,
    heads: Ints,
    in_start: Ints,
    tails: Ints,
    queue: Ints,
    uniform: Floats,
) -> Ints:
    size = len(parent)
    waiting = np.zeros(size, np.int64)
    for node in range(size):
        if parent[node] >= 0:
            waiting[parent[node]] += 1
    is_cherry = np.zeros(size, np.bool_)
    order = np.zeros(size, np.int64)
    for turn in range(2 * size):
        # The first turns enter today's cherries. Each later one merges a cherry, and may enter its parent.
        node = turn
        if turn >= size:
            merged = order[2 * size - 1 - turn] = draw_top(queue, uniform[turn - size])
            is_cherry[merged] = False
            set_priority(queue, merged, ABSENT)
            for head in heads[out_start[merged] : out_start[merged + 1]]:
                if is_cherry[head]:
                    priority[head] -= 1
                    set_priority(queue, head, priority[head])
            node = parent[merged]
            if node < 0:
                continue
            waiting[node] -= 1
        if waiting[node] == 0:
            for head in heads[out_start[node] : out_start[node + 1]]:
                if is_cherry[head]:
                    priority[head] += 1
                    set_priority(queue, head, priority[head])
            for tail in tails[in_start[node] : in_start[node + 1]]:
                priority[node] += is_cherry[tail]
            is_cherry[node] = True
            set_priority(queue, node, priority[node])
    return order


@njit(cache=True, nogil=True)
def _minimal_loss(
    graph: MergingNetwork, children: Ints, above: Ints, base: Ints, queue: Ints, uniform: Floats
) -> Ints:
    """`above` gives each node's duplication, and is negative for a root."""
    size = len(children)
    leaves = len(above) - size
    alive = np.zeros(len(above), np.bool_)
    side = np.zeros(len(above), np.int8)
    loss, order = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for turn in range(leaves + size):
        # The first turns enter the proteins. Each later one merges a cherry, and enters its ancestor.
        node = turn
        if turn >= leaves:
            merged = order[leaves + size - 1 - turn] = draw_top(queue, uniform[turn - leaves])
            node, left, right = leaves + merged, children[merged, 0], children[merged, 1]
            set_priority(queue, merged, ABSENT)
            merge(graph, left, right, node)
            alive[left] = alive[right] = False
            around = partners(graph, node)
            for partner in around:
                side[partner] = graph.side[partner]
            for partner in around:
                cherry = above[partner]
                if cherry < 0 or not (alive[children[cherry, 0]] and alive[children[cherry, 1]]):
                    continue
                a, b = side[children[cherry, 0]], side[children[cherry, 1]]
                if a and b and partner == children[cherry, 1]:
                    continue
                # The cherry had one loss for each twin that only one of its leaves touched.
                loss[cherry] += int(a == 0 or b == 0) - int(a != b) - int(a ^ b == BOTH)
                set_priority(queue, cherry, base[cherry] - loss[cherry])
            for partner in around:
                side[partner] = 0
        alive[node] = True
        cherry = above[node]
        if cherry >= 0 and alive[children[cherry, 0]] and alive[children[cherry, 1]]:
            loss[cherry] = compare(graph, children[cherry, 0], children[cherry, 1])[2]
            set_priority(queue, cherry, base[cherry] - loss[cherry])
    return order
