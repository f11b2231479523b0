"""Every protein that a leaf could be, and how close each match is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from paleonet.engine.phylogeny.tree import Tree
from paleonet.ingest.identifiers.accessions import bare, is_accession
from paleonet.ingest.identifiers.leaf_labels import forms, splits
from paleonet.ingest.identifiers.species_names import identity

#: A tree's position in the list of trees, and a node of it.
Leaf = tuple[int, int]

# How far an identifier is from a protein's or a leaf's own name. The distances of the two sides add up,
# and each is more than twice the one before.
_OWN, _OTHER, _REDUCED, _MAPPED = 0, 1, 3, 9


class Match(NamedTuple):
    distance: int
    #: The identifier's place among the protein's, where synonyms come last.
    place: int
    protein: str
    leaf: Leaf


class ProteinIndex:
    def __init__(self, identifiers: Mapping[str, Sequence[str]], groups: Iterable[Sequence[str]]) -> None:
        #: Identifier -> protein -> distance and place.
        self._proteins: defaultdict[str, dict[str, tuple[int, int]]] = defaultdict(dict)
        for protein, others in identifiers.items():
            self._enter(protein, protein, distance=_OWN)
            for place, name in enumerate(others):
                self._enter(name, protein, distance=_OTHER, place=place)
        mapped = [(group, self._members(group)) for group in groups]
        self._enter_groups(mapped)
        # One more step leads from one map into another, but only through an accession of a single protein.
        # Chains through symbols and shared names would merge whole families.
        rest = [
            (group, [n for n in group if len(self._proteins.get(n, ())) == 1])
            for group, own in mapped
            if not own
        ]
        onward = [
            (group, self._members([n for n in known if is_accession(n) or n.isdigit()]))
            for group, known in rest
            if known
        ]
        self._enter_groups(
            [(group, dict.fromkeys(own, 2 * _MAPPED)) for group, own in onward if len(own) == 1]
        )

    def _enter_groups(self, mapped: list[tuple[Sequence[str], dict[str, int]]]) -> None:
        for group, proteins in mapped:
            for protein, distance in proteins.items():
                for name in group:
                    self._enter(name, protein, distance=_MAPPED + distance)

    def matches(self, tree: Tree, leaf: Leaf) -> Iterator[Match]:
        label, species = tree.label[node := leaf[1]], tree.species[node]
        yield from self._lookup(label, leaf, distance=_OWN)
        for name in tree.aliases.get(node, ()):
            yield from self._lookup(name, leaf, distance=_OTHER)
        if node in tree.symbols:
            yield from self._lookup(tree.symbols[node], leaf, distance=_OTHER)
        for affix, gene in splits(label) if species else ():
            if _same(affix, species):
                yield from self._lookup(gene, leaf, distance=_OTHER)

    def matches_without_affix(self, tree: Tree, leaf: Leaf) -> Iterator[tuple[str, Match]]:
        """The matches of each part of the label, with the rest of it, which would be the species."""
        for affix, gene in splits(tree.label[leaf[1]]):
            for match in self._lookup(gene, leaf, distance=_REDUCED):
                yield affix, match

    def _lookup(self, name: str, leaf: Leaf, *, distance: int) -> Iterator[Match]:
        for form in forms(name):
            if proteins := self._proteins.get(form):
                own = distance if form == name else distance + _REDUCED
                for protein, (other, place) in proteins.items():
                    yield Match(own + other, place, protein, leaf)

    def _members(self, group: Sequence[str]) -> dict[str, int]:
        """The proteins that the group names, each with the distance of the closest of its names."""
        members: dict[str, int] = {}
        for name in group:
            for form, extra in ((name, 0), (bare(name), _REDUCED)):
                for protein, (distance, _) in self._proteins.get(form, {}).items():
                    members[protein] = min(distance + extra, members.get(protein, _MAPPED))
        return members

    def _enter(self, name: str, protein: str, *, distance: int, place: int = 0) -> None:
        for form in (name,) if (reduced := bare(name)) == name else (name, reduced):
            known, rank = self._proteins[form], (distance + _REDUCED * (form != name), place)
            known[protein] = min(rank, known[protein]) if protein in known else rank


def _same(affix: str, species: str) -> bool:
    return identity(affix) == identity(species)
