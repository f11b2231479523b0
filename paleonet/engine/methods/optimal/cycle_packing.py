"""A lower bound without a solver: cycles that share no arc each cost one backward arc."""

import time

import numpy as np

from paleonet.engine.core.arrays import Bools, Ints
from paleonet.engine.core.orders import steps_of
from paleonet.engine.methods.optimal.precedence import Problem
from paleonet.kernel_cache import njit

#: Backward arcs searched between two looks at the clock.
_BATCH = 256


def pack_cycles(problem: Problem, order: Ints, *, deadline: float) -> list[Ints]:
    """Cycles that share only hard edges, each as its soft arcs: one that points back, the rest forwards.

    Short backward arcs go first, since they have the fewest ways round.
    """
    step = steps_of(order)
    span = step[problem.tail] - step[problem.head]
    backward = np.flatnonzero(span > 0)
    backward = backward[np.argsort(span[backward], kind="stable")]
    # Each node's forward edges, nearest first, so that a search can stop at the first that overshoots.
    edges = np.flatnonzero(span < 0)
    edges = edges[np.argsort(step[problem.tail[edges]].astype(np.int64) * len(step) - span[edges])]
    tail, head = step[problem.tail], step[problem.head]
    start = np.searchsorted(tail[edges], np.arange(len(step) + 2))
    owner = np.full(len(span), -1, np.int32)
    for first in range(0, len(backward), _BATCH):
        if time.monotonic() >= deadline:
            break
        _pack(backward[first : first + _BATCH], start, edges, tail, head, problem.hard, owner)
    used = np.flatnonzero(owner >= 0)
    used = used[np.argsort(owner[used], kind="stable")]
    return np.split(used, np.flatnonzero(np.diff(owner[used])) + 1) if len(used) else []


@njit(cache=True, nogil=True)
def _pack(backward: Ints, start: Ints, edges: Ints, tail: Ints, head: Ints, hard: Bools, owner: Ints) -> None:
    """Close each backward arc by the fewest unowned forward arcs. Nodes are numbered by their step."""
    arcs_to, reached_by = np.zeros(len(start), np.int64), np.zeros(len(start), np.int64)
    unreached = len(start)
    for closing in backward:
        source, target = head[closing], tail[closing]
        for node in range(source, target + 1):
            arcs_to[node] = unreached
        arcs_to[source] = 0
        for node in range(source, target):
            if arcs_to[node] >= arcs_to[target]:
                continue
            for slot in range(start[node], start[node + 1]):
                edge = edges[slot]
                if head[edge] > target:
                    break
                through = arcs_to[node] + (not hard[edge])
                if owner[edge] < 0 and through < arcs_to[head[edge]]:
                    arcs_to[head[edge]], reached_by[head[edge]] = through, edge
        if arcs_to[target] < unreached:
            owner[closing], node = closing, target
            while node != source:
                edge = reached_by[node]
                if not hard[edge]:
                    owner[edge] = closing
                node = tail[edge]
