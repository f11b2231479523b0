"""A figure of one network, or of a row of them that share a layout."""

from collections.abc import Sequence
from dataclasses import replace

from paleonet.figures.printed.edges import Edges
from paleonet.figures.printed.labelled import Labelled
from paleonet.figures.printed.overview import Overview
from paleonet.figures.printed.seats import share_seats
from paleonet.figures.printed.sheet import (
    FAINT,
    PAGE_WIDTH,
    Drawing,
    Key,
    Sheet,
    own_style,
    shortened,
    text_width,
)
from paleonet.reading.panels import Choice, Panel

#: With more proteins than this, or twice as many around chosen ones, only those and complexes are named.
MOST_LABELLED = 160
#: An inferred ancestor lists many pairs that are improbable.
_LIKELY = 0.5
_HEADING, _BETWEEN, _LONGEST_ROW = 36, 18, 1.45 * PAGE_WIDTH


def likely_by_default(choice: Choice) -> Choice:
    return replace(choice, min_probability=_LIKELY) if choice.min_probability is None else choice


def draw_networks(panels: Sequence[Panel], choice: Choice, warnings: list[str]) -> Drawing:
    seats = share_seats(panels)
    most = MOST_LABELLED * (2 if choice.proteins else 1)
    if seats.count > most and choice.proteins:
        warnings.append(
            f"{seats.count:,} proteins are too many to label, as {most} fit: choose fewer, "
            "or use --hops 0 or a higher --min-probability"
        )
    with own_style():
        sheet = Sheet()
        edges = Edges(sheet, panels)
        nodes = (Labelled if seats.count <= most else Overview)(sheet, edges, panels, seats)
        headings = [_heading(panel) for panel in panels]
        widths = [text_width(text, 6.5) for _, *lines in headings for text in lines]
        width = max(nodes.size.real, *widths, *(text_width(title, 9, bold=True) for title, *_ in headings))
        rows = -(
            -len(panels) // max(3 if seats.count <= most else 2, int(_LONGEST_ROW // (width + _BETWEEN)))
        )
        columns = -(-len(panels) // rows)
        cell = complex(width + _BETWEEN, _HEADING + nodes.size.imag + _BETWEEN)
        for number, (panel, (title, *lines)) in enumerate(zip(panels, headings, strict=True)):
            corner = complex(number % columns * cell.real, number // columns * cell.imag)
            sheet.text(corner + 5j, title, 9, bold=True)
            for line, text in enumerate(filter(None, lines)):
                sheet.text(corner + 1j * (16.5 + 9 * line), text, 6.5, color=FAINT)
            nodes.draw(panel, seats.of[number], corner + complex((width - nodes.size.real) / 2, _HEADING))
            if number % columns:
                rule = corner - _BETWEEN / 2
                sheet.lines([(rule, rule + 1j * (cell.imag - _BETWEEN))], colors="#d5dae1", linewidths=0.5)
        whole = complex(columns * cell.real, rows * cell.imag) - _BETWEEN * (1 + 1j)
        keys = [edges.keys(choice.min_probability), *nodes.keys()]
        if any("ancestor" in panel.graph.graph and not panel.is_today for panel in panels):
            keys.append([Key(None, "Only stored pairs are counted, and improbable ones may not be stored.")])
        end = sheet.legend(keys, top=whole.imag + 6, width=max(whole.real, PAGE_WIDTH / 2))
        if warning := next(filter(None, (panel.graph.graph.get("warning") for panel in panels)), None):
            end = complex(end.real, sheet.caution(warning, top=end.imag, width=max(whole.real, end.real)))
        return sheet.finish(max(whole.real, end.real), end.imag)


def _heading(panel: Panel) -> tuple[str, str, str]:
    links = sum(a != b for a, b in panel.graph.edges)
    counts = (len(panel.graph), "protein"), (links, "interaction")
    sizes = ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for count, noun in counts)
    return shortened(panel.title), shortened(panel.when, 80), sizes
