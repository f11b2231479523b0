"""Detection methods by name, where the store has their PSI-MI codes."""

import json
from collections import ChainMap
from collections.abc import Iterable, Sequence
from typing import Any

from paleonet.cypher.bundles.networks import METHOD_NAMES
from paleonet.cypher.model import SPECIES
from paleonet.cypher.store import Store

#: The commonest detection methods of the PSI-MI vocabulary, for files that give only their codes.
_COMMON = {
    "MI:0004": "affinity chromatography technology",
    "MI:0006": "anti bait coimmunoprecipitation",
    "MI:0007": "anti tag coimmunoprecipitation",
    "MI:0018": "two hybrid",
    "MI:0019": "coimmunoprecipitation",
    "MI:0030": "cross-linking study",
    "MI:0045": "experimental interaction detection",
    "MI:0047": "far western blotting",
    "MI:0055": "fluorescent resonance energy transfer",
    "MI:0071": "molecular sieving",
    "MI:0090": "protein complementation assay",
    "MI:0096": "pull down",
    "MI:0107": "surface plasmon resonance",
    "MI:0114": "x-ray crystallography",
    "MI:0397": "two hybrid array",
    "MI:0398": "two hybrid pooling approach",
    "MI:0401": "biochemical",
    "MI:0415": "enzymatic study",
    "MI:0676": "tandem affinity purification",
    "MI:1112": "two hybrid prey pooling approach",
    "MI:1314": "proximity-dependent biotin identification",
    "MI:1356": "validated two hybrid",
}


def with_method_names(store: Store, rows: Iterable[Sequence[Any]], *, species: int) -> list[list[Any]]:
    """The rows end in PSI-MI codes. These get the names in that species' files, or else the usual ones."""
    named = {}
    for entry in store.entries(SPECIES):
        own = (json.loads(screen.get(METHOD_NAMES) or "{}") for screen in entry.screens())
        named[entry.name] = ChainMap(*own, _COMMON)
    return [
        [*row, codes and [named.get(row[species], _COMMON).get(code, code) for code in codes]]
        for *row, codes in rows
    ]
