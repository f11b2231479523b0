"""A species of several screens.

A screen is the bundle that the species would be with that screen alone. With several, the proteins and
interactions are their union, and `ScreenPage` nodes keep each screen as it was read, packed. So the union can
be made again without one of them, or when an id map tells that two names are one protein.
"""

import base64
import json
import zlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from paleonet.cypher.bundles.networks import SHOWN, decode_symbols, network_tables, self_column
from paleonet.cypher.bundles.values import as_json, fingerprint, now
from paleonet.cypher.model import END, KEY, SPECIES, START, Bundle, Entry, Table, property_columns
from paleonet.cypher.store import Damaged, Store
from paleonet.engine.core.arrays import Ints
from paleonet.engine.core.network import Network
from paleonet.engine.core.screen import Screen

_PAGE_CHARACTERS = 50_000

#: By name.
Screens = Mapping[str, Bundle]
#: A protein's name in a screen -> its name in the union, where they differ.
Renamed = Mapping[str, str]


def union_fingerprint(screens: Screens, renamed: Renamed) -> str:
    return fingerprint({name: own.properties["fingerprint"] for name, own in screens.items()}, renamed)


def species_bundle(screens: Screens, renamed: Renamed, identifiers: Mapping[str, Sequence[str]]) -> Bundle:
    """With one screen, it is that screen. `identifiers` are the union's."""
    screens = dict(sorted(screens.items()))
    name, first = next(iter(screens.items()))
    if len(screens) == 1:
        own = {"screen": None if name == first.properties["file"] else name, "created": now()}
        return Bundle(SPECIES, first.name, first.properties | own, first.tables)

    parts = [as_screen(name, own, renamed) for name, own in screens.items()]
    network = union([part.network for part in parts])
    tables = network_tables(first.name, network, identifiers=identifiers, evidence=_evidence(network, parts))
    tables["Protein"] |= _self_evidence(network, screens, renamed)
    stated = (
        (renamed.get(p, p), symbol) for own in screens.values() for p, symbol in decode_symbols(own).items()
    )
    # Where the screens disagree, the first by name, as within a file.
    if symbols := dict(sorted(stated, reverse=True)):
        tables["Protein"]["symbol"] = [symbols.get(protein) for protein in network.proteins]
    tables["ScreenPage"] = _pack({"tables": [own.tables for own in screens.values()], "renamed": renamed})

    tested = Counter(protein for part in parts for protein in part.network.proteins)
    described: list[dict[str, Any]] = [
        {key: value for key, value in own.properties.items() if key not in ("screen", "created")}
        | {"name": part.name, "shared_proteins": sum(tested[name] > 1 for name in part.network.proteins)}
        for part, own in zip(parts, screens.values(), strict=True)
    ]
    properties = {
        "proteins": len(network.proteins),
        "interactions": len(network.edges),
        "self_interactions": len(network.self_interacting),
        "taxa": sorted({taxon for own in described for taxon in own["taxa"]}),
        "fingerprint": union_fingerprint(screens, renamed),
        "file": ", ".join(own["file"] for own in described),
        "checksum": fingerprint([own["checksum"] for own in described]),
        "screens": as_json(described),
        "created": now(),
    }
    return Bundle(SPECIES, first.name, properties, tables)


def screen_entries(species: Entry) -> dict[str, Entry]:
    """What the root says of each screen."""
    return {
        own.pop("name"): Entry(SPECIES, species.name, own, {}, species.prefix) for own in species.screens()
    }


def pull_screens(store: Store, species: Entry) -> tuple[dict[str, Bundle], Renamed]:
    entries = screen_entries(species)
    if len(entries) == 1:
        return dict.fromkeys(entries, store.bundle(species)), {}
    try:
        packed = json.loads(
            zlib.decompress(base64.b64decode("".join(store.nodes(species, "ScreenPage")["text"])))
        )
    except (ValueError, TypeError, zlib.error) as error:
        raise Damaged(
            f"the screens of {species.name} were changed by hand: "
            "delete it and store it again, or restore a dump"
        ) from error
    return {
        name: Bundle(
            SPECIES, species.name, {k: v for k, v in own.properties.items() if k != "shared_proteins"}, tables
        )
        for (name, own), tables in zip(entries.items(), packed["tables"], strict=True)
    }, packed["renamed"]


def as_screen(name: str, screen: Bundle, renamed: Renamed) -> Screen:
    proteins, links = screen.tables["Protein"], screen.tables["INTERACTS_WITH"]
    names = [renamed.get(protein, protein) for protein in proteins[KEY]]
    rank = {protein: i for i, protein in enumerate(sorted(names))}
    position = {protein: rank[own] for protein, own in zip(proteins[KEY], names, strict=True)}
    ends = np.sort(np.array([[*map(position.get, links[end])] for end in (START, END)], np.int32).T, axis=1)
    order = np.lexsort(ends.T[::-1])
    loops = sorted(rank[own] for own, flag in zip(names, proteins["self_interacting"], strict=True) if flag)
    rows = order.tolist()
    records = {column: [*map(links[column].__getitem__, rows)] for column in property_columns(links)}
    return Screen(name, Network(tuple(rank), ends[order], np.array(loops, np.int32)), records)


def union(networks: Sequence[Network]) -> Network:
    whole = Network.from_pairs((), proteins=chain.from_iterable(own.proteins for own in networks))
    pairs = [
        _positions(own, whole)[np.vstack([own.edges, own.self_interacting.repeat(2).reshape(-1, 2)])]
        for own in networks
    ]
    return Network.from_positions(whole.proteins, np.vstack(pairs))


def _positions(part: Network, whole: Network) -> Ints:
    return np.array([whole.position[protein] for protein in part.proteins], np.int64)


def _evidence(network: Network, screens: Sequence[Screen]) -> Table:
    """Numbers are the highest of any screen, since databases copy each other's records. Lists are joined.

    `paleonet_screens` has the screens of each interaction. Where there are several, what the one at place N
    of that list says is in `paleonet_score_N` and so on.
    """
    size, weights = len(network.edges), np.array([len(network.proteins), 1], np.int64)
    keys = network.edges @ weights
    rows = [
        np.searchsorted(keys, _positions(own.network, network)[own.network.edges] @ weights)
        for own in screens
    ]
    is_shared = (np.bincount(np.concatenate(rows), minlength=size) > 1).tolist()
    table: defaultdict[str, list[Any]] = defaultdict(lambda: [None] * size)
    within: list[tuple[str, ...]] = [()] * size
    for screen, own in zip(screens, (each.tolist() for each in rows), strict=True):
        for column, values in screen.records.items():
            merged = table[column]
            for row, value in zip(own, values, strict=True):
                if value is None:
                    continue
                merged[row] = value if merged[row] is None else _merged(merged[row], value)
                if is_shared[row] and column in SHOWN:
                    table[f"paleonet_{column}_{len(within[row])}"][row] = value
        for row in own:
            within[row] += (screen.name,)
    lists = {names: list(names) for names in set(within)}
    return dict(sorted(table.items())) | {"paleonet_screens": [*map(lists.get, within)]}


def _self_evidence(network: Network, screens: Screens, renamed: Renamed) -> Table:
    """`paleonet_self_screens` has the screens in which a protein binds itself."""
    table: defaultdict[str, list[Any]] = defaultdict(lambda: [None] * len(network.proteins))
    within = table["paleonet_self_screens"]
    for name, screen in screens.items():
        proteins = screen.tables["Protein"]
        for own in np.flatnonzero(proteins["self_interacting"]).tolist():
            row = network.position[renamed.get(proteins[KEY][own], proteins[KEY][own])]
            within[row] = [*(within[row] or ()), name]
            for column in (column for column in SHOWN if self_column(column, 0) in proteins):
                table[self_column(column, len(within[row]) - 1)][row] = proteins[self_column(column, 0)][own]
    return dict(sorted(table.items()))


def _merged(one: Any, other: Any) -> Any:
    return sorted({*one, *other}) if isinstance(one, list) else max(one, other)


def _pack(content: Any) -> Table:
    text = base64.b64encode(zlib.compress(as_json(content).encode(), 3)).decode()
    pages = [text[first : first + _PAGE_CHARACTERS] for first in range(0, len(text), _PAGE_CHARACTERS)]
    return {KEY: [f"{number:09}" for number in range(len(pages))], "text": pages}
