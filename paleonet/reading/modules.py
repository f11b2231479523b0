"""The modules of a network, which are its likely complexes, and their labels."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from paleonet.reading.ancestry import Gene

#: Markov clustering: 1.8 is the inflation that is usual for complexes, and weaker flows are dropped.
_INFLATION, _FAINTEST, _MOST_ROUNDS = 1.8, 0.004, 40
_LEAST_MEMBERS = 3
#: The letters of a symbol such as RPN10 or rfc-4, but not of YAL003W or DIP-2271N.
_STEM = re.compile(r"[^\W\d_]{3,}(?=-?[1-9]\d{0,2}(?![\dWCN]))")


class Module(NamedTuple):
    label: str
    #: The best connected first.
    genes: list[Gene]
    #: Of the probable interactions among them.
    probabilities: list[float]


def find_modules(genes: Sequence[Gene], pairs: Iterable[tuple[str, str, float]]) -> list[Module]:
    """The densest first."""
    number = {gene.name: i for i, gene in enumerate(genes)}
    edges = sorted((number[a], number[b], p) for a, b, p in pairs if a != b)
    groups = find_complexes(len(genes), *pairs_and_weights(edges))
    modules = [
        Module(complex_label([genes[i].label for i in own]), [genes[i] for i in own], []) for own in groups
    ]
    module_of = {i: module for module, own in zip(modules, groups, strict=True) for i in own}
    for a, b, probability in edges:
        if a in module_of and module_of[a] is module_of.get(b):
            module_of[a].probabilities.append(probability)
    return modules


def find_complexes(count: int, pairs: np.ndarray, weights: np.ndarray) -> list[list[int]]:
    """Groups of three or more of `count` nodes, those with the most weight for each member first.

    They are the Markov clusters of the weighted `pairs`. Each has its best connected members first.
    """
    adjacency = weighted_adjacency(count, pairs, weights)
    if not adjacency.nnz:
        return []
    loops = np.maximum(adjacency.max(axis=1).toarray().ravel(), 1e-9)
    flow = _stochastic(adjacency + sparse.diags_array(loops))
    for _ in range(_MOST_ROUNDS):
        before, flow = flow, flow @ flow
        flow.data **= _INFLATION
        flow = _stochastic(flow)
        flow.data[flow.data < _FAINTEST] = 0
        flow.eliminate_zeros()
        if abs((flow := _stochastic(flow)) - before).max() < 1e-3:
            break
    _, group = connected_components(flow, directed=False)
    links = adjacency.tocoo()
    inside = np.bincount(links.row, links.data * (group[links.row] == group[links.col]), count)
    members: dict[int, list[int]] = {}
    for node in np.argsort(-inside.round(9), kind="stable").tolist():
        members.setdefault(group[node], []).append(node)
    found = [own for own in members.values() if len(own) >= _LEAST_MEMBERS]
    return sorted(found, key=lambda own: -round(inside[own].mean(), 9))


def complex_label(labels: Sequence[str]) -> str:
    """The stems that its members' symbols share, as `RPN · RPT`, or else its first member and the count."""
    stems = [found[0] for label in labels if (found := _STEM.match(label))]
    counts = Counter(map(str.upper, stems))
    shared = [stem for stem, count in counts.most_common(3) if count >= max(2, len(labels) / 10)]
    if not shared:
        return f"{labels[0]} and {len(labels) - 1} more"
    return " · ".join(next(own for own in stems if own.upper() == stem) for stem in shared)


def pairs_and_weights(edges: Sequence[tuple[int, int, float]]) -> tuple[np.ndarray, np.ndarray]:
    columns = np.array(edges, float).reshape(-1, 3)
    return columns[:, :2].astype(int), columns[:, 2]


def weighted_adjacency(count: int, pairs: np.ndarray, weights: np.ndarray) -> sparse.csr_array:
    a, b = np.asarray(pairs, np.int32).reshape(-1, 2).T
    half = sparse.csr_array((np.asarray(weights, float)[a != b], (a[a != b], b[a != b])), (count, count))
    return half + half.T


def _stochastic(flow: sparse.csr_array) -> sparse.csr_array:
    flow = flow.tocsr()
    flow.data /= np.repeat(flow.sum(axis=1), np.diff(flow.indptr))
    return flow
