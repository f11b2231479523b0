"""One layout for several panels: a protein has the same seat in each, and hands it to a descendant."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from paleonet.reading.panels import Panel

#: An edge counts for this much when its probability is unknown.
_UNKNOWN = 0.4


@dataclass
class Seats:
    count: int
    #: Per panel: the seat of each node.
    of: list[dict[str, int]]
    #: The seats that interact in some panel, and the mean of their probabilities there.
    pairs: np.ndarray
    weights: np.ndarray
    #: The seats of twins: that of their ancestor, and the new one.
    twins: np.ndarray


def share_seats(panels: Sequence[Panel]) -> Seats:
    """Of a node's descendants, a chosen one keeps its seat, or else the one with the most partners."""
    count, seats_of, twins = 0, list[dict[str, int]](), []
    by_living: dict[str, int] = {}
    links: dict[tuple[int, ...], list[float]] = {}
    for panel in panels:
        graph, seats, taken = panel.graph, dict[str, int](), set()
        before = seats_of[-1] if seats_of else {}
        for name in sorted(
            graph, key=lambda n: (n not in before, n not in panel.chosen, -graph.degree[n], n)
        ):
            seat = next((by_living[each] for each in panel.living[name] if each in by_living), None)
            if seat is None or seat in taken:
                twins += [] if seat is None else [(seat, count)]
                seat, count = count, count + 1
            seats[name] = seat
            taken.add(seat)
        by_living |= {each: seat for name, seat in seats.items() for each in panel.living[name]}
        seats_of.append(seats)
        for a, b, probability in graph.edges(data="probability", default=_UNKNOWN):
            if a != b:
                links.setdefault(tuple(sorted((seats[a], seats[b]))), []).append(probability)
    weights = np.array([sum(values) / len(values) for values in links.values()])
    return Seats(count, seats_of, _rows(list(links)), weights, _rows(twins))


def _rows(pairs: Sequence[Sequence[int]]) -> np.ndarray:
    return np.array(pairs, int).reshape(-1, 2)
