"""Labels are for reading, and may repeat: `FUS3`, `FUS3/KSS1` for their ancestor, `RPT*(6)` for more."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

_LONGEST = 24
#: A large group's label is made from an even sample of its members, which keeps deep trees linear.
_SAMPLE = 256
_STEM = re.compile(r"[^\W\d_]{2,}(?=-?\d)")
#: Systematic names and accessions say less than symbols do.
_SYSTEMATIC = re.compile(r"\d{3}[^\d]|\d{4}|\d\.\d")
_NUMBER = re.compile(r"\d+")


class Members(NamedTuple):
    """The proteins below a node: how many, and the symbols of all or a sample."""

    size: int
    symbols: Sequence[str]


def joined(parts: Iterable[Members]) -> Members:
    parts = [part for part in parts if part.size]
    if len(parts) == 1 and len(parts[0].symbols) <= _SAMPLE:
        return parts[0]
    symbols = sorted(symbol for part in parts for symbol in part.symbols)
    return Members(sum(part.size for part in parts), symbols[:: 1 + (len(symbols) > _SAMPLE)])


def group_label(members: Members) -> str:
    """Up to three symbols; or the stem that most share and the count; or two and how many more there are."""
    if members.size == 1:
        return members.symbols[0]
    read = {symbol: _reading(symbol) for symbol in members.symbols}
    stem_of = {symbol: stem for symbol, (_, stem, _) in read.items() if stem}
    stems = Counter(stem_of.values())

    def rank(symbol: str) -> tuple[bool, int, str]:
        is_systematic, stem, place = read[symbol]
        return is_systematic, -stems[stem] if members.size > 3 else 0, place

    symbols = sorted(read, key=rank)
    if members.size == 2 or (members.size == 3 and len("/".join(symbols)) <= _LONGEST):
        return "/".join(symbols)
    stem = stem_of.get(symbols[0], "")
    if 2 * stems[stem] > len(symbols):
        return f"{stem}*({members.size})"
    other = [symbol for symbol in symbols[1:] if not stem or stem_of.get(symbol) != stem] or symbols[1:]
    shown = [symbols[0], *other[:1]]
    shown = shown if len("/".join(shown)) < _LONGEST - 3 else shown[:1]
    return f"{'/'.join(shown)}+{members.size - len(shown)}"


@lru_cache(2**16)
def _reading(symbol: str) -> tuple[bool, str, str]:
    """Whether it is systematic; else its stem, if any; and what it sorts by, which puts 2 before 10."""
    is_systematic, stem = bool(_SYSTEMATIC.search(symbol)), _STEM.match(symbol)
    place = _NUMBER.sub(lambda number: number[0].zfill(9), symbol.lower())
    return is_systematic, stem[0] if stem and not is_systematic else "", place


def forest_labels(symbols: Sequence[str], children: Iterable[Sequence[int]]) -> list[str]:
    """Per node of a forest whose leaves come first, and whose children come before their parents."""
    members = [Members(1, [symbol]) for symbol in symbols]
    for pair in children:
        members.append(joined(members[child] for child in pair))
    return list(map(group_label, members))
