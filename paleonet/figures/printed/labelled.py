"""A network that is small enough to label every protein."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.colors import to_rgb

from paleonet.figures.palette import LINE_COLOURS
from paleonet.figures.printed.boxes import place_boxes, route
from paleonet.figures.printed.edges import Edges, loop
from paleonet.figures.printed.seats import Seats
from paleonet.figures.printed.sheet import FAINT, INK, PAGE_WIDTH, Key, Sheet, shortened, text_width
from paleonet.reading.panels import Panel

_TYPE, _LONGEST_LINE, _LOOP = 6.5, 15, 4.2
_TWIN_LENGTH = 1.0
_GREY = "#8a94a1"


class Labelled:
    def __init__(self, sheet: Sheet, edges: Edges, panels: Sequence[Panel], seats: Seats) -> None:
        self._sheet, self._edges, self._panels = sheet, edges, panels
        # With all of them chosen, there is nothing to set apart.
        self._marks_chosen = any(panel.chosen != set(panel.graph) for panel in panels)
        self._families = _coloured_families(panels)
        sizes = np.zeros(seats.count, complex)
        for panel, seat_of in zip(panels, seats.of, strict=True):
            for name, seat in seat_of.items():
                own, other = self._box(panel, name)[1], sizes[seat]
                sizes[seat] = complex(max(own.real, other.real), max(own.imag, other.imag))
        lengths = dict(zip(map(tuple, seats.pairs.tolist()), _lengths(seats), strict=True))
        lengths |= dict.fromkeys(map(tuple, seats.twins.tolist()), _TWIN_LENGTH)
        pairs = np.array(list(lengths), int).reshape(-1, 2)
        aspect = 1.45 if len(panels) == 1 else 1 if len(panels) in (2, 4) else 0.7
        room = PAGE_WIDTH / max(len(panels), 2) - 25
        points = place_boxes(sizes, pairs, np.array([*lengths.values()]), aspect=aspect, room=room)
        routes = {(a, b): route(a, b, points, sizes) for a, b in seats.pairs.tolist()}
        corners = np.concatenate([points - sizes / 2 - 7j, points + sizes / 2 + 2, *routes.values()])
        corners = corners if seats.count else np.zeros(1, complex)
        origin = complex(corners.real.min(), corners.imag.min())
        self._points, self._routes = points - origin, {pair: own - origin for pair, own in routes.items()}
        edges.width = float(np.interp(len(routes) / max(seats.count, 1), (2, 7), (1, 0.55)))
        self.size = complex(np.ptp(corners.real), np.ptp(corners.imag))

    def draw(self, panel: Panel, seats: dict[str, int], corner: complex) -> None:
        at = {name: corner + self._points[seat] for name, seat in seats.items()}
        strokes = []
        for a, b, probability in panel.graph.edges(data="probability"):
            if a == b:
                path = loop(at[a] + self._box(panel, a)[1].conjugate() / 2 - 5 - 1.5j, _LOOP)
            else:
                path = corner + self._routes[min(seats[a], seats[b]), max(seats[a], seats[b])]
            strokes.append((path, probability))
        self._edges.draw(strokes, is_today=panel.is_today)
        for name, data in panel.graph.nodes(data=True):
            (text, size), chosen = self._box(panel, name), self._is_chosen(panel, name)
            attested, colour = data.get("attested", True), self._families.get(data["family"], (_GREY,))[0]
            self._pill(at[name], size=size, colour=colour, attested=attested, chosen=chosen)
            style = {} if attested else {"color": FAINT, "style": "italic"}
            self._sheet.text(at[name], text, _TYPE, bold=chosen, ha="center", **style)

    def keys(self) -> list[list[Key]]:
        families = [Key(partial(self._pill, colour=own), label) for own, label in self._families.values()]
        marks = []
        if self._marks_chosen and any(panel.chosen for panel in self._panels):
            marks.append(Key(partial(self._pill, chosen=True), "chosen protein, or its line"))
        if any(not own for panel in self._panels for _, own in panel.graph.nodes("attested", True)):
            marks.append(
                Key(partial(self._pill, attested=False), "not supported by a gene tree at that time")
            )
        return [marks, [Key(None, "Paralogs, by family:"), *families] if families else []]

    def _is_chosen(self, panel: Panel, name: str) -> bool:
        return self._marks_chosen and name in panel.chosen

    def _box(self, panel: Panel, name: str) -> tuple[str, complex]:
        """A long label of several proteins takes a line for each."""
        text = shortened(panel.graph.nodes[name]["label"], 50)
        if len(text) > _LONGEST_LINE and 0 < text.count("/") < 3:
            first, _, last = text.rpartition("/")
            text = f"{first}/\n{last}"
        width = text_width(text, _TYPE, bold=self._is_chosen(panel, name))
        return text, complex(max(width + 8, 15), 11.5 + 7.5 * text.count("\n"))

    def _pill(
        self,
        at: complex,
        *,
        size: complex = 16 + 8j,
        colour: str = _GREY,
        attested: bool = True,
        chosen: bool = False,
    ) -> None:
        self._sheet.box(
            at,
            size,
            rounding=min(size.imag / 2, 5.5),
            facecolor=1 - (0.2 if colour == _GREY else 0.32) * (1 - np.array(to_rgb(colour))) * attested,
            edgecolor=INK if chosen else colour,
            linewidth=1.1 if chosen else 0.6,
            linestyle="solid" if attested else (0, (2.5, 1.8)),
        )


def _lengths(seats: Seats) -> list[float]:
    """Partners that share few others lie further apart, which lets complexes stand out."""
    linked = np.eye(seats.count)
    a, b = seats.pairs.T
    linked[a, b] = linked[b, a] = 1
    shared, degree = (linked[a] * linked[b]).sum(axis=1), linked.sum(axis=1)
    return (2.3 - 1.3 * shared / (degree[a] + degree[b] - shared) - 0.3 * seats.weights).tolist()


def _coloured_families(panels: Sequence[Panel]) -> dict[str, tuple[str, str]]:
    """A colour and a label for the families with the most members in one panel, of those with several."""
    most: Counter[str] = Counter()
    labels: dict[str, str] = {}
    for panel in panels:
        most |= Counter(family for _, family in panel.graph.nodes("family"))
        labels |= {data["family"]: data["family_label"] for _, data in panel.graph.nodes(data=True)}
    ranked = sorted((name for name in most if most[name] > 1), key=lambda name: (-most[name], name))
    return {name: (own, shortened(labels[name])) for name, own in zip(ranked, LINE_COLOURS, strict=False)}
