"""The comparison of stored histories."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from paleonet._version import __version__
from paleonet.cypher.bundles.comparisons import comparison_bundle, comparison_name
from paleonet.cypher.bundles.histories import pull_history
from paleonet.cypher.bundles.values import fingerprint
from paleonet.cypher.cautions.doubts import doubts
from paleonet.cypher.cautions.next_step import next_step
from paleonet.cypher.cautions.outdated import outdated_warnings
from paleonet.cypher.model import (
    ANCESTORS,
    ANCESTORS_NAME,
    COMPARISON,
    HISTORY,
    SPECIES,
    SPECIES_TREE,
    TREES,
    Entry,
)
from paleonet.cypher.store import Store, steadily
from paleonet.engine.core.history import History
from paleonet.engine.phylogeny.reconcile import Reconciliation
from paleonet.engine.phylogeny.tree import Species
from paleonet.errors import PaleonetError
from paleonet.reading.user_queries import ask
from paleonet.workflows.changes import changing
from paleonet.workflows.derived.labels import labels_of
from paleonet.workflows.inputs import Inputs
from paleonet.workflows.job_limits import check_size

_CIRCULAR = (
    "an interaction is probable partly because it is conserved, so with --min-probability the overlap is no "
    "test of conservation"
)
_PARAMETERS = ("species", "method", "duplications", "p", "p_low", "p_high", "p_c", "p_c_low", "p_c_high")


@dataclass(frozen=True, eq=False)
class Compared:
    """Stored histories in memory, with what relates them. Each mapping is by the histories' names."""

    entries: dict[str, Entry]
    histories: dict[str, History]
    species: dict[str, Species]
    reconciliation: Reconciliation
    warnings: list[str]
    inputs: Inputs


def pull_compared(store: Store, names: Sequence[str]) -> Compared:
    if len(set(names)) != len(names) or len(names) < 2:
        hint = next_step(store) or "`paleonet list` names them"
        raise PaleonetError(f"a comparison takes two or more histories, each named once: {hint}")
    check_size("histories", len(names), subject="the comparison", advice="compare fewer at a time")
    entries = {name: store.require(HISTORY, name) for name in names}
    inputs = Inputs.of(store)
    histories = {name: pull_history(store, entry) for name, entry in entries.items()}
    store.progress("Placing the proteins in the gene trees", 0, 0)
    species, unplaced = {}, False
    for name, entry in entries.items():
        own, network = entry["species"], histories[name].network
        if own in inputs.species and _made_from(entry, inputs):
            whole = inputs.placed(own)
            leaves = {protein: leaf for protein, leaf in whole.leaves.items() if protein in network.position}
            species[name] = Species(own, whole.tag, network, leaves)
        elif len({other["species"] for other in entries.values()}) == 1:
            species[name] = Species(own, own, network, {})
            unplaced = True
        else:
            raise PaleonetError(
                f"the network or trees behind {name} have changed, so its genes cannot be matched with "
                "another species': reconstruct it again with --replace"
            )
    if unplaced:
        species = {name: Species(own.name, own.name, own.network, {}) for name, own in species.items()}
    warnings = outdated_warnings(store, list(entries.values()))
    return Compared(entries, histories, species, inputs.reconciliation, warnings, inputs)


def _made_from(history: Entry, inputs: Inputs) -> bool:
    """Whether the history's own network and all its trees are still in the store."""
    present = {entry["fingerprint"] for entry in inputs.entries}
    return all(
        item["fingerprint"] in present
        for item in history.described()["inputs"]
        if item["kind"] in (TREES.noun, SPECIES_TREE.noun)
        or (item["kind"], item["name"]) == (SPECIES.noun, history["species"])
    )


def comparison_report(
    store: Store, compared: Compared, *, min_probability: float | None = None, unassessed: bool = True
) -> dict[str, Any]:
    """All that `compare` gives. It only reads the store.

    Without `unassessed`, the interactions that cannot be assessed, which are most, are only counted.
    """
    from paleonet.engine.comparison.tables import compare

    probable = None if min_probability is None else _probable_pairs(store, compared, min_probability)
    result = compare(
        compared.histories,
        compared.species,
        compared.reconciliation,
        only=probable,
        unassessed=unassessed,
        progress=store.progress,
    )
    store.progress("Labelling the findings", 0, 0)
    labels = labels_of(compared.inputs)
    species = {name: entry["species"] for name, entry in compared.entries.items()}
    for rows in result.tables.values():
        for row, own in zip(rows, labels.findings(rows, species), strict=True):
            row |= own
    names = list(compared.entries)
    return {
        "comparison": comparison_name(names),
        "histories": names,
        "min_probability": min_probability,
        "parameters": [
            {"history": name, **{key: entry[key] for key in _PARAMETERS}}
            for name, entry in compared.entries.items()
        ],
        "curves": [
            {"history": name, **row}
            for name in names
            for row in ask(store, "growth", {"history": name}).records()
        ],
        **result.tables,
        "warnings": [*compared.warnings, *result.warnings, *[_CIRCULAR] * (probable is not None)],
    }


def _probable_pairs(store: Store, compared: Compared, least: float) -> dict[str, set[tuple[str, str]]]:
    if not 0 <= least <= 1:
        raise PaleonetError(f"--min-probability is {least}: give a number from 0 to 1")
    for name, entry in compared.entries.items():
        if not entry["probabilities"]:
            raise PaleonetError(
                f"the history {name} has no probabilities: run `paleonet ancestors` on its species first"
            )
    return {
        name: {
            (min(a, b), max(a, b))
            for a, b, chance, *_ in ask(store, "ancestor", {"ancestor": name}).rows
            if chance >= least
        }
        for name in store.require(ANCESTORS, ANCESTORS_NAME)["ancestors"]
    }


def store_comparison(
    store: Store, names: Sequence[str], *, min_probability: float | None = None
) -> tuple[Compared, dict[str, Any]]:
    from paleonet.engine.comparison.tables import TABLES

    def attempt() -> tuple[Compared, dict[str, Any]]:
        compared = pull_compared(store, names)
        report = comparison_report(store, compared, min_probability=min_probability)
        bundle = comparison_bundle(names, {table: report[table] for table in TABLES})
        report["warnings"] += doubts(store, list(compared.entries.values()))
        ancestors = store.entries(ANCESTORS) * (min_probability is not None)
        sources = [*compared.entries.values(), *compared.inputs.entries, *ancestors]
        job = fingerprint(__version__, min_probability, [entry["fingerprint"] for entry in sources])
        bundle.properties.update(min_probability=min_probability, fingerprint=job)
        bundle.properties.update(checks=ancestors[0]["checks"] if ancestors else None)
        with changing(store) as writer:
            store.confirm(*compared.entries.values())
            old = store.find(COMPARISON, bundle.name)
            if not (old and old["fingerprint"] == bundle.properties["fingerprint"]):
                writer.publish([bundle], retire=[old] if old else [], inputs=compared.inputs)
        report["warnings"] += writer.warnings
        return compared, report

    return steadily(attempt)
