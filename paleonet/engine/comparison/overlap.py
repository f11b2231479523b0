"""Two histories at a common ancestor, in the same gene names.

Under DMC two lineages are adjacent exactly when some of their living descendants are, so a history's
network at an ancestor follows from the genes that the ancestor had, whatever the order of duplications.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.core.history import History
from paleonet.engine.phylogeny.genealogy import Genealogy
from paleonet.engine.phylogeny.reconcile import Reconciliation
from paleonet.engine.phylogeny.tree import Species

Row = dict[str, Any]
CONSERVED, SPECIFIC, NOT_ASSESSABLE = STATUSES = ("conserved", "specific", "not_assessable")


class Side(NamedTuple):
    """One history's network at an ancestor."""

    history: str
    #: Gene -> the history's name for its lineage.
    lineages: dict[str, str]
    families: dict[str, str]
    #: Each as two genes in sorted order.
    interactions: set[tuple[str, str]]


@dataclass(frozen=True, eq=False)
class SideBySide:
    ancestor: str
    first: Side
    second: Side

    @property
    def shared(self) -> set[str]:
        """The genes with descendants in both networks."""
        return self.first.lineages.keys() & self.second.lineages.keys()

    def interactions(self, *, unassessed: bool = True) -> list[Row]:
        """Conserved, then specific, then those that one side cannot assess because it lacks a gene."""
        first, second, shared = self.first, self.second, self.shared
        families = first.families | second.families
        rows: dict[str, list[Row]] = {status: [] for status in STATUSES}
        sides = [first.interactions, second.interactions] if unassessed else self._assessable()
        for pair in sorted(sides[0] | sides[1]):
            a, b = pair
            in_first, in_second = pair in first.interactions, pair in second.interactions
            status = CONSERVED if in_first and in_second else SPECIFIC
            status = status if a in shared and b in shared else NOT_ASSESSABLE
            rows[status].append(
                {
                    **self._key(),
                    "a": a,
                    "b": b,
                    "status": status,
                    "in_first": in_first,
                    "in_second": in_second,
                    "family_a": families[a],
                    "family_b": families[b],
                    "first_a": first.lineages.get(a),
                    "first_b": first.lineages.get(b),
                    "second_a": second.lineages.get(a),
                    "second_b": second.lineages.get(b),
                }
            )
        return [row for status in STATUSES for row in rows[status]]

    def overlap(self) -> Row:
        number = {gene: i for i, gene in enumerate(sorted(self.shared))}
        first, second = self._assessable()
        expected = expected_overlap(
            *(np.array([(number[a], number[b]) for a, b in sorted(side)], int) for side in (first, second))
        )
        conserved = len(first & second)
        return {
            **self._key(),
            "shared_genes": len(number),
            "conserved": conserved,
            "first_only": len(first) - conserved,
            "second_only": len(second) - conserved,
            "not_assessable": len(self.first.interactions - first) + len(self.second.interactions - second),
            "expected": expected,
            "enrichment": conserved / expected if expected else None,
        }

    def rewired(self) -> list[Row]:
        """Per family, the assessable interactions of its genes; the most that differ come first."""
        first, second = self._assessable()
        family_of = self.first.families
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        kinds = {"conserved": first & second, "first_only": first - second, "second_only": second - first}
        for kind, pairs in kinds.items():
            for a, b in pairs:
                for family in {family_of[a], family_of[b]}:
                    counts[family][kind] += 1
        genes = Counter(family_of[gene] for gene in self.shared)
        rows = [
            {
                **self._key(),
                "family": family,
                "shared_genes": genes[family],
                **{kind: count[kind] for kind in kinds},
                "rewired": count.total() - count["conserved"],
                "fraction": 1 - count["conserved"] / count.total(),
            }
            for family, count in counts.items()
        ]
        return sorted(rows, key=lambda row: (-row["rewired"], -row["fraction"], row["family"]))

    def _key(self) -> Row:
        return {"first": self.first.history, "second": self.second.history, "ancestor": self.ancestor}

    def _assessable(self) -> list[set[tuple[str, str]]]:
        shared = self.shared
        return [set(filter(shared.issuperset, side.interactions)) for side in (self.first, self.second)]


def common_ancestors(reconciliation: Reconciliation, *species: Species) -> list[str]:
    """From the last one back to the root. Empty for one species, or one that is not in the species tree."""
    paths = [reconciliation.taxonomy.path.get(living.tag, ()) for living in species]
    if len(set(paths)) < 2:
        return []
    return [names[0] for names in zip(*paths, strict=False) if len(set(names)) == 1][::-1]


def side_at(history: History, genealogy: Genealogy, *, name: str, network: int, ancestor: str) -> Side:
    """A protein that the trees do not place is a gene of its own, named `protein@history`."""
    forest = history.forest
    placed = genealogy.ancestral_genes(ancestor, network=network)
    of_leaf, families = [], {}
    for protein, family in zip(history.network.proteins, forest.families, strict=False):
        node = placed.get(protein)
        of_leaf.append(f"{protein}@{name}" if node is None else genealogy.name[node])
        families[of_leaf[-1]] = family if node is None else genealogy.family[node]
    gene: list[str | None] = [*of_leaf]
    for left, right in forest.children.tolist():
        gene.append(gene[left] if gene[left] == gene[right] else None)
    # Parents come later, so each gene keeps its oldest lineage.
    lineages = {own: lineage for own, lineage in zip(gene, forest.names, strict=True) if own is not None}
    ends = ((of_leaf[a], of_leaf[b]) for a, b in history.network.edges.tolist())
    return Side(name, lineages, families, {(a, b) if a < b else (b, a) for a, b in ends if a != b})


def expected_overlap(first: Ints, second: Ints) -> float:
    """The mean overlap if either network were drawn at random with its own degrees, averaged over the two.

    Degrees matter because an ancestral gene with many descendants is a hub in every species. The random
    network joins i and j with probability wᵢwⱼ / (1 + wᵢwⱼ), with weights that give each gene its degree.
    """
    if not len(first) or not len(second):
        return 0.0
    genes = int(max(first.max(), second.max())) + 1
    total = 0.0
    for fixed, drawn in ((first, second), (second, first)):
        odds = degree_weights(np.bincount(drawn.ravel(), minlength=genes))[fixed].prod(axis=1)
        total += float((odds / (1 + odds)).sum())
    return total / 2


def degree_weights(degrees: Ints) -> Floats:
    """Solve degreeᵢ = Σⱼ wᵢwⱼ / (1 + wᵢwⱼ) by iteration. Genes of one degree share one unknown."""
    degree, group, count = np.unique(degrees, return_inverse=True, return_counts=True)
    partners = count - np.eye(len(count))
    weight = degree / np.sqrt(degrees.sum())
    # A gene joined to all the others has no finite weight, so the rounds are bounded.
    for _ in range(2000):
        reach = (partners * weight / (1 + np.outer(weight, weight))).sum(axis=1)
        if np.abs(weight * reach - degree).max() < 1e-6:
            break
        weight = np.sqrt(weight * degree / reach)
    return weight[group]
