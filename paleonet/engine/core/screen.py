"""One experiment's, or one database's, view of a species' network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from paleonet.engine.core.network import Network

#: Columns in the order of a network's edges, as a reader gives them: any of `score`, `records`,
#: `publications` and `methods`.
Records = Mapping[str, Sequence[Any]]


@dataclass(frozen=True, eq=False)
class Screen:
    name: str
    #: On the proteins that it tested, under the names that they have in the species' network.
    network: Network
    records: Records = field(default_factory=dict)
