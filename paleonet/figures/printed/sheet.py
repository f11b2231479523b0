"""A sheet that is drawn on in points, from its top left corner down, and is as large as what it holds."""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Circle, FancyBboxPatch
from matplotlib.textpath import text_to_path

Points = Sequence[complex] | np.ndarray
INK, FAINT, _CAUTION = "#1b2430", "#5d6875", "#a23b00"
#: Two columns of a journal's page, 180 mm.
PAGE_WIDTH = 510
_MARGIN, _DPI, _MOST_PIXELS = 8, 300, 40_000_000
_LEGEND_TYPE, _SAMPLE_WIDTH = 6.5, 16
#: It comes with Matplotlib. Where a viewer lacks it, the usual substitutes are narrower, and still fit.
_FONT = "DejaVu Sans"
#: Text stays text that an editor can change, and the same figure gives the same bytes.
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "paleonet", "pdf.fonttype": 42, "text.parse_math": False}
_METADATA: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


class Drawing(Figure):
    """Shows itself in a notebook, with or without pyplot."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png", [], dpi=150)


class Key(NamedTuple):
    """An item of a legend. `draw` puts its sample around a point."""

    draw: Callable[[complex], object] | None
    text: str


@contextmanager
def own_style() -> Iterator[None]:
    """The user's settings for Matplotlib would upset the measured sizes."""
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        yield


def rendered(figure: Figure, format: str, doubts: list[str], *, dpi: float = _DPI) -> bytes:
    content = io.BytesIO()
    dpi = min(dpi, (_MOST_PIXELS / figure.get_size_inches().prod()) ** 0.5)
    with own_style(), warnings.catch_warnings(record=True) as heard:
        warnings.filterwarnings("always", "Glyph")
        figure.savefig(content, format=format, dpi=dpi, metadata=_METADATA[format])
    if format != "svg" and any("Glyph" in str(each.message) for each in heard):
        doubts.append("some labels have letters that the font lacks: an .svg keeps them")
    fonts = f"'{_FONT}'".encode()
    found = content.getvalue()
    return found.replace(fonts, fonts + b", Arial, Helvetica, sans-serif") if format == "svg" else found


@lru_cache(2**14)
def text_width(text: str, size: float, *, bold: bool = False) -> float:
    font = FontProperties(family=_FONT, size=size, weight="bold" if bold else "normal")
    lines = text.split("\n")
    return max(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] for line in lines)


def shortened(label: str, most: int = 36) -> str:
    label = _UNPRINTABLE.sub(" ", label)
    return label if len(label) <= most else f"{label[: most // 2]}…{label[1 - most // 2 :]}"


class Sheet:
    def __init__(self) -> None:
        self.figure = Drawing(facecolor="white")
        self.axes = self.figure.add_axes((0, 0, 1, 1), autoscale_on=False)
        self.axes.set_axis_off()

    def text(self, at: complex, text: str, size: float, *, bold: bool = False, **style: Any) -> None:
        style = {"color": INK, "ha": "left", "va": "baseline", "zorder": 6, "linespacing": 1.1, **style}
        # Capitals are centred on the point.
        y = at.imag + size * (0.37 + 0.56 * text.count("\n"))
        self.axes.text(
            at.real, y, text, size=size, weight="bold" if bold else "normal", family=_FONT, **style
        )

    def lines(self, paths: Sequence[Points], **style: Any) -> None:
        segments = [[(point.real, point.imag) for point in path] for path in paths]
        self.axes.add_collection(LineCollection(segments, **{"zorder": 2} | style), autolim=False)

    def box(self, centre: complex, size: complex, *, rounding: float, **style: Any) -> None:
        corner, shape = centre - size / 2, f"round,pad=0,rounding_size={rounding}"
        style = {"zorder": 4} | style
        self.axes.add_artist(FancyBboxPatch((corner.real, corner.imag), size.real, size.imag, shape, **style))

    def disc(self, centre: complex, radius: float, **style: Any) -> None:
        self.axes.add_artist(Circle((centre.real, centre.imag), radius, **style))

    def legend(self, rows: Sequence[Sequence[Key]], *, top: float, width: float) -> complex:
        """Each row starts a line, and runs on if it must. Returns the bottom right corner."""
        y, right = top, 0.0
        for row in filter(None, rows):
            x, y = 0.0, y + 12
            for draw, text in row:
                indent = _SAMPLE_WIDTH + 3 if draw else 0
                length = indent + text_width(text, _LEGEND_TYPE)
                if x and x + length > width:
                    x, y = 0, y + 11
                if draw:
                    draw(complex(x + _SAMPLE_WIDTH / 2, y))
                self.text(complex(x + indent, y), text, _LEGEND_TYPE, color=INK if draw else FAINT)
                right, x = max(right, x + length), x + length + 9
        return complex(right, y + 5)

    def caution(self, text: str, *, top: float, width: float) -> float:
        """A warning, broken into lines. Returns its bottom."""
        lines = ["Warning:"]
        for word in _UNPRINTABLE.sub(" ", text).split():
            if text_width(longer := f"{lines[-1]} {word}", _LEGEND_TYPE) <= width:
                lines[-1] = longer
            else:
                lines.append(word)
        for number, line in enumerate(lines, 1):
            self.text(1j * (top + 9 * number), line, _LEGEND_TYPE, color=_CAUTION)
        return top + 9 * len(lines) + 5

    def finish(self, width: float, height: float) -> Drawing:
        self.axes.set(xlim=(-_MARGIN, width + _MARGIN), ylim=(height + _MARGIN, -_MARGIN))
        self.figure.set_size_inches((width + 2 * _MARGIN) / 72, (height + 2 * _MARGIN) / 72)
        return self.figure
