"""Minimum feedback arc set with unbreakable edges: the problem that `optimal` solves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from paleonet.engine.core.arcs import Arcs
from paleonet.engine.core.arrays import Bools, Ints
from paleonet.engine.core.forest import Forest
from paleonet.engine.core.orders import earliest_epochs, parents_of, steps_of
from paleonet.engine.methods.tournament import ABSENT, draw_top, set_priority, tournament
from paleonet.kernel_cache import njit


@dataclass(frozen=True, eq=False)
class Problem:
    """Order the nodes so that every `hard` edge points forwards, and as few others as can be point back.

    Edges are sorted by tail, no two join the same pair, and the hard ones make no cycle.
    """

    size: int
    tail: Ints
    head: Ints
    hard: Bools

    @classmethod
    def from_edges(cls, size: int, *, tail: Ints, head: Ints, hard: Bools) -> Problem:
        by_tail = np.argsort(tail, kind="stable")
        return cls(size, tail[by_tail].astype(np.int32), head[by_tail].astype(np.int32), hard[by_tail])

    @cached_property
    def start(self) -> Ints:
        """Per node: its first edge. One more entry ends the last node's edges."""
        return np.searchsorted(self.tail, np.arange(self.size + 1, dtype=np.int32)).astype(np.int32)

    def matrix(self, values: np.ndarray) -> csr_array:
        return csr_array((values, self.head, self.start), shape=(self.size, self.size))

    def backward(self, order: Ints) -> Bools:
        step = steps_of(order)
        return step[self.head] < step[self.tail]

    def cost(self, order: Ints) -> int:
        return int(np.count_nonzero(self.backward(order)))

    def sort(self, keep: Bools, *, guide: Ints) -> Ints:
        """An order in which the kept edges, which must hold the hard ones and no cycle, point forwards.

        Of the nodes that may come next, it takes the one that is first in the order `guide`.
        """
        waiting = np.bincount(self.head[keep], minlength=self.size)
        return _sort(self.start, self.head, keep, waiting, steps_of(guide), tournament(self.size))

    def on_cycles(self, keep: Bools) -> tuple[Bools, Ints]:
        """Which of the kept edges lie on a cycle of kept edges, and each node's strong component."""
        graph = csr_array(self.matrix(keep), copy=True)
        graph.eliminate_zeros()
        _, label = connected_components(graph, connection="strong")
        return keep & (label[self.tail] == label[self.head]), label

    def components(self) -> list[tuple[Ints, Ints, Problem]]:
        """The strongly connected parts that have an edge, smallest first: nodes, edges and problem.

        Every cycle lies within one, so each can be solved alone, and no edge between two need point back.
        """
        cyclic, label = self.on_cycles(np.ones(len(self.head), bool))
        inner = np.flatnonzero(cyclic)
        inner = inner[np.argsort(label[self.tail[inner]], kind="stable")]
        if not len(inner):
            return []
        parts, local = [], np.zeros(self.size, np.int32)
        for edges in np.split(inner, np.flatnonzero(np.diff(label[self.tail[inner]])) + 1):
            nodes = np.unique(self.tail[edges])
            local[nodes] = np.arange(len(nodes))
            part = Problem(len(nodes), local[self.tail[edges]], local[self.head[edges]], self.hard[edges])
            parts.append((nodes, edges, part))
        return sorted(parts, key=lambda part: (len(part[1]), part[0][0]))


def ordering_problem(forest: Forest, arcs: Arcs, *, epochs: bool) -> tuple[Problem, int]:
    """The problem, and the constant that turns its cost into the loss.

    The first nodes are the duplications. With epochs, one more node stands at each border between two,
    and arcs whose direction the epochs decide are left out.
    """
    size, parent = forest.duplications, parents_of(forest)
    below = np.flatnonzero(parent >= 0)
    edges, constant = [(arcs.tail, arcs.head), (parent[below], below)], arcs.constant
    if epochs:
        epoch = forest.timing.epoch
        last = int(epoch.max())
        earliest, latest = earliest_epochs(forest), np.where(epoch < 0, last, epoch)
        for child in below.tolist():
            latest[parent[child]] = min(latest[parent[child]], latest[child])
        forced = earliest[arcs.tail] > latest[arcs.head]
        free = ~forced & (latest[arcs.tail] >= earliest[arcs.head])
        edges[0] = arcs.tail[free], arcs.head[free]
        constant += int(np.count_nonzero(forced))
        before, after = np.flatnonzero((epoch >= 0) & (epoch < last)), np.flatnonzero(epoch > 0)
        borders = size + np.arange(last)
        edges += [
            (before, size + epoch[before]),
            (size + epoch[after] - 1, after),
            (borders[:-1], borders[1:]),
        ]
        size += last
    tail, head = (np.concatenate(ends, dtype=np.int32) for ends in zip(*edges, strict=True))
    hard = np.arange(len(tail)) >= len(edges[0][0])
    return Problem.from_edges(size, tail=tail, head=head, hard=hard), constant


@njit(cache=True, nogil=True)
def _sort(start: Ints, head: Ints, keep: Bools, waiting: Ints, rank: Ints, queue: Ints) -> Ints:
    order = np.zeros(len(waiting), np.int64)
    for node in range(len(waiting)):
        if waiting[node] == 0:
            set_priority(queue, node, -rank[node])
    for placed in range(len(order)):
        node = order[placed] = draw_top(queue, 0.0)
        set_priority(queue, node, ABSENT)
        for edge in range(start[node], start[node + 1]):
            if keep[edge]:
                waiting[head[edge]] -= 1
                if waiting[head[edge]] == 0:
                    set_priority(queue, head[edge], -rank[head[edge]])
    return order
