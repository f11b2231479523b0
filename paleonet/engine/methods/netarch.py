"""NetArch (Navlakha and Kingsford 2011): reverse DMC from the network alone, with no gene trees.

Going back in time, it merges the two nodes that are likeliest to be the latest twins, of all pairs, until
one is left. It does so for each (p, pc) on a grid, and keeps the history with the highest likelihood.
"""

import itertools
import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.core.backward.merging import BOTH, MergingNetwork, merge, merging_network, partners
from paleonet.engine.core.backward.replay import step_counts
from paleonet.engine.core.forest import Forest, Timing
from paleonet.engine.core.likelihood import Totals
from paleonet.engine.core.network import Network
from paleonet.engine.methods.tournament import ABSENT, draw_top, set_priority, tournament
from paleonet.engine.phylogeny.names import unused
from paleonet.kernel_cache import njit
from paleonet.progress import Progress, silent

GRID = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)

#: Logarithms are held as whole multiples of 1 / _UNIT, so that equal likelihoods tie exactly.
_UNIT = 1 << 30

#: The logarithms of 1 - pc, pc, p and (1 - p) / 2.
Weights = tuple[int, int, int, int]


@dataclass(frozen=True, eq=False)
class NetArch:
    forest: Forest
    order: Ints
    #: The point of the grid that won.
    p: float
    p_c: float


def netarch(network: Network, *, seed: int, progress: Progress = silent) -> NetArch:
    untried, random = list(itertools.product(GRID, GRID)), np.random.default_rng(seed)
    best, guess, total = -math.inf, (0.4, 0.5), len(untried)
    order = np.arange(len(network.proteins) - 1)[::-1].copy()
    while untried:
        progress("Searching NetArch's grid", total - len(untried), total)
        # Points near the best history's estimates go first: a high likelihood cuts the other runs short.
        p, p_c = min(untried, key=partial(math.dist, guess))
        untried.remove((p, p_c))
        children, log_likelihood = merge_greedily(network, p=p, p_c=p_c, random=random, floor=best)
        if log_likelihood > best:
            best, found = log_likelihood, NetArch(_forest(network, children), order, p, p_c)
            totals = Totals.of_steps(*step_counts(network, found.forest, order))
            guess = totals.p or 0.0, totals.p_c or 0.0
    progress("Searching NetArch's grid", total, total)
    return found


def merge_greedily(
    network: Network, *, p: float, p_c: float, random: np.random.Generator, floor: float = -math.inf
) -> tuple[Ints, float]:
    """One point of the grid: the merged pairs, latest first, and the log-likelihood of that history.

    The log-likelihood only falls, so the run is abandoned once it is below `floor`.
    """
    nodes = 2 * len(network.proteins) - 1
    apart, joined, kept, lost = (round(_UNIT * math.log(x)) for x in (1 - p_c, p_c, p, (1 - p) / 2))
    weights = apart, joined, kept, lost
    graph, queues = merging_network(network, nodes), (tournament(nodes), tournament(nodes))
    children, total = _merge_all(graph, weights, floor * _UNIT, *queues, random.random(2 * nodes))
    return children, total / _UNIT


def _forest(network: Network, children: Ints) -> Forest:
    """The ancestor that duplicates at step 7 is `step7`. A family is named after its root."""
    leaves, steps = len(network.proteins), len(children)
    names = (*network.proteins, *(unused(f"step{steps - i}", network.position) for i in range(steps)))
    families = list(names)
    for node, (left, right) in reversed(list(enumerate(children.tolist(), leaves))):
        families[left] = families[right] = families[node]
    return Forest(names, children.astype(np.int32), tuple(families), ("",) * steps, Timing.unknown(steps))


@njit(cache=True, nogil=True)
def _merge_all(
    graph: MergingNetwork, weights: Weights, floor: float, queue: Ints, by_degree: Ints, uniform: Floats
) -> tuple[Ints, int]:
    """Every pair's score stays at or below the priority of one of its nodes.

    A merge changes only the pairs that hold the ancestor or one of its partners, so those get a priority that
    is surely high enough. The top node is then scored in earnest, until one is found that stays on top.
    """
    nodes, degree = len(graph.start), graph.degree
    leaves, gain = (nodes + 1) // 2, max(weights[2] - 2 * weights[3], 0)
    children = np.zeros((nodes - leaves, 2), np.int64)
    bonus, near = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    for leaf in range(leaves):
        set_priority(queue, leaf, _ceiling(degree[leaf], weights))
        set_priority(by_degree, leaf, -degree[leaf])
    total = 0
    for ancestor in range(leaves, nodes):
        while True:
            node = draw_top(queue, uniform[2 * ancestor])
            score, twin = _best_twin(graph, node, weights, by_degree, bonus, near, uniform[2 * ancestor + 1])
            if score >= queue[1, 0]:
                break
            set_priority(queue, node, score)
        total += score
        if total < floor:
            break
        children[ancestor - leaves, 0], children[ancestor - leaves, 1] = min(node, twin), max(node, twin)
        merge(graph, node, twin, ancestor)
        for gone in (node, twin):
            set_priority(queue, gone, ABSENT)
            set_priority(by_degree, gone, ABSENT)
        set_priority(queue, ancestor, _ceiling(degree[ancestor], weights))
        set_priority(by_degree, ancestor, -degree[ancestor])
        for partner in partners(graph, ancestor):
            priority = _ceiling(degree[partner], weights)
            if graph.side[partner] == BOTH:
                set_priority(by_degree, partner, -degree[partner])
            else:
                # Its pairs with the other twin's partners trade two lost interactions for a kept one.
                priority = min(priority, queue[len(queue) // 2 + partner, 0] + gain)
            set_priority(queue, partner, priority)
    return children, total


@njit(cache=True, nogil=True)
def _ceiling(degree: int, weights: Weights) -> int:
    apart, joined, kept, lost = weights
    each = max(kept, lost)
    return max(apart + degree * each, joined + (degree - 1) * each) if degree else apart


@njit(cache=True, nogil=True)
def _best_twin(
    graph: MergingNetwork,
    node: int,
    weights: Weights,
    by_degree: Ints,
    bonus: Ints,
    near: Ints,
    uniform: float,
) -> tuple[int, int]:
    """The highest log-likelihood of a merge with this node, and a twin that gives it.

    Beyond two interactions away, only the degree counts, so one far node is candidate enough.
    """
    apart, joined, kept, lost = weights
    degree, found = graph.degree, 1
    # A node that is listed in `near` has a bonus of 1 more than twice its true one, so never 0.
    near[0], bonus[node] = node, 1
    for partner in partners(graph, node):
        for other in partners(graph, partner):
            if not bonus[other]:
                near[found], bonus[other] = other, 1
                found += 1
            bonus[other] += 2 * (kept - 2 * lost)
        if not bonus[partner]:
            near[found], bonus[partner] = partner, 1
            found += 1
        bonus[partner] += 2 * (joined - apart - 2 * lost)

    own, best = apart + degree[node] * lost, ABSENT
    for other in near[1:found]:
        best = max(best, own + degree[other] * lost + (bonus[other] >> 1))
    hidden = False
    while by_degree[1, 0] != ABSENT and own - by_degree[1, 0] * lost >= best:
        far = draw_top(by_degree, uniform)
        if not bonus[far]:
            near[found], best = far, own + degree[far] * lost
            found += 1
            break
        set_priority(by_degree, far, ABSENT)
        hidden = True
    ties = 0
    for other in near[:found]:
        if hidden:
            set_priority(by_degree, other, -degree[other])
        if other != node and own + degree[other] * lost + (bonus[other] >> 1) == best:
            near[ties] = other
            ties += 1
        bonus[other] = 0
    return best, near[int(uniform * ties)]
