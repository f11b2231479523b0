"""The Cypher that writes tables, in batches. Values always travel as parameters."""

import marshal
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from paleonet.cypher.model import END, KEY, START, Bundle, Entry, Table, property_columns, slice_rows
from paleonet.errors import PaleonetError

BATCH_ROWS = 5000
#: Half of the largest message that the embedded server takes.
_BATCH_BYTES = 8 << 20
#: Relationships between bundles: type -> the labels at its start and its end.
CROSS_LINKS = {
    "ENCODES": ("Gene", "Protein"),
    "IS_PROTEIN": ("Lineage", "Protein"),
    "ANCESTOR_OF": ("AncestralGene", "Protein"),
}

#: A label -> the server's id for each key of a bundle's nodes of that label, once they are written.
NodeIds = Callable[[str], Mapping[str, str]]


class Statement(NamedTuple):
    cypher: str
    parameters: dict[str, Any]

    @property
    def rows(self) -> int:
        return len(self.parameters.get("rows", ()))

    def halves(self) -> list["Statement"]:
        rows, middle = self.parameters["rows"], self.rows // 2
        return [
            Statement(self.cypher, self.parameters | {"rows": part})
            for part in (rows[:middle], rows[middle:])
        ]


def property_name(name: str) -> str:
    """Property names cannot be parameters, and those of a dump come from a file."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise PaleonetError(f"{name!r} cannot be the name of a stored property: the data is damaged")
    return f"`{name}`"


def seek(node: str, label: str, key: str, *, then: str = "") -> str:
    """Match a node by its key, once for each row, and `then` the rest of a pattern.

    Neo4j samples an index only now and then. Without the hint, it scans one that was empty at the time.
    """
    return f"MATCH ({node}:{label} {{{KEY}: {key}}}){then} USING INDEX SEEK {node}:{label}({KEY})"


def is_ours(node: str) -> str:
    """For the far end of a pattern. `IS NOT NULL` would let Neo4j scan the key's index once for each row."""
    return f"coalesce({node}.{KEY}, '') <> ''"


def batches(cypher: str, rows: Iterable[Any], **parameters: Any) -> Iterator[Statement]:
    source = iter(rows)
    while batch := list(islice(source, BATCH_ROWS)):
        pending = [Statement(cypher, {"rows": batch, **parameters})]
        while pending:
            part = pending.pop()
            if part.rows > 1 and len(marshal.dumps(part.parameters["rows"], 2)) > _BATCH_BYTES:
                pending += reversed(part.halves())
            else:
                yield part


def create_table(bundle: Bundle, name: str, ids: NodeIds | None = None) -> Iterator[Statement]:
    """With `ids`, a relationship finds its ends without the index, which saves a third of the time."""
    table = bundle.tables[name]
    if name in bundle.kind.members:
        return _create_nodes(name, table, bundle.prefix)
    start, end = bundle.kind.links[name]
    if ids is None:
        return create_links(name, table, start=(start, bundle.prefix), end=(end, bundle.prefix))
    starts, ends = map(ids(start).get, table[START]), map(ids(end).get, table[END])
    return _links(name, table, f"{_by_id('a', start, 'row[0]')} {_by_id('b', end, 'row[1]')}", starts, ends)


def create_links(
    link: str, table: Table, *, start: tuple[str, str], end: tuple[str, str]
) -> Iterator[Statement]:
    """`start` and `end` are each a label and a key prefix. A row whose node is missing makes no link."""
    starts, ends = (start[1] + key for key in table[START]), (end[1] + key for key in table[END])
    return _links(link, table, f"{seek('a', start[0], 'row[0]')} {seek('b', end[0], 'row[1]')}", starts, ends)


def create_root(entry: Entry, layout: str) -> Statement:
    values = entry.properties | {
        "name": entry.name,
        KEY: entry.name,
        "paleonet_prefix": entry.prefix,
        "paleonet_layout": layout,
    }
    cypher = f"WITH $row AS row CREATE (:{entry.kind.label} {_assignments(list(values))})"
    return Statement(cypher, {"row": list(values.values())})


def attach_members(bundle: Bundle, ids: Mapping[str, Mapping[str, str]]) -> Iterator[Statement]:
    """`ids` are those that are known already, by label."""
    for label, link in bundle.kind.members.items():
        if link and label in bundle.tables:
            keys = bundle.tables[label][KEY]
            match, rows = (
                (_by_id("member", label, "key"), map(ids[label].get, keys))
                if label in ids
                else (seek("member", label, "key"), (bundle.prefix + key for key in keys))
            )
            root = f"MATCH (root:{bundle.kind.label} {{{KEY}: $name}})"
            cypher = f"{root} UNWIND $rows AS key {match} CREATE (root)-[:{link}]->(member)"
            yield from batches(cypher, rows, name=bundle.name)


def delete_root(entry: Entry) -> Iterator[Statement]:
    """Take a bundle out of sight: its root, the nodes that appear with it, and its links to other bundles."""
    for link, (start, end) in CROSS_LINKS.items():
        for label, pattern in (start, f"-[link:{link}]->(:{end})"), (end, f"<-[link:{link}]-(:{start})"):
            if label in entry.kind.members:
                cypher = f"{under_prefix(label)} WITH n MATCH (n){pattern} DELETE link"
                yield Statement(cypher, {"prefix": entry.prefix})
    for label in entry.kind.with_root:
        if label in entry.kind.members:
            yield Statement(f"{under_prefix(label)} DETACH DELETE n", {"prefix": entry.prefix})
    yield Statement(
        f"MATCH (root:{entry.kind.label} {{{KEY}: $name}}) DETACH DELETE root", {"name": entry.name}
    )


def delete_nodes(label: str, keys: Sequence[str]) -> Iterator[Statement]:
    # Fewer rows than a write, since each node takes its relationships along.
    size = BATCH_ROWS // 5
    cypher = f"UNWIND $rows AS key {seek('n', label, 'key')} DETACH DELETE n"
    return (Statement(cypher, {"rows": keys[i : i + size]}) for i in range(0, len(keys), size))


def under_prefix(label: str) -> str:
    return f"MATCH (n:{label}) USING INDEX SEEK n:{label}({KEY}) WHERE n.{KEY} STARTS WITH $prefix"


def _by_id(node: str, label: str, element_id: str) -> str:
    return f"MATCH ({node}:{label}) WHERE elementId({node}) = {element_id}"


def _links(
    link: str, table: Table, match: str, starts: Iterable[Any], ends: Iterable[Any]
) -> Iterator[Statement]:
    columns = property_columns(table)
    cypher = f"UNWIND $rows AS row {match} CREATE (a)-[:{link} {_assignments(columns, first=2)}]->(b)"
    return batches(cypher, zip(starts, ends, *(table[name] for name in columns), strict=True))


def _create_nodes(label: str, table: Table, prefix: str) -> Iterator[Statement]:
    # `CREATE (n) SET n = row` would be shorter, but takes quadratic time on the embedded server.
    for first in range(0, len(table[KEY]), BATCH_ROWS):
        part = slice_rows(table, first, first + BATCH_ROWS)
        # A null costs time too, but so does planning another statement, which only a full batch repays.
        columns = [name for name in property_columns(part) if part[name].count(None) < BATCH_ROWS]
        cypher = f"UNWIND $rows AS row CREATE (:{label} {_assignments([KEY, *columns])})"
        keys = (prefix + key for key in part[KEY])
        yield from batches(cypher, zip(keys, *(part[name] for name in columns), strict=True))


def _assignments(columns: list[str], first: int = 0) -> str:
    pairs = (f"{property_name(name)}: row[{i}]" for i, name in enumerate(columns, first))
    return "{" + ", ".join(pairs) + "}" if columns else ""
