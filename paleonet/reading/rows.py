"""The two ways in which the read models are pulled from a store."""

from collections.abc import Iterable
from typing import Any

from paleonet.cypher.asking.named import view_query
from paleonet.cypher.model import Entry
from paleonet.cypher.pages import read_nodes, read_ordered
from paleonet.cypher.store import Store

_LABELS = {"label": "coalesce(n.label, n.name)", "family_label": "coalesce(n.family_label, n.family)"}


def node_rows(store: Store, entry: Entry, label: str, properties: Iterable[str]) -> list[list[Any]]:
    """Sorted by the first property."""
    values = [_LABELS.get(name, f"n.`{name}`") for name in properties]
    with store.unchanged(entry):
        rows = read_nodes(store.connection, label, entry.prefix, values)
    return sorted((row[1:] for row in rows), key=lambda row: row[0])


def query_rows(store: Store, name: str, **parameters: Any) -> list[list[Any]]:
    query = view_query(name)
    return read_ordered(store.connection, query.cypher, query.columns, parameters)
