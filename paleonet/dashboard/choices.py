"""What a view says of the names that a visitor gave, with a link for each thing that one may mean."""

from collections.abc import Callable
from typing import Any

from dash import html

from paleonet.errors import some_of
from paleonet.figures.web.cards import attributes, notice
from paleonet.reading.names import Matches, Names

_CHOICES = 12


def name_notices(names: Names, matches: Matches, target: Callable[[str], str], *, nothing: str) -> list[Any]:
    """`target` makes the link that chooses a key. `nothing` opens what is unmatched."""
    missing = some_of([f"“{text}”" for text in matches.unmatched], 30)
    told = [notice(f"{text}.") for text in [f"{nothing} {missing}"] * bool(missing) + matches.notes]
    parts: list[Any] = []
    for text, (taken, left) in list(matches.several.items())[:_CHOICES]:
        if taken:
            parts.append(f"“{text}” {names.taken_as(taken)}." + " It may also mean: " * bool(left))
        else:
            parts.append(f"“{text}” is left out, as it may mean: ")
        for place, key in enumerate(left[:_CHOICES]):
            link = html.A(names.described(key), href=target(key), **attributes(keep="threshold labels"))
            parts += [*[" · "] * bool(place), link]
        parts += [*[f" and {len(left) - _CHOICES:,} more"] * (len(left) > _CHOICES), html.Br()]
    if more := list(matches.several)[_CHOICES:]:
        parts.append(f"These fit several too: {some_of(more, 30)}.")
    return told + [html.P(parts, className="notice warning", role="alert")] * bool(parts)
