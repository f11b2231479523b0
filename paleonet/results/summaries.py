"""What a result shows of itself in a notebook. All text is escaped."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from paleonet.cypher.cautions.doubts import each_once, failures

if TYPE_CHECKING:
    import pandas as pd

_EVENTS_AT_EACH_END = 4


def history_html(summary: Mapping[str, Any], events: pd.DataFrame, *, age_unit: str) -> str:
    figures = {
        "Today": f"{summary['proteins']:,} proteins, {summary['interactions']:,} interactions",
        "Duplications": summary["duplications"],
        "Ordered by": ", ".join(summary["evidence"]),
        "p: a partner stays with both twins": _estimate(summary, "p"),
        "p, allowing for missed interactions": _estimate(summary, "p_corrected"),
        "p_c: twins interact": _estimate(summary, "p_c"),
        "Lost interactions": summary["loss"],
    }
    columns = {"Step": "step", "Ancestor": "label", "Became": "left_label", "and": "right_label"}
    columns |= {f"Age ({age_unit})": "age"} if age_unit else {}
    ends = sorted({*events.index[:_EVENTS_AT_EACH_END], *events.index[-_EVENTS_AT_EACH_END:]})
    rows = [
        [_estimate(row, name) for name in columns.values()] for row in events.loc[ends].to_dict("records")
    ]
    rows[_EVENTS_AT_EACH_END:_EVENTS_AT_EACH_END] = [["…"] * len(columns)] * (len(ends) < len(events))
    tables = _table((), [item for item in figures.items() if item[1] != ""]), _table(list(columns), rows)
    return _page(f"History by {summary['method']}", tables[: 1 + bool(rows)], summary["warnings"])


def ancestors_html(summary: Mapping[str, Any]) -> str:
    columns = {"Ancestor": "ancestor", "Genes": "genes", "Pairs listed": "pairs"}
    columns |= {"More likely than not": "interactions", "Self-interactions": "self_interactions"}
    table = _table(list(columns), [[row[name] for name in columns.values()] for row in summary["ancestors"]])
    # A pickle of an earlier release has no checks.
    checks = summary.get("checks", ())
    failed = failures(checks)
    passed = ["<p>All checks passed.</p>"] * bool(checks and not failed)
    title = f"Ancestors of {', '.join(summary['species'])}"
    return _page(title, [table, *passed], each_once([*failed, *summary["warnings"]]))


def _estimate(row: Mapping[str, Any], name: str) -> str:
    """With its 90% interval, if it has one."""
    value, low, high = (_text(row.get(name + suffix)) for suffix in ("", "_low", "_high"))
    return f"{value} ({low} to {high})" if value and low else value


def _text(value: Any) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def _table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    def line(tag: str, cells: Sequence[Any]) -> str:
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align:left">{escape(_text(c))}</{tag}>' for c in cells)
            + "</tr>"
        )

    head = f"<thead>{line('th', headings)}</thead>" if headings else ""
    return f"<table>{head}<tbody>{''.join(line('td', row) for row in rows)}</tbody></table>"


def _page(title: str, tables: Sequence[str], warnings: Sequence[str]) -> str:
    doubts = "".join(f"<p><b>Warning:</b> {escape(text)}</p>" for text in warnings)
    # The classes keep MathJax from reading a name's dollar signs.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}<p><b>{escape(title)}</b></p>{''.join(tables)}{doubts}</div>"
