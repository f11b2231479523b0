"""One history: a time slider over its network, a family's tree and its curves."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from dash import dcc, html

from paleonet.cypher.model import HISTORY, Entry
from paleonet.cypher.store import Store
from paleonet.dashboard.advice import first_steps
from paleonet.dashboard.lineages import Lineages, read_lineages
from paleonet.dashboard.memo import Memo
from paleonet.dashboard.notices import result_notices
from paleonet.dashboard.pages.overview import verdict
from paleonet.dashboard.scene import (
    FIRST_SIZE,
    PROBABILITY_CLASSES,
    WHOLE_SIZE,
    Scene,
    first_size,
    lineage_nodes,
    read_scene,
)
from paleonet.engine.ancestors.timeline import periods
from paleonet.errors import some_of
from paleonet.figures.web.cards import attributes, card, counted, figure, finder, suggested, table
from paleonet.figures.web.charts import MEASURES
from paleonet.figures.web.sources import Row, source
from paleonet.figures.web.urls import View, link

LEAST_SIZE, MOST_SIZE = 25, 1600
_TREE_ROWS = 120
_CURVES = "Blue: today’s interactions, traced back."
_PROBABLE_CURVE = " Orange: those that were more probable than not. Pairs since lost are not counted."
_EVENT = ("left", "right", "step_low", "step_high", "epoch", "age", "complementarity", "extension", "loss")

_curves: Memo[list[Row]] = Memo(12)


@dataclass(frozen=True, eq=False)
class _Shown:
    """What a URL asks for, with its identifiers looked up."""

    history: Entry
    lineages: Lineages
    scene: Scene
    focus: list[str]
    #: A lineage, or "".
    selected: str
    family: str
    problems: list[str]
    #: See `Lineages.label`.
    style: str

    def label(self, name: str) -> str:
        return self.lineages.label(name, self.style)

    def symbols(self, names: Iterable[str]) -> list[tuple[str, str]]:
        """The labels of these lineages and their children, where they differ from the names."""
        near = dict.fromkeys(own for name in names for own in (name, *self.lineages.children(name)))
        return [(name, label) for name in near if (label := self.label(name)) != name]


def page(store: Store, view: View) -> list[Any]:
    histories = store.entries(HISTORY)
    if not histories:
        return [first_steps(store)]
    name = view["history"] or histories[0].name
    view = View(view.changed(history=name))
    shown, growth = _look_up(store, view), source("growth", history=name)
    history, scene = shown.history, shown.scene
    with store.unchanged(history):
        curves = _curves.get(shown.lineages, lambda: growth.read(store))
    timeline = figure(
        "timeline",
        history=name,
        step=_first_step(shown, view),
        selected=shown.selected,
        stops=sorted(node["until"] for node in scene.nodes if "left" in node),
        ages=[row["age"] for row in curves],
        unit=history["age_unit"],
        epochs=_epochs(history),
        labels=shown.symbols(node["name"] for node in scene.nodes),
        periods=_periods(history),
    )
    whole = scene.proteins == history["proteins"]
    network = card(
        "network",
        f"Network of {name}",
        kind="network",
        source=source("snapshot" if whole else "part", history=name),
        caption=_extent(shown, view),
        whole=whole,
        nodes=scene.nodes,
        edges=scene.edges,
        classes=PROBABILITY_CLASSES,
        asked=shown.lineages.with_ancestors(name for name in shown.focus if name in shown.lineages.rows),
        marks=scene.marks,
    )
    return [
        _toolbar(history, histories),
        *result_notices(store, history, shown.problems),
        timeline,
        dcc.Store(id="selected", data=view.url),
        html.Div(
            [network, html.Div(_selection(store, shown), id="selection")],
            className="stage tall" if scene.proteins > WHOLE_SIZE else "stage",
        ),
        card(
            "curves",
            "The whole network through time",
            kind="curves",
            source=growth,
            caption=_CURVES + _PROBABLE_CURVE * bool(history["probabilities"]),
            table=table(curves),
            measures=MEASURES,
        ),
    ]


def selection(store: Store, view: View) -> list[Any]:
    return _selection(store, _look_up(store, view))


def suggestions(store: Store, view: View, text: str) -> list[Any]:
    history = view["history"] or next((entry.name for entry in store.entries(HISTORY)), "")
    lineages = read_lineages(store, store.require(HISTORY, history))
    found = []
    for name, identifier, _ in lineages.search(text):
        if name not in lineages.rows:
            what = f"family of {counted(len(lineages.families[name]), 'protein')}"
        else:
            what = "ancestral gene" if lineages.children(name) else "protein"
        label = lineages.label(name)
        others = [own for own in dict.fromkeys((identifier, name)) if own != label]
        found.append((label, " ".join([what, *others[:1]]), name))
    return suggested(
        text, found, lambda name: link("/history", history=history, focus=name), keep="labels ancestor"
    )


def _find(history: Entry, lineages: Lineages, texts: list[str]) -> tuple[list[str], list[str]]:
    """The lineages and families, and what to tell the user. Part of a name will do, except in a list."""
    focus, problems, lines = [], [], []
    for text in texts:
        if text in lineages.rows or text in lineages.families:
            focus.append(text)
        elif matches := lineages.search(text):
            focus.append(matches[0].name)
            names = [match.name for match in matches if match.exact == matches[0].exact]
            if len(names) > 1:
                fits = [own if (label := lineages.label(own)) == own else f"{label} ({own})" for own in names]
                problems.append(f"the search for “{text}” fits {some_of(fits)}: this is the first.")
        else:
            lines += [line.strip() for line in text.splitlines() if not line.startswith("#")]
    if lines:
        listed = lineages.match(lines)
        focus += listed.found
        if missing := [f"“{text}”" for text in listed.unmatched]:
            problems.append(f"the history {history.name} has nothing called {some_of(missing, 30)}.")
        if several := [f"“{text}” ({some_of(names)})" for text, names in listed.ambiguous.items()]:
            problems.append(f"left out, as each names several: {some_of(several)}.")
    return list(dict.fromkeys(focus)), problems


def _look_up(store: Store, view: View) -> _Shown:
    history = store.require(HISTORY, view["history"])
    lineages = read_lineages(store, history)
    focus, problems = _find(history, lineages, view.all("focus"))
    if view["ancestor"] and view["ancestor"] not in dict(_epochs(history)):
        problems.append(f"the history {history.name} has no ancestor “{view['ancestor']}”.")
    at_first = max(first_size(history), min(2 * len(focus), MOST_SIZE))
    size = view.number("size", default=at_first, least=LEAST_SIZE, most=MOST_SIZE)
    scene = read_scene(store, history, focus=focus, size=size)
    # A family in the URL means that the user has cleared the selection that the focus began with.
    asked = [view["select"], *([] if view["family"] or len(focus) > 2 else focus[:1])]
    selected = next((name for name in asked if name in lineages.rows), "")
    ((commonest, _),) = Counter(node["family"] for node in scene.nodes[: scene.proteins]).most_common(1)
    families = [view["family"], *(lineages.family(n) if n in lineages.rows else n for n in focus), commonest]
    family = lineages.family(selected) if selected else next(f for f in families if f in lineages.families)
    return _Shown(history, lineages, scene, focus, selected, family, problems, view["labels"])


def _epochs(history: Entry) -> list[tuple[str, int]]:
    return list(zip(history["ancestors"] or (), history["ancestor_steps"] or (), strict=True))


def _periods(history: Entry) -> list[list[float]] | None:
    """Per step: the knot before it, and the share of the way to the next. None without probabilities."""
    if not history["probabilities"]:
        return None
    steps = dict(_epochs(history))
    knots = [*(steps.get(name, 0) for name in history["probability_ancestors"]), history["duplications"]]
    return [column.tolist() for column in periods(np.array(knots))]


def _first_step(shown: _Shown, view: View) -> int:
    """The URL's step or ancestor, or else the last step at which the selection lives."""
    last = shown.history["duplications"]
    row = shown.lineages.rows.get(shown.selected)
    step = dict(_epochs(shown.history)).get(view["ancestor"], row["until"] - 1 if row else last)
    return view.number("step", default=step, least=0, most=last)


def _toolbar(history: Entry, histories: list[Entry]) -> html.Div:
    others = [
        html.A(
            [html.Strong(entry.name), html.Span(f"{entry['species']} · {entry['method']}")],
            href=link("/history", history=entry.name),
        )
        for entry in histories
    ]
    menu = html.Details([html.Summary(html.H1(history.name)), html.Div(others, className="menu")])
    facts = f"{history['species']} · {history['method']} · {counted(history['duplications'], 'duplication')}"
    search = finder("Find a protein or family, or paste several")
    return html.Div([menu, html.P(facts), verdict(history), *search], className="title")


def _extent(shown: _Shown, view: View) -> list[Any]:
    """How much of the network is drawn, and links that change it."""
    drawn, total = shown.scene.proteins, shown.history["proteins"]
    around = (
        f"around {some_of([*map(shown.label, shown.focus)], 3)}"
        if shown.focus
        else "in closely knit families"
    )
    part = f"{drawn:,} of today’s {total:,} proteins {around}, and their ancestors."
    parts: list[Any] = [part if drawn < total else f"All of today’s {total:,} proteins, and their ancestors."]
    changes: dict[str, dict[str, Any]] = {}
    if drawn < min(total, MOST_SIZE):
        changes["Show more"] = {"size": 2 * drawn}
    if drawn > FIRST_SIZE and total > WHOLE_SIZE:
        changes["Show fewer"] = {"size": max(drawn // 2, FIRST_SIZE)}
    examples = [node["name"] for node in shown.scene.nodes[:drawn]]
    example = next((name for name in examples if shown.lineages.alias(name)), examples[0])
    for style in ("", "name", "alias"):
        if (label := shown.lineages.label(example, style)) != shown.label(example):
            changes.setdefault(f"Label like {label[:20]}", {"labels": style or None})
    if not shown.history["probabilities"]:
        parts.append(
            " Before today these are the most that the model allows: `paleonet ancestors` weighs them."
        )
    for label, change in changes.items():
        parts += [" ", html.A(label, href=view.changed(**change), **attributes(keep="step select family"))]
    return parts


def _selection(store: Store, shown: _Shown) -> list[Any]:
    if not shown.selected:
        return [_tree(shown)]
    lineages, name = shown.lineages, shown.selected
    duplicated = name if lineages.children(name) else lineages.parent.get(name)
    return [_tree(shown), _lineage(store, shown), *([_twins(store, shown, duplicated)] if duplicated else [])]


def _tree(shown: _Shown) -> html.Section:
    lineages, family = shown.lineages, shown.family
    names = lineages.with_ancestors(lineages.families[family])
    inner = sorted(
        (lineages.rows[name] for name in names if lineages.children(name)), key=lambda r: r["until"]
    )
    events = [
        {"step": r["until"], "ancestor": r["name"], **{key: r.get(key) for key in _EVENT}}
        | {"label": lineages.label(r["name"]), "age_low": r["age_low"], "age_high": r["age_high"]}
        | {f"{side}_label": lineages.label(r[side]) for side in ("left", "right")}
        for r in inner
    ]
    drawn = _tree_proteins(shown)
    caption = counted(len(lineages.families[family]), "protein") + " today"
    caption += f", of which {len(drawn)} are drawn." if len(drawn) < len(lineages.families[family]) else "."
    if any(event["step_low"] is not None for event in events):
        caption += " Bars: 90% interval of each duplication."
    if any((lineages.rows[name].get("attested_since") or 0) > lineages.rows[name]["since"] for name in names):
        caption += " Dashed: not supported by a gene tree."
    return card(
        "tree",
        f"Family {lineages.family_label(family)}",
        kind="tree",
        source=source("timeline", history=shown.history.name, family=family),
        caption=caption,
        table=table(events),
        nodes=lineage_nodes(lineages, lineages.with_ancestors(drawn)),
        symbols=shown.symbols(lineages.with_ancestors(drawn)),
        mark=next((mark for mark in shown.scene.marks if mark["name"] == family), None),
    )


def _tree_proteins(shown: _Shown) -> list[str]:
    """The family, or of a very large one the selection's descendants and the network's proteins first."""
    members, scene = shown.lineages.families[shown.family], shown.scene
    below = shown.lineages.proteins_below(shown.selected)[: _TREE_ROWS // 4] if shown.selected else []
    in_network = [node["name"] for node in scene.nodes[: scene.proteins] if node["family"] == shown.family]
    return list(dict.fromkeys([*below, *in_network, *members]))[:_TREE_ROWS]


def _lineage(store: Store, shown: _Shown) -> html.Section:
    history, name, row = shown.history, shown.selected, shown.lineages.rows[shown.selected]
    line = shown.lineages.line(name)
    with store.unchanged(history):
        partners = source("line_partners", history=history.name, lineages=line).read(store)
    identifiers = [own for own in (name, *(row["aliases"] or ())) if own != shown.label(name)]
    caption: list[Any] = [" · ".join(identifiers or ["Ancestral gene" if row["left"] else "Protein"])]
    if shown.scene.proteins < history["proteins"] and shown.focus != [name]:
        target = link("/history", history=history.name, focus=name)
        caption[:0] = [
            html.A("Centre the network here", href=target, **attributes(keep="step ancestor size labels")),
            " ",
        ]
    return card(
        "lineage",
        shown.label(name),
        kind="lineage",
        source=source("partners", history=history.name, protein=name),
        caption=caption,
        line=lineage_nodes(shown.lineages, line[::-1])[::-1],
        partners=table(partners),
        symbols=shown.symbols([*line, *(partner["partner"] for partner in partners)]),
        marks=shown.scene.marks,
    )


def _twins(store: Store, shown: _Shown, duplicated: str) -> html.Section:
    left, right = shown.lineages.children(duplicated)
    step = shown.lineages.rows[duplicated]["until"]
    query = source("twins", history=shown.history.name, left=left, right=right, step=step)
    with store.unchanged(shown.history):
        rows = query.read(store)
    caption = (
        f"The partners just after it, at step {step:,}, as today’s interactions imply. One that a single "
        "twin has may also be a later gain, or missed in the other."
    )
    if shown.history["probabilities"]:
        caption += " Numbers: the probability of each interaction then, with the left and the right twin."
    if any(row["attested"] is False for row in rows):
        caption += " No gene tree shows that those in grey italics existed then."
    return card(
        "twins",
        f"Who kept what when {shown.label(duplicated)} duplicated",
        kind="twins",
        source=query,
        caption=caption,
        table=table(rows),
        twins=[{"name": name, "label": shown.label(name)} for name in (left, right)],
    )
