"""Measures of the network at every step, each updated from the step after it."""

import numpy as np

from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.core.backward.merging import BOTH, MergingNetwork, merge, partners
from paleonet.kernel_cache import njit

#: Clustering coefficients are summed as multiples of 1 / _UNIT, so that updates leave no rounding behind.
_UNIT = float(1 << 40)


@njit(cache=True, nogil=True)
def degree_curves(graph: MergingNetwork, children: Ints, order: Ints) -> tuple[Ints, Ints, Floats]:
    """Per step: the interactions, the largest degree, and the sum of the local clustering coefficients."""
    nodes, steps, degree = len(graph.start), len(order), graph.degree
    leaves = nodes - steps
    triangles = _count_triangles(graph, leaves)
    interactions, max_degree = np.zeros(steps + 1, np.int64), np.zeros(steps + 1, np.int64)
    clustering = np.zeros(steps + 1)
    with_degree = np.zeros(nodes + 1, np.int64)
    side = np.zeros(nodes, np.int8)
    total = top = 0
    for leaf in range(leaves):
        interactions[steps] += degree[leaf]
        with_degree[degree[leaf]] += 1
        total += _coefficient(triangles[leaf], degree[leaf])
        top = max(top, degree[leaf])
    interactions[steps] //= 2
    max_degree[steps], clustering[steps] = top, total / _UNIT

    for step in range(steps - 1, -1, -1):
        left, right, ancestor = children[order[step], 0], children[order[step], 1], leaves + order[step]
        joined, shared, _ = merge(graph, left, right, ancestor)
        for twin in (left, right):
            with_degree[degree[twin]] -= 1
            total -= _coefficient(triangles[twin], degree[twin])
        around = partners(graph, ancestor)
        for partner in around:
            side[partner] = graph.side[partner]
        for partner in around:
            own = side[partner]
            both = int(own == BOTH)
            with_degree[degree[partner] + both] -= 1
            with_degree[degree[partner]] += 1
            total -= _coefficient(triangles[partner], degree[partner] + both)
            # Two adjacent partners made a triangle with each twin that they shared, and now make one.
            after = before = 0
            for other in partners(graph, partner):
                common = own & side[other]
                after += side[other] != 0
                before += (common & 1) + (common >> 1)
            triangles[partner] += after - before - joined * both
            triangles[ancestor] += after
            total += _coefficient(triangles[partner], degree[partner])
        for partner in around:
            side[partner] = 0
        triangles[ancestor] //= 2
        with_degree[degree[ancestor]] += 1
        total += _coefficient(triangles[ancestor], degree[ancestor])
        top = max(top, degree[ancestor])
        while with_degree[top] == 0:
            top -= 1
        interactions[step] = interactions[step + 1] - joined - shared
        max_degree[step], clustering[step] = top, total / _UNIT
    return interactions, max_degree, clustering


@njit(cache=True, nogil=True)
def _coefficient(triangles: int, degree: int) -> int:
    return int(_UNIT * 2 * triangles / (degree * (degree - 1)) + 0.5) if degree > 1 else 0


@njit(cache=True, nogil=True)
def _count_triangles(graph: MergingNetwork, leaves: int) -> Ints:
    triangles = np.zeros(len(graph.start), np.int64)
    adjacent = np.zeros(leaves, np.int8)
    for node in range(leaves):
        around = partners(graph, node)
        for partner in around:
            adjacent[partner] = 1
        for partner in around:
            # Each interaction is scanned from its end with fewer partners, which spares the hubs.
            if (graph.degree[partner], partner) < (graph.degree[node], node):
                common = 0
                for other in partners(graph, partner):
                    common += adjacent[other]
                triangles[node] += common
                triangles[partner] += common
        for partner in around:
            adjacent[partner] = 0
    for node in range(leaves):
        triangles[node] //= 2
    return triangles


@njit(cache=True, nogil=True)
def component_curves(edges: Ints, children: Ints, order: Ints, leaves: int) -> tuple[Ints, Ints]:
    """Per step: the connected components, and the size of the largest. A merge never splits one."""
    steps = len(order)
    leader, size = np.arange(leaves + steps), np.ones(leaves + steps, np.int64)
    with_size = np.zeros(leaves + 2, np.int64)
    with_size[1] = count = leaves
    top = min(leaves, 1)
    components, largest = np.zeros(steps + 1, np.int64), np.zeros(steps + 1, np.int64)
    components[steps], largest[steps] = count, top
    for turn in range(len(edges) + steps):
        step = min(steps, steps + len(edges) - 1 - turn)
        pair = edges[turn] if step == steps else children[order[step]]
        a, b = _find(leader, pair[0]), _find(leader, pair[1])
        with_size[size[a]] -= 1
        if a != b:
            with_size[size[b]] -= 1
            leader[b] = a
            size[a] += size[b]
            count -= 1
        if step < steps:
            leader[leaves + order[step]] = a
            size[a] -= 1
        with_size[size[a]] += 1
        top = max(top, size[a])
        while with_size[top] == 0:
            top -= 1
        components[step], largest[step] = count, top
    return components, largest


@njit(cache=True, nogil=True)
def _find(leader: Ints, node: int) -> int:
    while leader[node] != node:
        leader[node] = leader[leader[node]]
        node = leader[node]
    return node
