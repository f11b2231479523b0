"""Better orders by insertion moves: take one node out, and put it back elsewhere."""

import time

import numpy as np

from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.core.orders import steps_of
from paleonet.engine.methods.optimal.precedence import Problem
from paleonet.kernel_cache import njit

_HARD = 2
_HOT, _COLD = 0.6, 0.12
#: How far a node may move at once while annealing. It keeps a sweep linear in the size of the problem.
_REACH = 500


class Mover:
    """Moves never break a hard edge. Each search stops early, with a valid order, at its `deadline`."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        leaving = problem.matrix(np.where(problem.hard, _HARD, 1).astype(np.int8))
        both = (leaving - leaving.T).tocsr()
        self._links = (both.indptr.astype(np.int32), both.indices.astype(np.int32), both.data)

    def anneal(self, order: Ints, *, sweeps: int, random: np.random.Generator, deadline: float) -> Ints:
        """The better of this order and the end of a cooling run that starts from it."""
        trial, unused = order.astype(np.int64), np.zeros(len(order), np.int32)
        began = time.monotonic()
        for sweep in range(sweeps):
            # When the sweeps would not fit, the clock drives the cooling, so that the run still ends cold.
            elapsed = (time.monotonic() - began) / max(deadline - began, 1e-9)
            if elapsed >= 1:
                break
            done = max(sweep / sweeps, 2 * elapsed - 1)
            weights = np.exp(-np.arange(16) / (_HOT * (_COLD / _HOT) ** done))
            weights[-1] = 0
            _sweep(trial, *self._links, unused, weights, random.random(len(order)), _REACH)
        return min(order, self.descend(trial, deadline=deadline), key=self._problem.cost)

    def descend(self, order: Ints, *, deadline: float, guide: Ints | None = None) -> Ints:
        """Move nodes while that lowers the cost, or keeps it and agrees with `guide` on more pairs."""
        order, nothing = order.astype(np.int64), np.empty(0)
        rank = np.zeros(len(order), np.int32) if guide is None else steps_of(guide)
        while time.monotonic() < deadline and _sweep(order, *self._links, rank, nothing, nothing, len(order)):
            pass
        return order


@njit(cache=True, nogil=True)
def _sweep(
    order: Ints,
    start: Ints,
    other: Ints,
    link: Ints,
    rank: Ints,
    weights: Floats,
    uniform: Floats,
    reach: int,
) -> int:
    """Move each node once, and count those that changed place.

    `link` is positive when the node should precede `other`. With `weights`, a place that costs k more than
    the best is drawn with `weights[k]`. Without, the best is taken, and `rank` decides between equals.
    """
    size = len(order)
    place = np.zeros(size, np.int64)
    for index in range(size):
        place[order[index]] = index
    link_at, cost, total = np.zeros(size, np.int8), np.zeros(size, np.int64), np.zeros(size)
    moved = 0
    for node in range(size):
        here = place[node]
        low, high = max(here - reach, 0), min(here + reach, size - 1)
        for edge in range(start[node], start[node + 1]):
            there = place[other[edge]]
            link_at[there] = link[edge]
            if link[edge] == _HARD:
                high = min(high, there - 1)
            elif link[edge] == -_HARD:
                low = max(low, there + 1)

        target, least, least_disorder, cost[here] = here, 0, 0, 0
        for direction, end in ((-1, low), (1, high)):
            running = disorder = 0
            for index in range(here + direction, end + direction, direction):
                running += direction * link_at[index]
                cost[index] = running
                if not len(weights):
                    disorder += direction * np.sign(rank[order[index]] - rank[node])
                if running < least or (running == least and disorder < least_disorder):
                    target, least, least_disorder = index, running, disorder
        for edge in range(start[node], start[node + 1]):
            link_at[place[other[edge]]] = 0

        if len(weights):
            mass = 0.0
            for index in range(low, high + 1):
                mass += weights[min(cost[index] - least, len(weights) - 1)]
                total[index] = mass
            target = low
            while target < high and total[target] <= uniform[node] * mass:
                target += 1

        direction = 1 if target > here else -1
        for index in range(here, target, direction):
            order[index] = order[index + direction]
            place[order[index]] = index
        order[target], place[node] = node, target
        moved += target != here
    return moved
