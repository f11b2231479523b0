"""Telling a gene symbol from the other names of a gene, where no file has said which it is."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from paleonet.ingest.identifiers.accessions import is_accession, is_locus

_SYMBOL = re.compile(r"(?!.*\d{5})(?:[^\W\d_][\w.,'()@/-]{0,19}|\d[\d-]*[A-Za-z]{2}[\w-]{0,15})")
#: UniProt's entry names, and the structures of the Protein Data Bank.
_LOOKALIKE = re.compile(r"(?i)[a-z\d]{1,10}_[a-z\d]{3,5}|\d[a-z\d]{3}")


def looks_like_symbol(name: str) -> bool:
    return bool(_SYMBOL.fullmatch(name)) and not (is_accession(name) or _LOOKALIKE.fullmatch(name))


def guess_symbol(names: Iterable[str]) -> str:
    """The only name that looks like a symbol, or the one that UniProt's entry name repeats; else ""."""
    names = list(names)
    if not (likely := list(filter(looks_like_symbol, names))):
        return ""
    # Of two spellings, the capitals come first, and stay.
    found = {name.casefold(): name for name in sorted(likely, reverse=True)}
    if len(found) > 1:
        entries = {name.partition("_")[0].casefold() for name in names if "_" in name}
        found = {key: name for key, name in found.items() if key in entries}
    return found.popitem()[1] if len(found) == 1 else ""


def without_synonyms(identifiers: Sequence[str]) -> Sequence[str]:
    """A network's proper identifiers are in order, and its synonyms start again from the top."""
    breaks = (place for place, (a, b) in enumerate(pairwise(identifiers), 1) if b < a)
    return identifiers[: next(breaks, None)]


def locus_name(names: Iterable[str]) -> str:
    """The only systematic name, such as YOR385W, by which a gene without a symbol is known; else ""."""
    found = set(filter(is_locus, names))
    return found.pop() if len(found) == 1 else ""
