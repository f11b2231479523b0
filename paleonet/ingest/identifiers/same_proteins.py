"""Which proteins of a species' screens are one protein under several names."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations

from paleonet.engine.phylogeny.tree import Tree
from paleonet.ingest.identifiers.accessions import bare, is_accession, is_locus, is_uniprot
from paleonet.ingest.identifiers.leaf_labels import forms
from paleonet.ingest.identifiers.map_index import MapIndex, mapped_names
from paleonet.ingest.identifiers.symbols import without_synonyms

#: A name that more proteins than this share tells nothing, and would make too many pairs to try.
_MOST_HOLDERS = 50

#: The proteins of a screen, each with its other identifiers.
Identifiers = Mapping[str, Sequence[str]]
Pair = tuple[str, str]


def common_names(
    screens: Sequence[Identifiers], *, maps: Sequence[MapIndex] = (), trees: Iterable[Tree]
) -> dict[str, str]:
    """The name in the union of each protein that a screen names otherwise.

    Only one-to-one matches count, so no two proteins of one screen become one. The name is the one that most
    screens use, then the largest screen's, then the first in the alphabet: neither the screens' order nor
    their own names matter.
    """
    within: defaultdict[str, set[int]] = defaultdict(set)
    stated: defaultdict[str, set[str]] = defaultdict(set)
    for number, screen in enumerate(screens):
        for protein, others in screen.items():
            within[protein].add(number)
            stated[protein].update(map(bare, (protein, *without_synonyms(others))))
    lacking = {protein: names for protein, names in stated.items() if len(within[protein]) < len(screens)}
    if not lacking:
        return {}

    groups = {protein: {protein} for protein in lacking}

    def screens_of(protein: str) -> set[int]:
        return {number for name in groups[protein] for number in within[name]}

    for candidates in _candidates(lacking, [*maps, _leaf_map(trees)]):
        pairs = sorted((a, b) for a, b in candidates if screens_of(a).isdisjoint(screens_of(b)))
        rivals = Counter((a, number) for a, b in pairs for number in within[b])
        torn = {(a, b) for a, b in pairs if any(rivals[a, number] > 1 for number in within[b])}
        for a, b in pairs:
            if torn.isdisjoint([(a, b), (b, a)]) and screens_of(a).isdisjoint(screens_of(b)):
                joined = groups[a] | groups[b]
                groups |= dict.fromkeys(joined, joined)

    def precedence(name: str) -> tuple[int, int, str]:
        return -len(within[name]), -max(len(screens[number]) for number in within[name]), name

    chosen = ((protein, min(groups[protein], key=precedence)) for protein in sorted(groups))
    return {protein: name for protein, name in chosen if name != protein}


def pooled_identifiers(screens: Sequence[Identifiers], renamed: Mapping[str, str]) -> dict[str, list[str]]:
    """The other identifiers of each protein of the union, as if one file had given them all."""
    proper: defaultdict[str, set[str]] = defaultdict(set)
    synonyms: defaultdict[str, set[str]] = defaultdict(set)
    for screen in screens:
        for protein, others in screen.items():
            proper[name := renamed.get(protein, protein)].update([protein, *without_synonyms(others)])
            synonyms[name].update(others)
    taken = set[str]().union(*proper.values())
    return {name: [*sorted(own - {name}), *sorted(synonyms[name] - taken)] for name, own in proper.items()}


def _candidates(stated: Mapping[str, set[str]], maps: Sequence[MapIndex]) -> list[set[Pair]]:
    """Pairs of proteins, each both ways round, from the surest kind of match to the least sure."""
    own = {protein: {bare(protein)} for protein in stated}
    known = {
        protein: names.union(map(bare, mapped_names(maps, [protein, *filter(_kind, names)])))
        for protein, names in stated.items()
    }
    accessions = {protein: set(filter(_kind, names)) for protein, names in known.items()}
    by_other_names = (
        {(a, b) for a, b in _sharing(known) if own[a] <= known[b] or own[b] <= known[a]},
        _sharing(accessions),
        # A symbol counts where the files state it, so that a map of symbols alone changes nothing.
        _sharing(stated),
    )
    # A database gives two names to two things, even if they have one gene or one sequence.
    return [
        _sharing(own),
        *({(a, b) for a, b in pairs if not _kind(a) or _kind(a) != _kind(b)} for pairs in by_other_names),
    ]


def _sharing(names: Mapping[str, set[str]]) -> set[Pair]:
    holders = defaultdict(list)
    for protein, own in names.items():
        for name in own:
            holders[name].append(protein)
    return {pair for own in holders.values() if len(own) <= _MOST_HOLDERS for pair in permutations(own, 2)}


def _kind(name: str) -> str:
    """The database that gave out the name, as far as its shape tells. A symbol has none."""
    name = bare(name)
    if not (name.isdigit() or is_accession(name)):
        return ""
    return "UniProt" if is_uniprot(name) else "locus" if is_locus(name) else re.sub(r"\d+", "0", name)


def _leaf_map(trees: Iterable[Tree]) -> MapIndex:
    """The names of one leaf are those of one protein."""
    names = (
        (*forms(tree.label[leaf]), *tree.aliases.get(leaf, ()), tree.symbols.get(leaf, ""))
        for tree in trees
        for leaf in tree.leaves()
    )
    groups = (tuple(filter(None, own)) for own in names)
    return MapIndex([group for group in groups if len(group) > 1])
