"""All that the living species show of each pair of genes: its outcome in each screen, and its context."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cmp_to_key
from typing import NamedTuple

import numpy as np

from paleonet.engine.ancestors.context import find_context, shared_out
from paleonet.engine.ancestors.genes import among, key_pairs, pair_keys
from paleonet.engine.ancestors.screens import Assay
from paleonet.engine.core.arrays import Bools, Floats, Ints, distinct
from paleonet.engine.core.network import Network
from paleonet.engine.core.screen import Screen
from paleonet.engine.phylogeny.tree import Species

#: What each class of context speaks. A species has one outcome for each, after those of its screens.
CONTEXTS = np.arange(100) / 16


class Living(NamedTuple):
    """One species of the species tree. Networks that were loaded under several names count as its screens."""

    tag: str
    #: The largest first. Each may have copied from those before it.
    assays: list[Assay]
    #: The sorted keys of the pairs of genes that any of them reported.
    reported: Ints
    #: The keys of the pairs that have a context, and the class of each.
    tied: Ints
    context: Ints


class Outcomes(NamedTuple):
    """For the kernels. The outcomes of all species are numbered in one run."""

    #: Per slot (a screen's position in its species) and gene: the outcome of its silence with another gene is
    #: `row[a] + column[b]`, and with itself `alone`. They are -1 where the screen says nothing.
    row: Ints
    column: Ints
    alone: Ints
    #: The other outcomes of the pairs `a <= b`: from `first[a]` to `first[a + 1]`, sorted by `partner`, b.
    first: Ints
    partner: Ints
    outcome: Ints
    #: Per outcome: its species, the slot whose silence it replaces (or one past the last), and whether it
    #: is a report.
    species: Ints
    slot: Ints
    is_report: Bools


def observe(
    species: Sequence[Species],
    screens: Mapping[str, Sequence[Screen]],
    genes: Sequence[Mapping[str, int]],
    oldest: Ints,
) -> tuple[list[Living], list[str]]:
    """Ordered by their content, so that no name and no order of files plays a part; and warnings."""
    by_tag: dict[str, list[tuple[str, Screen, Ints]]] = {}
    for living, gene in zip(species, genes, strict=True):
        own = screens.get(living.name) or [Screen(living.name, living.network)]
        for screen in own:
            name = living.name if len(own) == 1 else f"{living.name}/{screen.name}"
            nodes = np.array([gene.get(protein, -1) for protein in screen.network.proteins], np.int64)
            if (nodes >= 0).any():
                by_tag.setdefault(living.tag, []).append((name, screen, nodes))
    # Many sources leave self-interactions out. Beside one that has them, their silence is no evidence.
    any_self = any(len(screen.network.self_interacting) for own in by_tag.values() for _, screen, _ in own)
    found, warnings = [], list[str]()
    for tag, members in by_tag.items():
        members.sort(key=lambda member: _content(member[1]))
        found.append(_living(tag, members, oldest, any_self=any_self, warnings=warnings))
    return sorted(found, key=lambda living: living.assays[0].genes[0]), warnings


def _content(screen: Screen) -> tuple[object, ...]:
    network = screen.network
    sizes = (len(network.edges), len(network.self_interacting), len(network.proteins))
    described = sum(any(column) for column in screen.records.values())
    pairs = network.edges.tobytes(), network.self_interacting.tobytes()
    # The records are only written out if all else is equal.
    records = cmp_to_key(lambda a, b: (repr(a) > repr(b)) - (repr(a) < repr(b)))(
        sorted(screen.records.items())
    )
    return *(-size for size in sizes), -described, network.proteins, pairs, records


def _living(
    tag: str,
    screens: Sequence[tuple[str, Screen, Ints]],
    oldest: Ints,
    *,
    any_self: bool,
    warnings: list[str],
) -> Living:
    assays, reported = list[Assay](), np.empty(0, np.int64)
    # The union goes by genes, which two files may name differently. A protein in no tree still ties others.
    position: dict[int | str, int] = {}
    edges = []
    for name, screen, gene in screens:
        has_self = len(screen.network.self_interacting) > 0 or not any_self
        assay = Assay(name, screen, gene, earlier=reported, has_self=has_self)
        if assays and among(assay.reported, reported).all():
            others = ", ".join(assay.name for assay in assays)
            warnings.append(f"{name} is left out: in the gene trees, it has no pair that is not in {others}")
            continue
        assays.append(assay)
        reported = distinct(np.append(reported, assay.reported))
        keys = (
            node if node >= 0 else own
            for node, own in zip(gene.tolist(), screen.network.proteins, strict=True)
        )
        edges.append(
            np.array([position.setdefault(key, len(position)) for key in keys])[screen.network.edges]
        )
    pairs, speaks = find_context(
        Network.from_positions([f"{k:09}" for k in position.values()], np.vstack(edges))
    )
    pairs = np.array([key if isinstance(key, int) else -1 for key in position])[pairs]
    pairs, speaks = pairs[placed := (pairs >= 0).all(axis=1)], speaks[placed]
    speaks = shared_out(np.unique(pair_keys(oldest[pairs]), return_inverse=True)[1], speaks)
    classes = np.minimum(np.round(speaks / CONTEXTS[1]).astype(np.int64), len(CONTEXTS) - 1)
    return Living(tag, assays, reported, pair_keys(pairs[classes > 0]), classes[classes > 0])


def parts(species: Sequence[Living]) -> Iterator[tuple[int, Assay | None]]:
    """In the outcomes' order: a species' number with each of its assays, then with none for its context."""
    return ((number, assay) for number, living in enumerate(species) for assay in (*living.assays, None))


def outcome_arrays(species: Sequence[Living], nodes: int) -> Outcomes:
    slots = max(len(living.assays) for living in species)
    row, column, alone = np.full((3, slots, nodes), -1, np.int32)
    keys, outcomes, kinds, first = [], [], [], 0
    for number, assay in parts(species):
        living = species[number]
        slot, rows = (living.assays.index(assay), assay.rows) if assay else (slots, len(CONTEXTS))
        keys.append(assay.keys if assay else living.tied)
        outcomes.append(first + (assay.row if assay else living.context))
        kinds.append(np.tile([number, slot, 0], (rows, 1)))
        if assay:
            row[slot, assay.genes], column[slot, assay.genes] = (
                first + assay.level * assay.levels,
                assay.level,
            )
            alone[slot, assay.genes] = first + assay.levels**2 + assay.level if assay.has_self else -1
            kinds[-1][assay.row[: len(assay.reported)], 2] = 1
        first += rows
    order = np.argsort(np.concatenate(keys), kind="stable")
    (a, b), (of_species, of_slot, is_report) = key_pairs(np.concatenate(keys)[order]).T, np.vstack(kinds).T
    return Outcomes(
        row,
        column,
        alone,
        np.searchsorted(a, np.arange(nodes + 1)),
        b.astype(np.int32),
        np.concatenate(outcomes)[order].astype(np.int32),
        of_species.astype(np.int32),
        of_slot.astype(np.int32),
        is_report > 0,
    )


def speaks(living: Living) -> tuple[Ints, Floats]:
    """Keys of pairs, with a rough measure of what the species says for each: its context, and a report."""
    values = np.append(CONTEXTS[living.context], np.full(len(living.reported), 0.5))
    return np.append(living.tied, living.reported), values
