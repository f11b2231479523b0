"""Reading a history, or the inferred ancestors, for an export or a figure."""

from collections.abc import Iterable, Sequence
from functools import cache, partial

from paleonet.cypher.asking.named import view_query
from paleonet.cypher.bundles.ancestors import decode_lines
from paleonet.cypher.cautions.doubts import doubts
from paleonet.cypher.cautions.outdated import outdated_warnings
from paleonet.cypher.model import END, HISTORY, SPECIES, START, Entry
from paleonet.cypher.pages import read_nodes, read_ordered
from paleonet.cypher.store import Store
from paleonet.reading.ancestry import Ancestry, Gene
from paleonet.reading.arguments import choose_step, require_ancestors
from paleonet.reading.chronicle import Chronicle, Lineage, Link, moments_of
from paleonet.reading.panels import Choice, Panel
from paleonet.reading.user_queries import ask

_LABELS = {"label": "coalesce(n.label, n.name)", "family_label": "coalesce(n.family_label, n.family)"}


def stored_panels(
    store: Store, history: str | None, choice: Choice, warnings: list[str], *, loops: bool = False
) -> list[Panel]:
    """Without a history, of the inferred ancestors. `loops` adds self-interactions to a history's."""
    if history is None:
        return _ancestor_panels(store, choice, warnings)
    entry = current_history(store, history, warnings)
    moments = moments_of(
        choice,
        partial(choose_step, store, entry),
        ancestors=dict(zip(entry["ancestors"], entry["ancestor_steps"], strict=True)),
        today=entry["duplications"],
    )
    chronicle = pull_chronicle(store, entry, steps=(moments[0].step, moments[-1].step), loops=loops)
    panels = chronicle.panels(moments, choice, warnings, loops=loops)
    for panel in panels:
        panel.graph.graph = {"history": history, **panel.graph.graph}
        panel.title = f"{entry['species']} today" if panel.is_today else panel.title
    return panels


def current_history(store: Store, history: str, warnings: list[str]) -> Entry:
    entry = store.require(HISTORY, history)
    warnings += outdated_warnings(store, [entry])
    return entry


def pull_chronicle(
    store: Store, entry: Entry, *, steps: tuple[int, int] | None = None, loops: bool = False
) -> Chronicle:
    """With the links that exist at some time from the first of `steps` to the last; by default with all."""
    first, last = steps or (0, entry["duplications"])
    query, ancestors = view_query("links"), entry["ancestors"]
    with store.unchanged(entry):
        rows = _rows(store, entry, "Lineage", Lineage._fields)
        asked = {"history": entry.name, "first": first, "last": last}
        links = read_ordered(store.connection, query.cypher, query.columns, asked)
        # A history of format 1 has only the ages of its steps.
        ages = entry["ancestor_ages"] or [
            row[2] for row in ask(store, "epochs", {"history": entry.name}).rows
        ]
    chronicle = Chronicle(
        f"the history {entry.name}",
        entry["duplications"],
        {row[0]: Lineage._make(row) for row in rows},
        list(map(Link._make, links)),
        dict(zip(ancestors, entry["ancestor_steps"], strict=True)),
        dict(zip(ancestors, ages, strict=True)) if entry["age_unit"] else {},
        entry["age_unit"] or "",
        entry["probability_ancestors"] if entry["probabilities"] else (),
        doubts=doubts(store, [entry]),
    )
    if loops:
        chronicle.loops = _loops(store, entry["species"], chronicle.knots)
    return chronicle


def _loops(store: Store, species: str, knots: Sequence[str]) -> dict[str, Sequence[float] | None]:
    """A history keeps no self-interactions, so they are those of its species as it is stored now."""
    entry, query = store.find(SPECIES, species), view_query("lines")
    if not (entry and entry["self_interactions"]):
        return {}
    pages = store.connection.read(query.cypher, species=species) if knots else []
    table = {name: [page[column] for page in pages] for column, name in enumerate(query.columns)}
    ancestors, lines = decode_lines(table, species)
    used = [*(k for k, name in enumerate(ancestors) if name in knots), -1]
    return {
        name: [lines[name, name][k] for k in used] if (name, name) in lines else None
        for name, binds_itself in _rows(store, entry, "Protein", ["name", "self_interacting"])
        if binds_itself
    }


def _ancestor_panels(store: Store, choice: Choice, warnings: list[str]) -> list[Panel]:
    entry = require_ancestors(store, traced=bool(choice.proteins) or len(choice.moments) > 1)
    warnings += outdated_warnings(store, [entry])
    if choice.min_probability is not None and choice.min_probability < (entry["min_probability"] or 0):
        warnings.append(
            f"not every pair below a probability of {entry['min_probability']:.2g} is stored: for more, run "
            "`paleonet ancestors --min-probability X`"
        )
    species = {own.name: own for own in store.entries(SPECIES) if own.name in entry["species"]}

    @cache
    def protein_rows(name: str) -> list[list]:
        return _rows(store, species[name], "Protein", ["name", "label", "identifiers", "self_interacting"])

    def proteins(name: str) -> dict[str, list[str]]:
        return {protein: [label, *others] for protein, label, others, _ in protein_rows(name)}

    def pairs(place: str) -> list[tuple[str, str, float]]:
        if place in entry["ancestors"]:
            return [(a, b, value) for a, b, value, *_ in ask(store, "ancestor", {"ancestor": place}).rows]
        links = store.links(species[place], "INTERACTS_WITH", list(proteins(place)), columns=[])
        own = [(name, name) for name, *_, binds_itself in protein_rows(place) if binds_itself]
        return [(a, b, 1.0) for a, b in (*zip(links[START], links[END], strict=True), *own)]

    genes: dict[str, list[Gene]] = {name: [] for name in entry["ancestors"]}
    with store.unchanged(entry, *species.values()):
        for row in _rows(
            store, entry, "AncestralGene", [*Gene._fields[:4], "species", "proteins", "ancestor"]
        ):
            genes[row[6]].append(Gene._make([*row[:4], list(zip(row[4] or (), row[5] or (), strict=True))]))
        return Ancestry(genes, list(species), proteins, pairs, doubts(store, [entry])).panels(
            choice, warnings
        )


def _rows(store: Store, entry: Entry, label: str, properties: Iterable[str]) -> list[list]:
    """Sorted by the first property."""
    values = [_LABELS.get(name, f"n.`{name}`") for name in properties]
    rows = (row[1:] for row in read_nodes(store.connection, label, entry.prefix, values))
    return sorted(rows, key=lambda row: row[0])
