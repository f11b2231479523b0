"""The fitted chain's pass over the pair trees, which collects each ancestor's pairs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paleonet.engine.ancestors.family_pairs import FamilyPairs
from paleonet.engine.ancestors.genes import among, key_pairs, pair_keys
from paleonet.engine.ancestors.pair_chain import Chain, posteriors
from paleonet.engine.ancestors.pair_trees import PairTrees
from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.phylogeny.genealogy import GENE
from paleonet.progress import Progress

#: With no least probability, an ancestor keeps this many pairs beside those behind a living interaction: when
#: all pairs are computed, and when not. It always keeps those that are more likely than not.
MOST_PAIRS, MOST_OF_MANY = 150_000, 20_000


class Pairs(NamedTuple):
    keys: Ints
    probability: Floats

    def part(self, rows: np.ndarray) -> "Pairs":
        return Pairs(self.keys[rows], self.probability[rows])

    def at(self, keys: Ints) -> Floats:
        """Of sorted pairs. One that is not among them has 0."""
        return np.append(self.probability, 0)[np.searchsorted(self.keys, keys)] * among(keys, self.keys)


def _joined(parts: Sequence[Pairs]) -> Pairs:
    return Pairs._make(map(np.concatenate, zip(*parts, strict=True)))


def collect(
    families: FamilyPairs, chain: Chain, places: Sequence[int], *, least: float | None, progress: Progress
) -> tuple[Pairs, list[tuple[Pairs, float]]]:
    """The pairs behind a living interaction, sorted, that one included; and for each of these places its
    pairs of attested genes, with the least probability that any other pair needed to be among them.

    Trees are grown batch by batch, so that memory follows a batch.
    """
    genes, most = families.genes, MOST_PAIRS if families.exhaustive else MOST_OF_MANY
    place = np.where((genes.kind == GENE) & genes.attested & np.isin(genes.place, places), genes.place, -1)
    # The last floor is for the nodes that are not listed. A batch may see an older one, which is only lower.
    floors = np.append(np.full(genes.place.max() + 1, least or 0.0), np.inf)

    def infer(trees: PairTrees) -> tuple[Pairs, Pairs]:
        found, behind = posteriors(trees, chain, families.seen)
        rows = np.flatnonzero(behind | (found >= floors[place[trees.x]]))
        ends, behind = np.column_stack([trees.x[rows], trees.y[rows]]), behind[rows]
        pairs = Pairs(pair_keys(ends), found[rows])
        of_genes = (genes.kind[ends] == GENE).all(axis=1)
        return pairs.part(behind & of_genes), pairs.part(~behind & (place[ends] >= 0).all(axis=1))

    def in_place(pairs: Pairs, here: int, floor: float) -> Pairs:
        ends = place[key_pairs(pairs.keys)]
        return pairs.part((ends == here).all(axis=1) & (pairs.probability >= floor))

    def trimmed(parts: Sequence[Pairs]) -> Pairs:
        pairs = _joined(parts)
        where = place[pairs.keys >> 32]
        for here in places if least is None else ():
            if len(values := pairs.probability[where == here]) > most:
                cut = min(np.partition(values, -most - 1)[-most - 1], 0.5)
                floors[here] = max(floors[here], np.nextafter(cut, 2))
        return pairs.part(pairs.probability >= floors[where])

    linked, needed, others = key_pairs(families.linked), list[Pairs](), list[Pairs]()
    for rows, (behind, more) in families.map_trees(infer, linked, wanted=families.tested | (place >= 0)):
        progress("Inferring ancestral interactions", rows.start, len(linked))
        needed.append(behind)
        others.append(more)
        if sum(len(part.keys) for part in others[1:]) > len(others[0].keys):
            others = [trimmed(others)]
    behind, rest = _joined(needed), trimmed(others)
    listed = [_joined([in_place(behind, here, least or 0), in_place(rest, here, 0)]) for here in places]
    return behind.part(np.argsort(behind.keys)), list(zip(listed, floors[list(places)].tolist(), strict=True))
