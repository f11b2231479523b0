"""Rows as text that a spreadsheet or a JSON reader takes for what it is."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import orjson


def delimited(columns: Sequence[str], rows: Iterable[Sequence[Any]], *, delimiter: str = ",") -> str:
    """CSV or TSV. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def json_text(value: Any) -> str:
    """In ASCII. JSON has no NaN or infinity, so they become null."""
    try:
        text = orjson.dumps(value, option=orjson.OPT_INDENT_2).decode()
    except TypeError:
        # The slow encoder also takes huge numbers, keys that are no text, and text that is no Unicode.
        return json.dumps(json.loads(json.dumps(value), parse_constant=lambda _: None), indent=2)
    if text.isascii() and "\x7f" not in text:
        return text
    return re.sub(r"[^\n -~]+", lambda match: json.dumps(match[0])[1:-1], text)


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # Python's writer does not quote a lone carriage return, which would start a new row.
        text = value.replace("\r", "\n")
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) or text[:1] == "\t" else text
    if isinstance(value, bool | list | dict):
        return json.dumps(value, ensure_ascii=False)
    return None if isinstance(value, float) and math.isnan(value) else value
