"""A species with its proteins and interactions."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from paleonet.cypher.bundles.values import as_json, fingerprint
from paleonet.cypher.model import END, KEY, SPECIES, START, Bundle, Entry, Table
from paleonet.cypher.statements import is_ours, seek
from paleonet.cypher.store import Store
from paleonet.engine.core.network import Network

#: What `evidence` shows of each screen.
SHOWN = ("score", "publications", "methods")
#: On a species, as JSON. One that has it also has its self-interactions' evidence, unlike earlier releases'.
METHOD_NAMES = "method_names"
_PARTNERS = (
    f"UNWIND $keys AS key {seek('protein', 'Protein', 'key', then='-[:INTERACTS_WITH]-(partner:Protein)')} "
    f"WHERE {is_ours('partner')} RETURN collect(DISTINCT partner.name)"
)


def network_bundle(
    name: str,
    network: Network,
    *,
    identifiers: Mapping[str, Sequence[str]],
    evidence: Mapping[str, Sequence[Any]],
    taxa: Sequence[int],
    source: Mapping[str, Any],
    symbols: Mapping[str, str] | None = None,
    self_evidence: Mapping[str, Sequence[Any]] | None = None,
    method_names: Mapping[str, str] | None = None,
) -> Bundle:
    tables = network_tables(name, network, identifiers=identifiers, evidence=evidence)
    properties: dict[str, Any] = {
        "proteins": len(network.proteins),
        "interactions": len(network.edges),
        "self_interactions": len(network.self_interacting),
        "taxa": sorted(taxa),
        "fingerprint": fingerprint(tables, sorted(taxa)),
        **source,
    }
    # The fingerprint leaves out what no result rests on: symbols, self-interactions' papers, methods' names.
    if symbols:
        tables["Protein"]["symbol"] = [symbols.get(protein) for protein in network.proteins]
    for column in SHOWN if self_evidence else ():
        own = dict(zip(network.self_interacting.tolist(), (self_evidence or {})[column], strict=True))
        if any(value not in (None, []) for value in own.values()):
            tables["Protein"][self_column(column, 0)] = [*map(own.get, range(len(network.proteins)))]
            properties[METHOD_NAMES] = as_json({})
    if method_names:
        properties[METHOD_NAMES] = as_json(method_names)
    return Bundle(SPECIES, name, properties, tables)


def self_column(column: str, place: int) -> str:
    """Of a protein: what the screen at this place among those with its self-interaction says of it."""
    return f"paleonet_self_{column}_{place}"


def network_tables(
    name: str,
    network: Network,
    *,
    identifiers: Mapping[str, Sequence[str]],
    evidence: Mapping[str, Sequence[Any]],
) -> dict[str, Table]:
    proteins = np.array(network.proteins, object)
    return {
        "Protein": {
            KEY: list(network.proteins),
            "name": list(network.proteins),
            "species": [name] * len(proteins),
            "identifiers": [list(dict.fromkeys([p, *identifiers.get(p, ())])) for p in network.proteins],
            "self_interacting": np.isin(np.arange(len(proteins)), network.self_interacting).tolist(),
        },
        "INTERACTS_WITH": {
            START: proteins[network.edges[:, 0]].tolist(),
            END: proteins[network.edges[:, 1]].tolist(),
            **{
                column: list(values)
                for column, values in evidence.items()
                if any(v is not None for v in values)
            },
        },
    }


def decode_proteins(species: Bundle) -> tuple[Network, dict[str, list[str]]]:
    """The proteins as a network without edges, and the other identifiers of each."""
    table = species.tables["Protein"]
    loops = [(i, i) for i, flag in enumerate(table["self_interacting"]) if flag]
    return Network.from_positions(table[KEY], loops), {ids[0]: ids[1:] for ids in table["identifiers"]}


def decode_symbols(species: Bundle) -> dict[str, str]:
    table = species.tables["Protein"]
    return {name: symbol for name, symbol in zip(table[KEY], table.get("symbol", ()), strict=False) if symbol}


def pull_interactions(store: Store, species: Entry, proteins: Network) -> Network:
    """The stored interactions among these proteins."""
    links = store.links(species, "INTERACTS_WITH", proteins.proteins, columns=[])
    position = proteins.position
    pairs = [
        (position[a], position[b]) for a, b in zip(links[START], links[END], strict=True) if b in position
    ]
    return Network.from_positions(proteins.proteins, pairs + [(i, i) for i in proteins.self_interacting])


def neighbourhood(store: Store, species: Entry, proteins: Collection[str], *, hops: int) -> set[str]:
    reached, frontier = set(proteins), set(proteins)
    while frontier and hops:
        rows = store.connection.read(_PARTNERS, keys=[species.prefix + name for name in frontier])
        frontier = set(rows[0][0]) - reached
        reached |= frontier
        hops -= 1
    return reached
