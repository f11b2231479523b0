"""A history by names and labels, as exports and figures need it, from a store or from memory."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from paleonet.engine.ancestors.timeline import periods
from paleonet.engine.core.arrays import Floats, Ints
from paleonet.errors import PaleonetError
from paleonet.reading.panels import Choice, Panel, marked
from paleonet.user_files.name_lists import match_names

if TYPE_CHECKING:
    import networkx as nx


class Lineage(NamedTuple):
    """The ages and the bounds of the step are those of its duplication."""

    name: str
    label: str
    family: str
    family_label: str
    since: int
    until: int
    left: str | None = None
    right: str | None = None
    #: None where that is not known.
    attested_since: int | None = None
    age: float | None = None
    age_low: float | None = None
    age_high: float | None = None
    step_low: int | None = None
    step_high: int | None = None
    aliases: Sequence[str] | None = None


class Link(NamedTuple):
    a: str
    b: str
    since: int
    until: int
    #: In each of a chronicle's `knots` and then today, or None.
    probabilities: Sequence[float] | None = None


class Moment(NamedTuple):
    step: int
    ancestor: str | None = None


@dataclass
class Chronicle:
    #: What messages call it.
    called: str
    today: int
    #: Sorted by name.
    lineages: dict[str, Lineage]
    #: Sorted by their ends. They may be only those of the steps that are wanted.
    links: Sequence[Link]
    #: The step of each species, from the root down to the history's own.
    ancestors: Mapping[str, int]
    ancestor_ages: Mapping[str, float]
    age_unit: str
    #: The ancestors in which probabilities are known.
    knots: Sequence[str] = ()
    #: The living proteins that bind themselves, each with its probabilities as a link has them.
    loops: Mapping[str, Sequence[float] | None] = field(default_factory=dict)
    #: Why its probabilities may not be trusted.
    doubts: Sequence[str] = ()

    def below(self, name: str) -> Iterator[Lineage]:
        """A lineage and its descendants, each before its children."""
        pending = [name]
        while pending:
            yield (lineage := self.lineages[pending.pop()])
            pending += filter(None, (lineage.right, lineage.left))

    def living(self, name: str) -> list[str]:
        return [lineage.name for lineage in self.below(name) if lineage.left is None]

    @cached_property
    def roots(self) -> dict[str, list[str]]:
        """By family."""
        found = defaultdict(list)
        for lineage in self.lineages.values():
            if lineage.since == 0:
                found[lineage.family].append(lineage.name)
        return dict(found)

    def lines(self, texts: Sequence[str], warnings: list[str]) -> set[str]:
        """The lineages or families that go by these names, with all their ancestors and descendants."""
        if not texts:
            return set()
        known: dict[str, Sequence[str]] = dict.fromkeys(self.roots, ())
        known |= {name: [own.label, *(own.aliases or ())] for name, own in self.lineages.items()}
        matches = match_names(texts, known)
        warnings += matches.warnings(self.called)
        examples = ", ".join([own.label for own in self.lineages.values() if own.left is None][:3])
        found = matches.required(self.called, hint=f"its proteins have names like {examples}")
        tops = [top for name in found for top in ([name] if name in self.lineages else self.roots[name])]
        lines = {lineage.name for top in tops for lineage in self.below(top)}
        for lineage in sorted(self.lineages.values(), key=lambda own: -own.until):
            if lineage.left in lines or lineage.right in lines:
                lines.add(lineage.name)
        return lines

    def require_probabilities(self) -> None:
        if not self.knots:
            raise PaleonetError(
                f"{self.called} has no probabilities to choose by: a stored history gets them from "
                "`paleonet ancestors`, run with its species and on the same network"
            )

    @cached_property
    def periods(self) -> tuple[Ints, Floats]:
        """Per step: the knot before it, and the share of the way to the next."""
        return periods(np.array([*(self.ancestors.get(name, 0) for name in self.knots), self.today]))

    def probability_at(self, moment: Moment) -> Callable[[Sequence[float] | None], float | None]:
        """As the query `snapshot` has it. An ancestor may share its step with another, or with today."""
        if not self.knots:
            return lambda _: None
        if moment.ancestor in self.knots:
            knot = self.knots.index(moment.ancestor)
            return lambda line: line[knot] if line else None
        if moment.step == self.today:
            return lambda _: 1.0
        knot, share = (each[moment.step].item() for each in self.periods)
        return lambda line: (1 - share) * line[knot] + share * line[knot + 1] if line else None

    def nodes_at(self, step: int) -> Iterator[tuple[str, dict[str, Any]]]:
        for name, own in self.lineages.items():
            if own.since <= step < own.until:
                data = {"family": own.family, "since": own.since, "until": own.until}
                data |= {"label": own.label, "family_label": own.family_label}
                if own.attested_since is not None:
                    data["attested"] = own.attested_since <= step
                yield name, data

    def network(self, moment: Moment) -> nx.Graph:
        import networkx as nx

        step, probability = moment.step, self.probability_at(moment)
        graph = nx.Graph(step=step)
        graph.add_nodes_from(self.nodes_at(step))
        graph.add_edges_from(
            (a, b, _edge(probability(line)))
            for a, b, since, until, line in self.links
            if since <= step < until
        )
        is_inferred = step < self.today or moment.ancestor in self.knots
        return marked(graph, self.doubts if is_inferred else ())

    def panels(
        self, moments: Sequence[Moment], choice: Choice, warnings: list[str], *, loops: bool = False
    ) -> list[Panel]:
        """With `loops`, a lineage binds itself if one of its descendants does, as for any interaction."""
        if choice.min_probability is not None:
            self.require_probabilities()
        lines, found = self.lines(choice.proteins, warnings), []
        changes = sorted(self.lineages[name].until for name in lines)
        for moment in _filled(moments, choice.panels, changes) if choice.panels else moments:
            graph, probability = self.network(moment), self.probability_at(moment)
            living = {name: self.living(name) for name in graph}
            for name in graph if loops else ():
                if own := [probability(self.loops[each]) for each in living[name] if each in self.loops]:
                    graph.add_edge(name, name, **_edge(max(own, key=lambda value: value or 0)))
            is_today = moment.step == self.today and moment.ancestor not in list(self.ancestors)[:-1]
            panel = Panel(*self._titles(moment, is_today), graph, living, lines & set(graph), is_today)
            warnings += panel.narrow(choice)
            found.append(panel)
        if any("warning" in panel.graph.graph for panel in found):
            warnings += self.doubts
        return found

    def _titles(self, moment: Moment, is_today: bool) -> tuple[str, str]:
        step, place = moment.step, f"step {moment.step:,} of {self.today:,}"
        if is_today:
            return "Today", place
        began = (own.age for own in self.lineages.values() if own.until == step)
        age = self.ancestor_ages.get(moment.ancestor) if moment.ancestor else next(began, None)
        aged = [f"age {age:,.{0 if age >= 100 else 2}f} ({self.age_unit})"] if age else []
        if moment.ancestor or not step:
            return moment.ancestor or "Seed graph", ", ".join([place, *aged])
        return f"Step {step:,}", ", ".join(aged)


def moments_of(
    choice: Choice, step_of: Callable[..., int], *, ancestors: Mapping[str, int], today: int
) -> list[Moment]:
    """Oldest first. `step_of` takes a step, an age or an ancestor, and checks it.

    For a row they are its ends and the ancestors that fit between them: `Chronicle.panels` adds the rest.
    """
    depth = {name: depth for depth, name in enumerate(ancestors)}
    given = (
        Moment(step_of(**{kind: value}), str(value) if kind == "ancestor" else None)
        for kind, value in choice.moments
    )
    found = sorted(
        dict.fromkeys(given), key=lambda own: (own.step, depth.get(own.ancestor or "", len(depth)))
    )
    if not choice.panels:
        return found or [Moment(today)]

    named = [Moment(step, name) for name, step in ancestors.items() if step < today]
    first = (found or named or [Moment(0)])[0]
    later = [own for own in named if own.step > first.step]
    picks = np.linspace(0, len(later) + 1, min(choice.panels, len(later) + 2)).round().astype(int)[1:-1]
    return list(dict.fromkeys([first, *(later[pick - 1] for pick in picks), Moment(today)]))


def _filled(fixed: Sequence[Moment], count: int, changes: Sequence[int]) -> list[Moment]:
    """With more moments between them, up to `count`, that divide the changes evenly, or else the steps."""
    # The last change of a gap leaves the network that the next panel shows.
    gaps = [[step for step in changes if a.step < step <= b.step][:-1] for a, b in pairwise(fixed)]
    if sum(map(len, gaps)) < count - len(fixed):
        gaps = [list(range(a.step + 1, b.step)) for a, b in pairwise(fixed)]
    parts = [1] * len(gaps)
    for _ in range(min(count - len(fixed), sum(map(len, gaps)))):
        parts[max(range(len(gaps)), key=lambda gap: (len(gaps[gap]) + 1) / parts[gap])] += 1
    found = [fixed[0]]
    for steps, own, late in zip(gaps, parts, fixed[1:], strict=True):
        found += [*(Moment(steps[((len(steps) + 1) * k - 1) // own]) for k in range(1, own)), late]
    return found


def _edge(probability: float | None) -> dict[str, float]:
    return {} if probability is None else {"probability": probability}
