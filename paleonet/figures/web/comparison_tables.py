"""The tables of a comparison, whether it is stored or was only worked out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from paleonet.cypher.model import KEY, Entry
from paleonet.cypher.store import Store
from paleonet.figures.web.sources import Row, Source, source

#: Column -> the values that a wanted row may have there.
Where = Mapping[str, Sequence[Any]]


def lineage_labels(store: Store, history: Entry) -> dict[str, str]:
    table = store.nodes(history, "Lineage", columns=["label"])
    return {name: label for name, label in zip(table[KEY], table["label"], strict=True) if label}


@dataclass(frozen=True, eq=False)
class ComparisonTables:
    comparison: str
    #: Gives the wanted rows of a topic. A store can use the query that selects them.
    read: Callable[[str, Where, Source], list[Row]]
    warnings: Sequence[str] = ()
    note: str = ""

    @classmethod
    def of_report(cls, report: Mapping[str, Any], *, note: str = "") -> ComparisonTables:
        def read(topic: str, where: Where, _: Source) -> list[Row]:
            return [row for row in report[topic] if all(row[key] in where[key] for key in where)]

        return cls(report["comparison"], read, report["warnings"], note)

    def table(self, topic: str, *, statuses: Sequence[str] = (), **pair: str) -> tuple[Source, list[Row]]:
        """A whole topic, or its rows on a `first` and `second` history at an `ancestor`; and their query."""
        where = {key: [value] for key, value in pair.items()} | ({"status": [*statuses]} if statuses else {})
        parameters = {"comparison": self.comparison, **pair, **({"statuses": statuses} if statuses else {})}
        query = source(f"pair_{topic}" if pair else f"compare_{topic}", note=self.note, **parameters)
        return query, self.read(topic, where, query)
