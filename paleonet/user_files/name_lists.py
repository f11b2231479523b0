"""Lists of genes as users give them: pasted or in a file, by symbol or identifier, in any case."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from paleonet.errors import PaleonetError, some_of

_SEPARATORS = re.compile(r"[\s,;]+")
_LARGEST_FILE = 1 << 24


@dataclass
class Matches:
    #: Each name once, in the order asked for.
    found: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    ambiguous: dict[str, list[str]] = field(default_factory=dict)

    def warnings(self, place: str) -> list[str]:
        choices = [
            f"{text!r} names several in {place}: choose from {some_of(names)}"
            for text, names in self.ambiguous.items()
        ]
        missing = some_of([*map(repr, self.unmatched)], 20)
        return [f"{place} has nothing called {missing}"] * bool(missing) + choices

    def required(self, place: str, *, hint: str) -> list[str]:
        """Those found. With none, what would have been warnings is an error."""
        if not self.found:
            told = "; ".join(self.warnings(place)) or "the list of names is empty"
            raise PaleonetError(told if self.ambiguous else f"{told}: {hint}")
        return self.found


def match_names(texts: Iterable[str], known: Mapping[str, Sequence[str | None]]) -> Matches:
    """`known` gives each name its label, and then its other identifiers. A text that matches none is a list.

    A name wins over a label and a label over other identifiers, and at each of those the exact case wins.
    """
    index: dict[tuple[int, bool, str], list[str]] = defaultdict(list)
    for name, others in known.items():
        for rank, other in enumerate([name, *others]):
            if other:
                index[min(rank, 2), True, other].append(name)
                index[min(rank, 2), False, other.casefold()].append(name)

    def named(text: str) -> list[str]:
        keys = (
            (rank, exact, text if exact else text.casefold()) for rank in range(3) for exact in (True, False)
        )
        return sorted({*next((index[key] for key in keys if key in index), ())})

    matches = Matches()
    items = (item for text in texts for item in ([text] if named(text) else _SEPARATORS.split(text)))
    for item in dict.fromkeys(filter(None, items)):
        names = named(item) or named(item.strip("\"'[]"))
        if len(names) > 1:
            matches.ambiguous[item] = names
        else:
            (matches.found if names else matches.unmatched).append(names[0] if names else item)
    matches.found = list(dict.fromkeys(matches.found))
    return matches


def several(value: Any) -> list[Any]:
    """One value stands for a list of one."""
    return [value] if isinstance(value, str | int | os.PathLike) else list(value)


def with_files(values: Iterable[str | os.PathLike[str]]) -> list[str]:
    """A path, or `@FILE`, stands for the file's lines. Never call this on what a dashboard's visitor sent."""
    texts = []
    for value in values:
        if not (isinstance(value, os.PathLike) or str(value).startswith("@")):
            texts.append(str(value))
            continue
        path = Path(value[1:] if isinstance(value, str) else value)
        try:
            with path.open("rb") as file:
                content = file.read(_LARGEST_FILE + 1)
            text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        except OSError as error:
            raise PaleonetError(f"cannot read the list {path}: {error.strerror}") from error
        except UnicodeError:
            text = "\0"
        if "\0" in text or len(content) > _LARGEST_FILE:
            raise PaleonetError(f"{path} is not a list of names: save it as UTF-8 text, with one name a line")
        texts += [line.strip() for line in text.splitlines() if not line.startswith("#")] or [""]
    return texts
