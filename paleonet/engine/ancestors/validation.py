"""How much of an ancestor a witness confirms: a living species that the inference never saw.

The ancestor, the witness and a rule with no model are all reduced to pairs of groups of genes.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import reduce
from itertools import combinations
from math import sqrt
from statistics import median
from typing import NamedTuple

import networkx as nx
import numpy as np

from paleonet.engine.ancestors.inference import AncestralNetwork, infer_ancestors
from paleonet.engine.core.arrays import Bools, Floats
from paleonet.engine.core.network import Network
from paleonet.engine.core.screen import Screen
from paleonet.engine.phylogeny.genealogy import GENE, build_genealogy
from paleonet.engine.phylogeny.reconcile import Reconciliation
from paleonet.engine.phylogeny.tree import Species
from paleonet.errors import PaleonetError
from paleonet.progress import Progress, silent

#: The group of each protein or gene that has one.
Groups = Mapping[str, str]
Scores = Mapping[tuple[str, str], float]
#: Two species are close relatives when this share of their gene families has the same size in both. For
#: human and mouse it is 0.7 to 0.9, by the trees; for the two yeasts 0.6, and for fly and worm 0.4.
CLOSE = 0.7
_TOPS = (5, 10, 25, 50, 100, 250, 1000, 5000)


class Witness:
    """A pair of two different groups can be assessed when the network has proteins of both."""

    def __init__(self, network: Network, groups: Groups) -> None:
        names = network.proteins
        self._pairs = by_group({(names[a], names[b]): 1.0 for a, b in network.edges.tolist()}, groups)
        degrees = np.bincount(network.edges.ravel(), minlength=len(names)).tolist()
        self._ends = max(sum(degrees), 1)
        self._degree: dict[str, int] = {}
        for name, degree in zip(names, degrees, strict=True):
            if name in groups:
                self._degree[groups[name]] = self._degree.get(groups[name], 0) + degree

    def ranking(self, scores: Scores) -> tuple[Floats, Bools]:
        """Of the pairs of groups that can be assessed: each one's score, and whether it is confirmed."""
        pairs = self._assessable(scores)
        return np.array([scores[p] for p in pairs]), np.array([p in self._pairs for p in pairs], bool)

    def shares(self, scores: Scores, tops: Sequence[int]) -> list[float]:
        """The share confirmed in each top. Ties count by their mean, and a missing pair as a miss."""
        return _top_means(*self.ranking(scores), tops)

    def by_chance(self, scores: Scores, tops: Sequence[int]) -> list[float]:
        """The shares to expect if each protein kept its number of partners, and drew them at random.

        An even chance would be too low: hubs and large families lead any ranking, and meet in any network.
        """
        pairs = self._assessable(scores)
        links = np.array([self._degree[a] * self._degree[b] for a, b in pairs]) / self._ends
        return _top_means(np.array([scores[p] for p in pairs]), -np.expm1(-links), tops)

    def _assessable(self, scores: Scores) -> list[tuple[str, str]]:
        return [(a, b) for a, b in scores if a in self._degree and b in self._degree]


def _top_means(score: Floats, values: Floats | Bools, tops: Sequence[int]) -> list[float]:
    _, tie, sizes = np.unique(-score, return_inverse=True, return_counts=True)
    ranked = np.repeat(np.bincount(tie, values) / sizes, sizes)
    return [float(ranked[:top].sum() / top) for top in tops]


def by_group(scores: Scores, groups: Groups) -> Scores:
    """Each sorted pair of two different groups, with the best score between their members."""
    best: dict[tuple[str, str], float] = {}
    for (a, b), score in scores.items():
        if a in groups and b in groups and (first := groups[a]) != (second := groups[b]):
            pair = (first, second) if first < second else (second, first)
            best[pair] = max(best.get(pair, score), score)
    return best


def probabilities(ancestor: AncestralNetwork) -> Scores:
    pairs = ((ancestor.genes[a], ancestor.genes[b]) for a, b in ancestor.pairs.tolist())
    return dict(zip(pairs, ancestor.probability.tolist(), strict=True))


def overlaps(network: Network) -> Scores:
    """Per interaction: (shared partners + 1) / √(degree × degree)."""
    names, edges = network.proteins, network.edges.tolist()
    partners: list[set[int]] = [set() for _ in names]
    for a, b in edges:
        partners[a].add(b)
        partners[b].add(a)
    return {
        (names[a], names[b]): (len(partners[a] & partners[b]) + 1) / sqrt(len(partners[a]) * len(partners[b]))
        for a, b in edges
    }


def rule(each_species: Iterable[Scores], *, power: float = 0.5) -> Scores:
    """The rival with no model: the sum, over the species, of the root of a pair's best overlap."""
    total: dict[tuple[str, str], float] = {}
    for scores in each_species:
        for pair, score in scores.items():
            total[pair] = total.get(pair, 0.0) + score**power
    return total


class HeldOut(NamedTuple):
    species: str
    #: Its close relatives, which were held out with it.
    together: list[str]
    ancestor: str
    #: One share for each of the tops.
    confirmed: list[float]
    rule: list[float]
    chance: list[float]


class Validation(NamedTuple):
    tops: list[int]
    held_out: list[HeldOut]
    warnings: list[str]


def validate(
    reconciliation: Reconciliation,
    species: Sequence[Species],
    *,
    screens: Mapping[str, Sequence[Screen]] | None = None,
    only: Collection[str] = (),
    progress: Progress = silent,
) -> Validation:
    """Hold out each species, or `only` these, and score the youngest ancestor that it shares with the rest.

    The groups are orthogroups: each has the descendants of one gene of the species' last common ancestor.
    """
    taxonomy = reconciliation.taxonomy
    placed, warnings = _placed(reconciliation, species, only)
    of_gene, of_protein = _orthogroups(reconciliation, placed)
    progress("Scoring the rule", 0, 0)
    best = {own.name: by_group(overlaps(own.network), of_protein[own.name]) for own in placed}
    witnesses = {own.name: Witness(own.network, of_protein[own.name]) for own in placed}
    groups = relatives(reconciliation, placed)
    rules = [rule(best[own.name] for own in placed if own.name not in names) for names in groups]
    sizes = [
        len(witnesses[name].ranking(rival)[0])
        for names, rival in zip(groups, rules, strict=True)
        for name in names
    ]
    if not any(sizes):
        raise PaleonetError(
            "no species can test the others, as none has orthologs of two proteins that interact in another: "
            "load larger networks, or gene trees that cover more of them"
        )
    tops, held_out = tops_for(median(filter(None, sizes))), []
    for names, rival in zip(groups, rules, strict=True):
        if not (asked := [name for name in names if name in only or not only]):
            continue
        without, rest = f"without {', '.join(names)}", [own for own in placed if own.name not in names]
        try:
            found = infer_ancestors(
                reconciliation,
                rest,
                screens={own.name: screens[own.name] for own in rest if screens and own.name in screens},
                progress=_prefixed(progress, without),
            )
        except PaleonetError as error:
            raise PaleonetError(f"{without}, {error}") from error
        warnings += [f"{without}: {check.message}" for check in found.checks if not check.passed]
        for own in (own for own in placed if own.name in asked):
            shared = [name for name in taxonomy.path[own.tag] if name in found.networks]
            ancestor, witness = (shared or [*found.networks][:1])[-1], witnesses[own.name]
            ours = by_group(probabilities(found.networks[ancestor]), of_gene)
            others = [name for name in names if name != own.name]
            shares = witness.shares(ours, tops), witness.shares(rival, tops), witness.by_chance(ours, tops)
            held_out.append(HeldOut(own.name, others, ancestor, *shares))
    return Validation(tops, sorted(held_out), warnings)


def relatives(reconciliation: Reconciliation, species: Sequence[Species]) -> list[list[str]]:
    """The species' names, in the groups that are held out together. If all are close, each goes alone.

    A close relative has nearly the same network, and often the same experiments, so it would be no test.
    """
    sizes: dict[str, Counter[int]] = {own.tag: Counter() for own in species}
    for family, tree in enumerate(reconciliation.trees):
        for tag in (tree.species[leaf] for leaf in tree.leaves() if tree.species[leaf] in sizes):
            sizes[tag][family] += 1
    close = nx.empty_graph(sizes)
    close.add_edges_from(
        (a, b)
        for a, b in combinations(sizes, 2)
        if len(sizes[a].items() & sizes[b].items()) >= CLOSE * len(sizes[a] | sizes[b])
    )
    parts = [{tag} for tag in sizes] if nx.is_connected(close) else nx.connected_components(close)
    return sorted(sorted(own.name for own in species if own.tag in tags) for tags in parts)


def tops_for(pairs: float) -> list[int]:
    """Up to three, and none beyond half of the rule's pairs: further down, all rankings hold the same."""
    return [top for top in _TOPS if top <= pairs / 2][-3:] or [max(int(pairs / 2), 1)]


def _placed(
    reconciliation: Reconciliation, species: Sequence[Species], only: Collection[str]
) -> tuple[list[Species], list[str]]:
    """The species that the trees can place, and warnings about the rest."""
    if not any(reconciliation.taxonomy.children.values()):
        raise PaleonetError(
            "holding out a species needs a species tree, and the gene trees do not imply one: "
            "give it with `paleonet ingest trees --species-tree`"
        )
    placed, warnings = [], []
    for own in sorted(species, key=lambda own: own.name):
        if own.leaves and own.tag in reconciliation.taxonomy:
            placed.append(own)
            continue
        why = f"the species tree has no {own.tag}" if own.leaves else "none of its proteins is in a gene tree"
        if own.name in only:
            raise PaleonetError(f"{own.name} cannot be held out, as {why}: load trees that have it")
        warnings.append(f"{own.name} is left out: {why}")
    if len({own.tag for own in placed}) < 2:
        needed = "holding out a species needs the networks of two or more that are in the trees: load another"
        raise PaleonetError("; ".join([*warnings, needed]))
    return placed, warnings


def _orthogroups(
    reconciliation: Reconciliation, species: Sequence[Species]
) -> tuple[Groups, dict[str, Groups]]:
    """The group of each ancestral gene, and by species that of each protein."""
    tree = build_genealogy(reconciliation, species)
    root = tree.places.index(reduce(reconciliation.taxonomy.common_ancestor, (own.tag for own in species)))
    of_gene: dict[str, str] = {}
    of_protein: list[dict[str, str]] = [{} for _ in species]
    group: list[str] = []
    for name, parent, kind, place in zip(tree.name, tree.parent, tree.kind, tree.place, strict=True):
        group.append(name if (kind, place) == (GENE, root) else group[parent] if parent >= 0 else "")
        if group[-1] and place >= len(tree.places):
            of_protein[place - len(tree.places)][name] = group[-1]
        elif group[-1] and kind == GENE:
            of_gene[name] = group[-1]
    return of_gene, {own.name: groups for own, groups in zip(species, of_protein, strict=True)}


def _prefixed(progress: Progress, prefix: str) -> Progress:
    return lambda stage, done, total: progress(f"{prefix}: {stage}", done, total)
