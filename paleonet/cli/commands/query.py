"""`paleonet query`."""

import json as json_format
import re
import sys
from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from operator import itemgetter
from typing import Annotated, Any

import typer

from paleonet.cli.common import Db, Json, opened_store
from paleonet.cli.output import labels_first, message, print_table, warn
from paleonet.errors import PaleonetError

_VERDICTS = {
    "ancient": "that ancestor had it, more likely than not",
    "young": "there is evidence that it is absent elsewhere",
    "uncertain": "too little evidence to call it old or new",
    "undated": "a protein is in no gene tree, so nothing is known of its past",
}


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    tsv = "tsv"


def query(
    query: Annotated[
        str | None, typer.Argument(metavar="[NAME-OR-CYPHER]", help="- reads Cypher from standard input.")
    ] = None,
    parameter: Annotated[
        list[str] | None, typer.Option("--param", "-p", metavar="KEY=VALUE", help="A parameter. Repeatable.")
    ] = None,
    format: Annotated[
        Format, typer.Option(case_sensitive=False, help="How to print the rows.")
    ] = Format.table,
    write: Annotated[bool, typer.Option("--write", help="Let your Cypher change the database.")] = False,
    show: Annotated[bool, typer.Option("--show", help="Print a named query's Cypher; run nothing.")] = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Run a named query or Cypher. With neither, list the named queries."""
    from paleonet.cypher.asking.named import find_named, named_queries

    format = Format.json if json else format
    if query is None:
        rows = [[q.name, [p.name for p in q.parameters], q.summary] for q in named_queries().values()]
        return _print_rows(["name", "parameters", "summary"], rows, format)
    text = sys.stdin.read() if query == "-" else query
    named = find_named(text)
    if show:
        if named is None:
            raise PaleonetError("--show prints a named query: give its name")
        return print(named.cypher, end="")

    from paleonet.reading.user_queries import ask

    parameters = _parameters(parameter or (), cypher=None if named else text)
    with opened_store(db) as store:
        answer = ask(store, text, parameters, write=write, files=True)
    warn({"warnings": answer.warnings})
    if not (answer.rows or write):
        message("The query gave no rows.")
    if named and format is Format.table:
        if named.name in ("snapshot", "partners"):
            column = answer.columns.index("probability")
            answer.rows.sort(key=lambda row: -(row[column] or 0))
        if named.name == "interaction_ages":
            return _print_ages(answer.rows, answer.columns, species=parameters["species"])
        return print_table(*labels_first(answer.columns, answer.rows))
    return _print_rows(answer.columns, answer.rows, format)


def _print_ages(rows: list[list[Any]], columns: list[str], *, species: str) -> None:
    """A pair that no ancestor probably had shows no probability: its 1 says only that it was seen today."""
    shown = ["label_a", "label_b", "verdict", "ancestor", "probability", "dated", "a", "b"]
    pick = itemgetter(*map(columns.index, shown))
    rows = [list(pick(row)) for row in rows]
    for row in rows:
        if row[3] == species:
            row[3:5] = species if row[2] == "young" else None, None
    print_table(shown, rows)
    sys.stdout.flush()
    counts = Counter(row[2] for row in rows)
    for verdict in filter(counts.__contains__, _VERDICTS):
        message(f"{counts[verdict]:,} {verdict}: {_VERDICTS[verdict]}")


def _parameters(pairs: Sequence[str], *, cypher: str | None) -> dict[str, Any]:
    """A named query knows its types. For other Cypher, a value is JSON if it can be, and else text.

    A number that the Cypher takes for a name, as in `{name: $key}`, is text: an ancestor may be called 14.
    """
    found: dict[str, Any] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not (key and equals):
            raise PaleonetError(f"the parameter {pair!r} is not KEY=VALUE: write it like -p step=200")
        if key in found:
            raise PaleonetError(f"the parameter {key} is given twice: leave one out")
        as_name = rf"(\b(name|ancestor|history)\s*[:=]|paleonet_prefix \+)\s*\${re.escape(key)}\b"
        is_text = cypher is None or (value[:1].isdigit() and re.search(as_name, cypher))
        try:
            found[key] = value if is_text else json_format.loads(value, parse_constant=str)
        except (ValueError, RecursionError):
            found[key] = value
    return found


def _print_rows(columns: list[str], rows: list[list[Any]], format: Format) -> None:
    from paleonet.user_files.tables import delimited, json_text

    if format is Format.json:
        print(json_text([dict(zip(columns, row, strict=True)) for row in rows]))
    elif columns and format is Format.table:
        print_table(columns, rows)
    elif columns:
        print(delimited(columns, rows, delimiter="," if format is Format.csv else "\t"), end="")
