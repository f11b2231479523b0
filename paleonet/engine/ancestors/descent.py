"""The line of ancestors of each living protein and interaction."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.phylogeny.genealogy import GENE, Genealogy
from paleonet.engine.phylogeny.tree import Species


@dataclass(frozen=True, eq=False)
class Descent:
    """Of one network. Columns follow its `ancestors`."""

    #: From the root down to the species' parent.
    ancestors: tuple[str, ...]
    proteins: tuple[str, ...]
    #: Per protein and ancestor: its gene's position in that ancestor's network, or -1 if none is attested.
    genes: Ints
    #: The interactions, as rows `a <= b`.
    pairs: Ints
    #: Per pair: the probability of its ancestral pair in each ancestor, and last its own today.
    #: All NaN if one of its proteins is in no tree.
    probability: Floats

    def ages(self) -> tuple[Ints, Floats]:
        """Per pair: the oldest ancestor that more likely than not had it, and that probability.

        With none, it is one past the last ancestor, for the species itself, where the pair was observed.
        """
        observed = np.column_stack([self.probability[:, :-1], np.ones(len(self.pairs))])
        oldest = (observed > 0.5).argmax(axis=1)
        return oldest, observed[np.arange(len(oldest)), oldest]

    def verdicts(self) -> list[str]:
        """Per pair: `ancient`, `young`, `uncertain` or `undated`."""
        ancient = self.ages()[0] < len(self.ancestors)
        return np.select(
            [np.isnan(self.probability[:, 0]), ancient], ["undated", "ancient"], "uncertain"
        ).tolist()


class Lines:
    """A network's proteins and reported pairs, traced upwards. `leaf` has each protein's node, or -1."""

    def __init__(
        self, living: Species, pairs: Ints, ancestors: tuple[str, ...], above: Mapping[str, Ints], leaf: Ints
    ) -> None:
        self._ancestors, self._proteins, self._pairs = ancestors, living.network.proteins, pairs
        #: Per protein: its gene in each ancestor, and last its own node.
        self.nodes = np.column_stack([*(above[name][leaf] for name in ancestors), leaf])
        self._placed = (leaf[pairs] >= 0).all(axis=1)
        #: The same for the two proteins of each pair that is in the trees.
        self.first, self.second = self.nodes[pairs[self._placed].T]

    def descent(self, probability: Floats, *, existed: Floats, position: Ints) -> Descent:
        """From the probabilities of `first` with `second`, given that they existed; and per node."""
        found = np.full((len(self._pairs), self.nodes.shape[1]), np.nan)
        both = existed[self.first] * np.where(self.first == self.second, 1, existed[self.second])
        found[self._placed] = probability * both
        return Descent(self._ancestors, self._proteins, position[self.nodes[:, :-1]], self._pairs, found)


def presence(genealogy: Genealogy) -> Floats:
    """Per node: the probability that its gene existed, which is 1 where a tree attests it.

    A family that the trees confine to one branch is young, or else was lost or not recognised in the others.
    Each step back takes the share, among all genes seen in that branch alone, that trees show to be older.
    """
    parent, place, attested = genealogy.parent, genealogy.place, genealogy.attested
    implied = [
        kind == GENE and name.endswith("@" + genealogy.places[at])
        for kind, name, at in zip(genealogy.kind, genealogy.name, place, strict=True)
    ]
    below = [node for node, above in enumerate(parent) if above >= 0 and implied[above]]
    counts = Counter((place[node], attested[parent[node]]) for node in below)
    chance = np.ones(len(parent))
    for node in reversed(below):
        if not attested[parent[node]]:
            old, young = counts[place[node], True], counts[place[node], False]
            # An ancestor's network leaves these genes out, so they are never made more likely than not.
            chance[parent[node]] = chance[node] * min((old + 1) / (old + young + 2), 0.5)
    return chance
