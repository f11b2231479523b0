"""Properties that follow from other bundles, changed in place. A stamp on the root says from which."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby, islice
from operator import itemgetter
from typing import Any

from paleonet.cypher import statements
from paleonet.cypher.lease import read_state, set_state
from paleonet.cypher.model import KEY, Entry, Kind, Table, property_columns
from paleonet.cypher.statements import Statement, batches, property_name, seek
from paleonet.cypher.store import Store

LABELS, PROBABILITIES = "paleonet_labels", "paleonet_probabilities"
#: For the transaction that removes the ancestors, so that no query shows their probabilities after it.
WITHDRAW = Statement(
    f"MATCH (h:History) WHERE h.{KEY} IS NOT NULL AND h.probabilities = true "
    f"SET h.probabilities = false, h.{PROBABILITIES} = 'withdrawn'",
    {},
)


def stamps(store: Store, kind: Kind, stamp: str) -> dict[str, Any]:
    """By name."""
    return {root["name"]: root.get(stamp) for root in store.roots(kind)}


def set_root(entry: Entry, values: Mapping[str, Any]) -> Statement:
    cypher = f"MATCH (n:{entry.kind.label} {{{KEY}: $name}}) WITH n, $row AS row {_set(list(values), 0)}"
    return Statement(cypher, {"name": entry.name, "row": list(values.values())})


def set_behind(is_behind: bool) -> Statement:
    """The store is behind from a change until all that follows from it is up to date."""
    return set_state(behind=is_behind)


def is_behind(store: Store) -> bool:
    return bool((state := read_state(store.connection)) and state.behind)


def set_nodes(entry: Entry, label: str, table: Table, *, stored: Table) -> Iterator[Statement]:
    """For the nodes whose values differ from the `stored` ones."""
    columns = property_columns(table)
    old, new = (zip(own[KEY], *(own[c] for c in columns), strict=True) for own in (stored, table))
    known = {row[0]: row for row in old}
    cypher = f"UNWIND $rows AS row {seek('n', label, 'row[0]')} {_set(columns, 1)}"
    return batches(cypher, ([entry.prefix + row[0], *row[1:]] for row in new if known.get(row[0]) != row))


def set_probabilities(
    history: Entry, lines: Iterable[tuple[str, str, list[float] | None]]
) -> Iterator[Statement]:
    """`lines` are sorted by their first lineage, whose relationships are then walked once for them all."""
    cypher = (
        f"UNWIND $rows AS row {seek('a', 'Lineage', 'row[0]', then='-[n:INTERACTED]->(b:Lineage)')} "
        f"WITH n, row[1][b.{KEY}] AS line WHERE line IS NOT NULL SET n.probabilities = line[0]"
    )
    remaining, prefix = iter(lines), history.prefix
    while batch := list(islice(remaining, statements.BATCH_ROWS)):
        groups = groupby(batch, itemgetter(0))
        yield from batches(
            cypher, ([prefix + a, {prefix + b: [line] for _, b, line in own}] for a, own in groups)
        )


def _set(columns: list[str], first: int) -> str:
    return "SET " + ", ".join(f"n.{property_name(name)} = row[{i}]" for i, name in enumerate(columns, first))
