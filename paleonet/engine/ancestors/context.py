"""How closely a species' network ties two proteins together, directly and through others.

An interaction weighs W = (shared partners + 1) / √(degree × degree). Starting from C = W, the context is

    C ← W + 2 D⁻¹ S S D⁻¹,  twice over,

where S keeps each protein's strongest ties in C, and D is the root of its total in S. That fills in a
complex, and passes over the many weak ties of a sticky protein. Degrees and totals have their geometric mean
added, so that a protein's only partner does not count as a complex.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, triu, vstack

from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.core.network import Network

#: A context counts from here up, and speaks as ln(1 + (context - FLOOR) / SCALE).
FLOOR, SCALE = 1 / 64, 1 / 16
#: How many ties of a protein count as its strongest, and the least that one of them weighs.
STRONGEST, WEAKEST = 15, 0.02
_BLOCK = 2048


def find_context(network: Network) -> tuple[Ints, Floats]:
    """Pairs `a < b` of proteins, and how much their context speaks for each."""
    ties = weights = _symmetric(network, _overlaps(network))
    for _ in range(2):
        strong = _strongest(ties)
        half = diags_array(_scale(strong)) @ strong
        # In blocks, since hubs make the products dense.
        blocks = (slice(first, first + _BLOCK) for first in range(0, len(network.proteins), _BLOCK))
        ties = vstack([_from(weights[rows] + 2 * half[rows] @ half.T, FLOOR) for rows in blocks], "csr")
    found = triu(ties, 1, "coo")
    return np.column_stack([found.row, found.col]), np.log1p((found.data - FLOOR) / SCALE)


def shared_out(group: Ints, speaks: Floats) -> Floats:
    """The pairs of a group speak, all together, as much as the best of them.

    Paralogs share their partners, true and false, so a family must not count once for each of its pairs.
    """
    best = np.zeros(group.max(initial=-1) + 1)
    np.maximum.at(best, group, speaks)
    return speaks * (best / np.maximum(np.bincount(group, speaks), 1e-12))[group]


def _overlaps(network: Network) -> Floats:
    graph = _symmetric(network, np.ones(len(network.edges)))
    blocks = np.array_split(network.edges, len(network.edges) // (8 * _BLOCK) + 1)
    shared = np.concatenate([(graph[block[:, 0]] * graph[block[:, 1]]).sum(axis=1) for block in blocks])
    return (shared + 1) * _scale(graph)[network.edges].prod(axis=1)


def _strongest(ties: csr_array) -> csr_array:
    """Equal ties are kept alike, whatever their order. One that either protein keeps is kept for both."""
    ties = _from(ties - diags_array(ties.diagonal()), WEAKEST)
    row = np.repeat(np.arange(ties.shape[0]), np.diff(ties.indptr))
    last = np.minimum(ties.indptr[row] + STRONGEST, ties.indptr[row + 1]) - 1
    # Equal sums differ by rounding, with the order of their terms.
    kept = _from(ties, ties.data[np.lexsort([-ties.data, row])][last] * (1 - 1e-9))
    return kept.maximum(kept.T)


def _from(ties: csr_array, least: float | Floats) -> csr_array:
    ties.data[ties.data < least] = 0
    ties.eliminate_zeros()
    return ties


def _symmetric(network: Network, values: Floats) -> csr_array:
    ends = np.vstack([network.edges, network.edges[:, ::-1]]).T
    return csr_array((np.tile(values, 2), tuple(ends)), shape=(len(network.proteins),) * 2)


def _scale(graph: csr_array) -> Floats:
    total = graph.sum(axis=1)
    return 1 / np.sqrt(total + (np.exp(np.log(total[total > 0]).mean()) if graph.nnz else 1))
