"""The one rule for what a name means.

An exact match in case comes first, then one in the species in view, and a name or symbol before another
identifier. What still fits several genes means them all if they are orthologs, and else is asked about.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING

from paleonet.errors import PaleonetError, some_of

if TYPE_CHECKING:
    from paleonet.reading.elsewhere import Elsewhere

#: A living protein, with its species first.
Living = tuple[str, str]
#: By key: a label, and then other identifiers.
Known = Mapping[str, Sequence[str]]

_SEPARATORS = re.compile(r"[\s,;]+")
_KEY, _NAME, _LABEL, _OTHER = range(4)
_MOST_TOLD = 12


def unique_name(living: Living) -> str:
    """The key of a protein among those of several species."""
    return f"{living[1]}@{living[0]}"


@dataclass
class Matches:
    #: Each key once, in the order asked for.
    found: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    #: The texts that fit several: the keys taken, which are none if it must be asked, and those left.
    several: dict[str, tuple[list[str], list[str]]] = field(default_factory=dict)
    #: Why some that exist give no answer.
    notes: list[str] = field(default_factory=list)


@dataclass(eq=False)
class Names:
    known: Known
    #: What messages call the whole.
    place: str
    elsewhere: Elsewhere | None = None
    #: The keys that are a `unique_name`.
    living: Mapping[str, Living] = field(default_factory=dict)
    are_orthologs: Callable[[str, str], bool] | None = None

    def match(self, texts: Iterable[str], in_view: Callable[[str], bool] = bool) -> Matches:
        """A line that matches nothing is a list, or a comment. A key among them settles what may mean it."""
        items = []
        for line in (line.strip() for text in texts for line in text.splitlines()):
            if line.casefold() in self._index:
                items.append(line)
            elif not line.startswith("#"):
                items += _SEPARATORS.split(line)
        matches, given = Matches(), dict.fromkeys(filter(None, items))
        for item in given:
            text = item if item.casefold() in self._index else item.strip("\"'[]")
            names = self if text.casefold() in self._index else self._wider
            taken, left = names._meanings(text, in_view)
            if not (taken or left):
                matches.unmatched.append(item)
            elif not any(key in given for key in left):
                matches.found += taken
                if left or len(taken) > 1:
                    matches.several[item] = taken, left
        matches.found = list(dict.fromkeys(matches.found))
        if matches.unmatched and self.elsewhere:
            in_trees = self.elsewhere.only_in_trees(matches.unmatched)
            matches.unmatched = [text for text in matches.unmatched if text not in in_trees]
            if genes := [f"{text} ({where})" for text, where in in_trees.items()]:
                matches.notes.append(f"in a gene tree, but in no network: {some_of(genes, 20)}")
        return matches

    def find(
        self, texts: Iterable[str], warnings: list[str], in_view: Callable[[str], bool] = bool
    ) -> list[str]:
        """The keys. With none, what would have been warnings is an error."""
        matches = self.match(texts, in_view)
        told = [self._told(text, *keys) for text, keys in matches.several.items()]
        if more := [*matches.several][_MOST_TOLD:]:
            told[_MOST_TOLD:] = [f"these fit several too: {some_of(more, 20)}"]
        told += matches.notes
        if matches.unmatched:
            told.append(f"{self.place} has nothing called {some_of([*map(repr, matches.unmatched)], 20)}")
        if not matches.found:
            examples = ", ".join([own[0] or key for key, own in self.known.items() if own][:3])
            hint = f": it has names like {examples}" * bool(matches.unmatched or not told)
            raise PaleonetError(("; ".join(told) or "the list of names is empty") + hint)
        warnings += told
        return matches.found

    def one(self, text: str, warnings: list[str], in_view: Callable[[str], bool] = bool) -> list[str]:
        """As `find`, where a list will not do: one key, or those of orthologs."""
        found = self.find([text], warnings, in_view)
        if text.strip().casefold() not in self._index and _SEPARATORS.search(text.strip()):
            raise PaleonetError(f"{text!r} is a list: give one name here")
        return found

    def search(self, text: str, in_view: Callable[[str], bool] = bool) -> dict[str, str]:
        """The keys with an identifier that holds the text in any case, the closest first, each with that."""
        wanted = (text := text.strip()).casefold()
        ranked = sorted(
            (not folded.startswith(wanted), len(folded), own != text, not in_view(key), rank, key, own)
            for folded, owners in self._index.items()
            if wanted and wanted in folded
            for key, own, rank in owners
            if rank != _KEY or key not in self.living
        )
        found: dict[str, str] = {}
        for *_, key, identifier in ranked:
            found.setdefault(key, identifier)
        return self._wider.search(text, in_view) if wanted and self.elsewhere and not found else found

    def label(self, key: str) -> str:
        return next(iter(self.known[key]), None) or key

    def described(self, key: str) -> str:
        """As in `FUS3 (P16892) of yeast`."""
        species, name = self.living.get(key, ("", key))
        label = self.label(key)
        return label + f" ({name})" * (name != label) + f" of {species}" * bool(species)

    @cached_property
    def _index(self) -> dict[str, list[tuple[str, str, int]]]:
        index = defaultdict(list)
        for key, others in self.known.items():
            for rank, own in enumerate([key, self.living[key][1] if key in self.living else None, *others]):
                if own:
                    index[own.casefold()].append((key, own, min(rank, _OTHER)))
        return dict(index)

    @cached_property
    def _wider(self) -> Names:
        """The id maps are large, so they are read only for a text that nothing else knows."""
        if not self.elsewhere:
            return self
        return replace(self, known=self.elsewhere.widened(self.known, self.living), elsewhere=None)

    def _meanings(self, text: str, in_view: Callable[[str], bool]) -> tuple[list[str], list[str]]:
        """The keys to take, and the others that the text may well mean."""
        if text in self.known:
            return [text], []
        fits: dict[str, tuple[bool, bool, bool, int]] = {}
        for key, own, rank in self._index.get(text.casefold(), ()):
            fit = own != text, not in_view(key), rank == _OTHER, rank
            fits[key] = min(fit, fits.get(key, fit))
        if not fits:
            return [], []
        species = {key: self.living.get(key, ("",))[0] for key in sorted(fits)}
        first = min(fits.values())[:3]
        # Within a species a name comes before a label. Between species nothing does.
        tops = {species[key]: fits[key] for key in sorted(fits, key=fits.__getitem__, reverse=True)}
        best = [key for key, own in species.items() if fits[key] == tops[own] and fits[key][:3] == first]
        if not all(self.are_orthologs and self.are_orthologs(*pair) for pair in combinations(best, 2)):
            return [], best
        taken = {species[key] for key in best}
        rivals = (key for key in species if key not in best and not fits[key][2])
        return best, [key for key in rivals if first[2] or species[key] not in taken]

    def _told(self, text: str, taken: Sequence[str], left: Sequence[str]) -> str:
        choices = some_of([key + f" ({self.label(key)})" * (self.label(key) != key) for key in left])
        if not taken:
            return f"{text!r} names several in {self.place}: choose from {choices}"
        return f"{text!r} {self.taken_as(taken)}" + f"; it may also mean {choices}" * bool(left)

    def taken_as(self, keys: Sequence[str]) -> str:
        orthologs = "the orthologs " * (len(keys) > 1)
        return f"is taken as {orthologs}{some_of([*map(self.described, keys)])}"
