"""The loss number as an ordering problem: a constant plus the arcs that point backwards.

Write x ~ y when neither forest node is above the other and a protein under x interacts with one under y.
Say that y *splits* for x when both children of y are ~ x. There is an arc x → y when y splits for x, but
x does not split for y. docs/method.md has the proof.
"""

from dataclasses import dataclass

import numpy as np

from paleonet.engine.core.arrays import Bools, Ints
from paleonet.engine.core.forest import Forest
from paleonet.engine.core.network import Network
from paleonet.engine.core.orders import steps_of, subtree_sizes
from paleonet.kernel_cache import njit


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arcs between duplications, sorted by tail. Each costs one loss when its head comes first.

    No two arcs join the same pair, and none joins a duplication to its own ancestor.
    """

    tail: Ints
    head: Ints
    constant: int
    #: δ and α, which are the same for every compatible order.
    complementarity: int
    extension: int
    #: Per duplication: the side trees that only its left child is ~, and those that only its right child is.
    one_sided: Ints

    def backward(self, order: Ints) -> Bools:
        """Per arc: whether its head comes before its tail."""
        step = steps_of(order)
        return step[self.head] < step[self.tail]

    def loss(self, order: Ints) -> int:
        """β of a compatible order."""
        return self.constant + int(np.count_nonzero(self.backward(order)))


def find_arcs(network: Network, forest: Forest) -> Arcs:
    """All arcs, in time linear in the sum over duplications of their proteins' distinct partners."""
    leaves, duplications = forest.leaves, forest.duplications
    children = np.ascontiguousarray(forest.children, np.int64).reshape(-1, 2)
    width = subtree_sizes(forest) + 1
    roots = np.flatnonzero(forest.parent < 0)
    first = np.zeros(len(width), np.int64)
    first[roots] = np.cumsum(width[roots]) - width[roots]
    _place_leaves(children, width, first)

    ends = first[network.edges]
    half_edges = np.concatenate([ends[:, 0] * leaves + ends[:, 1], ends[:, 1] * leaves + ends[:, 0]])
    half_edges.sort()
    offsets = np.searchsorted(half_edges, np.arange(leaves + 1) * leaves)
    partners = (half_edges % max(leaves, 1)).astype(np.int32)
    ancestors = _ancestor_table(first[children[:, 1]] - 1, leaves)
    by_side = np.zeros((duplications, 4), np.int64)
    head, counts, degrees, complementarity = _scan(
        children, first, width, offsets, partners, ancestors, by_side
    )

    seed_edges = _count_seed_edges(np.sort(first[roots]), ends)
    extension = len(network.edges) - seed_edges - complementarity
    tail = np.repeat(np.arange(duplications, dtype=np.int32), counts)
    return Arcs(tail, head, degrees - extension, complementarity, extension, by_side[:, 1:3])


def _count_seed_edges(tree_starts: Ints, ends: Ints) -> int:
    tree = np.searchsorted(tree_starts, ends, side="right")
    low, high = np.minimum(tree[:, 0], tree[:, 1]), np.maximum(tree[:, 0], tree[:, 1])
    pairs = np.sort((low * (len(tree_starts) + 1) + high)[low != high])
    return int(np.count_nonzero(np.diff(pairs, prepend=-1)))


def _ancestor_table(gaps: Ints, leaves: int) -> Ints:
    """Row k, column i: the last common ancestor of the leaves in places i and i + 2**k.

    Each duplication owns the gap between its children's leaves, and parents have higher numbers, so the
    ancestor is the largest owner in the range. A gap between two trees holds the number of duplications.
    """
    table = np.full((max(leaves, 1).bit_length(), leaves), len(gaps), np.int32)
    table[0, gaps] = np.arange(len(gaps))
    for row in range(1, len(table)):
        half = 1 << (row - 1)
        table[row, :-half] = np.maximum(table[row - 1, :-half], table[row - 1, half:])
    return table


@njit(cache=True, nogil=True)
def _place_leaves(children: Ints, width: Ints, first: Ints) -> None:
    """Put the leaves in a row, so that a node's proteins fill the places from `first[node]` on."""
    leaves = len(width) - len(children)
    for duplication in range(len(children) - 1, -1, -1):
        left, right = children[duplication, 0], children[duplication, 1]
        first[left] = first[leaves + duplication]
        first[right] = first[left] + width[left]


@njit(cache=True, nogil=True)
def _scan(
    children: Ints, first: Ints, width: Ints, offsets: Ints, partners: Ints, ancestors: Ints, by_side: Ints
) -> tuple[Ints, Ints, int, int]:
    """The heads of the arcs, the arcs per tail, α + β when no arc points backwards, and δ.

    A node's partners are a sorted list of places, which overwrites its children's lists. The nodes that
    split for it are the common ancestors of neighbours in that list. The other neighbours lie in different
    side trees, which `by_side` counts by the children that they are ~.
    """
    duplications = len(children)
    leaves = len(width) - duplications
    size = np.zeros(len(width), np.int64)
    for leaf in range(leaves):
        size[leaf] = offsets[first[leaf] + 1] - offsets[first[leaf]]
    log2 = np.zeros(leaves + 2, np.int64)
    for distance in range(2, leaves + 2):
        log2[distance] = log2[distance >> 1] + 1
    # Sides: bit 1 for a partner of the left child, bit 2 for a partner of the right child.
    merged, sides = np.zeros(leaves + 1, np.int64), np.zeros(leaves + 1, np.int64)
    open_nodes, open_sides = np.zeros(leaves + 1, np.int64), np.zeros(leaves + 1, np.int64)
    head, counts = np.empty(len(partners), np.int32), np.zeros(duplications, np.int64)
    arcs = degrees = mutual = complementarity = 0

    for x in range(duplications):
        left, right = children[x, 0], children[x, 1]
        low, high = first[left], first[left] + width[leaves + x]
        i, j = offsets[low], offsets[first[right]]
        i_end, j_end = i + size[left], j + size[right]
        found = joined = 0
        while i < i_end or j < j_end:
            a = partners[i] if i < i_end else leaves
            b = partners[j] if j < j_end else leaves
            place, side = min(a, b), (a <= b) + 2 * (b <= a)
            i += side & 1
            j += side >> 1
            if low <= place < high:
                joined = 1
            else:
                merged[found], sides[found] = place, side
                found += 1
        complementarity += joined
        size[leaves + x] = found
        degrees += found

        if arcs + found > len(head):
            full, head = head, np.empty(2 * len(head), np.int32)
            for arc in range(arcs):
                head[arc] = full[arc]
        depth = tree_side = 0
        for k in range(found):
            partners[offsets[low] + k] = merged[k]
            y = duplications
            if k + 1 < found:
                row = log2[merged[k + 1] - merged[k]]
                y = max(ancestors[row, merged[k]], ancestors[row, merged[k + 1] - (1 << row)])
            side = sides[k]
            tree_side |= side
            if y == duplications or 0 <= low - first[leaves + y] < width[leaves + y]:
                by_side[x, tree_side] += 1
                tree_side = 0
            while depth > 0 and open_nodes[depth - 1] <= y:
                depth -= 1
                side |= open_sides[depth]
                split = open_nodes[depth]
                if split == duplications or 0 <= low - first[leaves + split] < width[leaves + split]:
                    continue
                degrees -= 1
                if side == 3:
                    mutual += 1
                else:
                    head[arcs] = split
                    arcs += 1
                    counts[x] += 1
            open_nodes[depth], open_sides[depth] = y, side
            depth += 1
    return head[:arcs], counts, degrees + mutual // 2, complementarity
