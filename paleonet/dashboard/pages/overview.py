"""What the store holds."""

from typing import Any

from dash import html

from paleonet.cypher.cautions.doubts import doubts
from paleonet.cypher.cautions.outdated import out_of_date, outdated_warning
from paleonet.cypher.model import ANCESTORS, COMPARISON, HISTORY, Entry
from paleonet.cypher.store import Store
from paleonet.dashboard.advice import INFER, advice, first_steps, missing_inputs
from paleonet.dashboard.pages.compare import comparison_link
from paleonet.dashboard.scene import first_size, read_scene
from paleonet.figures.web.cards import figure, notice, table_card
from paleonet.figures.web.sources import source
from paleonet.figures.web.urls import View, link

#: Pictures are left out when there are more histories, or interactions to read, than this.
_MOST_PICTURES, _MOST_INTERACTIONS = 6, 200_000
_MEANING: list[Any] = [
    html.I("p"),
    " is the probability that both twins of a duplication keep a partner, and ",
    html.I(["p", html.Sub("c")]),
    " that the twins interact. Bars run from 0 to 1, with the 90% interval.",
]
_SPECIES_COLUMNS = {
    "name": "Species",
    "proteins": "Proteins",
    "interactions": "Interactions",
    "self_interactions": "Self-interactions",
    "file": "File",
}


def page(store: Store, view: View) -> list[Any]:
    query, histories = source("species"), store.entries(HISTORY)
    species, comparisons = query.read(store), store.entries(COMPARISON)
    ancestors = store.entries(ANCESTORS)
    results = [*histories, *ancestors, *comparisons]
    stale = {
        entry: _stale(entry, why) for entry, why in zip(results, out_of_date(store, results), strict=True)
    }
    parts: list[Any] = [first_steps(store)]
    if histories:
        interactions = sum(entry["interactions"] for entry in histories)
        pictured = len(histories) <= _MOST_PICTURES and interactions <= _MOST_INTERACTIONS
        parts = [
            html.Div(
                [html.H1("Histories"), html.P("Open one to watch its network grow.")], className="title"
            ),
            html.Div(
                [_history(entry, stale[entry], pictured=pictured) for entry in histories], className="tiles"
            ),
            html.P(_MEANING, className="caption"),
        ]
    for entry in ancestors:
        links = [html.A(name, href=link("/ancestors", ancestor=name)) for name in entry["ancestors"]]
        title = [html.H1("Ancestors"), html.P("Open one to see its complexes, and what became of them.")]
        lead = html.Div([*title, stale[entry], html.Div(links, className="choices")], className="title lead")
        parts[:0] = [lead, *map(notice, doubts(store, [entry]))]
    if comparisons:
        links = [
            html.A(
                [" · ".join(entry["histories"]), stale[entry]],
                href=comparison_link(comparisons, entry),
            )
            for entry in comparisons
        ]
        parts.append(html.Div([html.Span("Stored comparisons"), *links], className="choices"))
    if histories and not ancestors:
        parts.append(advice(store, "Next: the ancestors", *missing_inputs(store, species=2), INFER))
    if species:
        parts.append(table_card("species", "Species", source=query, rows=species, shown=_SPECIES_COLUMNS))
    return parts


def thumbnail(store: Store, name: str) -> html.Div:
    """Today's network as the History view opens on it, which is then ready too."""
    history = store.require(HISTORY, name)
    scene = read_scene(store, history, focus=(), size=first_size(history))
    today = [(a, b) for a, b, *_ in scene.edges if max(a, b) < scene.proteins]
    nodes = scene.nodes[: scene.proteins]
    return figure("thumbnail", nodes=nodes, edges=today, marks=scene.marks, proteins=history["proteins"])


def verdict(history: Entry) -> html.Span:
    """Whether the order is proven or its sampler converged."""
    if history["converged"] is not None:
        good, text = history["converged"], "converged" if history["converged"] else "not converged"
        detail = "" if history["r_hat"] is None else f"R-hat {history['r_hat']:.3f}"
    elif history["proven"] is not None:
        good, text = history["proven"], "proven optimal" if history["proven"] else "not proven"
        detail = f"loss {history['loss']}, lower bound {history['lower_bound']}"
    else:
        return html.Span("heuristic", className="badge", title="One order, with no proof")
    return html.Span(text, className="badge good" if good else "badge doubtful", title=detail)


def _stale(result: Entry, reason: str | None) -> html.Span | None:
    if reason is None:
        return None
    return html.Span("out of date", className="badge doubtful stale", title=outdated_warning(result, reason))


def _history(history: Entry, stale: html.Span | None, *, pictured: bool) -> html.A:
    sizes = [
        html.Div([html.Strong(f"{history[size]:,}"), size])
        for size in ("proteins", "interactions", "duplications")
    ]
    evidence = ", ".join(history["evidence"] or ["topology"])
    warnings = history["warnings"] or []
    return html.A(
        [
            html.Div([html.H2(history.name), stale or verdict(history)], className="heading"),
            html.P(f"{history['species']} · {history['method']} · {evidence}", className="caption"),
            html.Div(id={"thumbnail": history.name}, className="frame") if pictured else None,
            html.Div(sizes, className="sizes"),
            _estimate(history, "p", html.I("p")),
            _estimate(history, "p_c", html.I(["p", html.Sub("c")])),
            *(html.P(warning, className="caution") for warning in warnings),
        ],
        href=link("/history", history=history.name),
        className="card tile",
    )


def _estimate(history: Entry, key: str, symbol: html.I) -> html.Div:
    """A probability and its 90% interval, on a bar from 0 to 1."""
    value, low, high = (history[key + end] for end in ("", "_low", "_high"))
    marks = []
    text: list[Any] = [html.Strong("unknown" if value is None else f"{value:.3f}")]
    if low is not None:
        marks.append(html.Span(className="range", style={"left": f"{low:.1%}", "width": f"{high - low:.1%}"}))
        text.append(html.Span(f" {low:.3f} to {high:.3f}", title="90% interval"))
    if value is not None:
        marks.append(html.Span(className="point", style={"left": f"{value:.1%}"}))
    return html.Div(
        [symbol, html.Div(marks, className="bar", title="0 to 1"), html.Div(text)], className="estimate"
    )
