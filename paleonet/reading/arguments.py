"""The arguments of a named query: checked, so that a mistake gives a message and not an empty table."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from paleonet.cypher.asking.named import NamedQuery, Parameter, named_queries, view_query, with_optional
from paleonet.cypher.model import (
    ANCESTORS,
    ANCESTORS_NAME,
    COMPARISON,
    HISTORY,
    ID_MAP,
    KEY,
    PARTNERS,
    SPECIES,
    Entry,
)
from paleonet.cypher.pages import read_nodes
from paleonet.cypher.statements import under_prefix
from paleonet.cypher.store import Store
from paleonet.errors import PaleonetError, some_of
from paleonet.user_files.name_lists import Matches, match_names, several

_LINEAGE_COLUMNS = "RETURN l.name, l.family, l.until"
_LISTED_BY = "the queries lineages, events and families list its names"


@dataclass
class Plan:
    query: NamedQuery
    #: The parameters to send: once, or once for each item of a list.
    runs: list[dict[str, Any]]
    #: The stored things that the query is about.
    about: list[Entry] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def plan(store: Store, query: NamedQuery, given: Mapping[str, Any]) -> Plan:
    names = [parameter.name for parameter in query.parameters]
    given = {name: value for name, value in given.items() if value is not None}
    when = {key: given.pop(key) for key in ("step", "age", "ancestor") if "step" in names and key in given}
    if when:
        given["step"] = when
    if unknown := sorted(set(given) - set(names)):
        raise PaleonetError(
            f"the query {query.name} has no parameter {unknown[0]}: it takes {', '.join(names) or 'none'}"
        )
    made = Plan(query, [{}])
    for parameter in query.parameters:
        name, value = parameter.name, given.get(parameter.name, parameter.default)
        if parameter.optional:
            if value is None:
                continue
            made.query = replace(made.query, cypher=with_optional(made.query.cypher, name))
        if value is None:
            instead = ", or an age or ancestor" if name == "step" else ""
            raise PaleonetError(
                f"the query {query.name} needs {name} ({parameter.description}{instead}): add -p {name}=VALUE"
            )
        values = (
            _lineages(store, made, value)
            if parameter.kind == "lineages"
            else [_value(store, made, parameter, value)]
        )
        made.runs = [run | {name: each} for run in made.runs for each in values]
    if query.name == "snapshot" and made.runs[0]["step"] == made.about[0]["duplications"]:
        made.query = (
            view_query("snapshot_today") if PARTNERS in made.about[0].layout["Lineage"]["columns"] else query
        )
    if query.name in ("snapshot", "partners") and "ancestor" in when:
        known = made.about[0]["probability_ancestors"] or ()
        if (ancestor := str(when["ancestor"])) in known:
            made.query = view_query(f"{query.name}_in_ancestor")
            made.runs = [run | {"period": known.index(ancestor)} for run in made.runs]
    return made


def _value(store: Store, made: Plan, parameter: Parameter, value: Any) -> Any:
    name, kind, about = parameter.name, parameter.kind, made.about
    if kind in ("history", "comparison"):
        about.append(store.require(HISTORY, str(value)) if kind == "history" else _comparison(store, value))
        return about[0].name
    if kind in ("ancestor", "traced", "species", "gene"):
        about[:] = [require_ancestors(store, traced=kind != "ancestor")]
        if kind == "gene":
            return _ancestral_line(store, about[0], str(value))
        known, what = (
            (about[0]["species"], "species") if kind == "species" else (about[0]["ancestors"], "ancestor")
        )
        if str(value) not in known:
            raise PaleonetError(
                f"there is no {what} {str(value)!r} in `paleonet ancestors`: choose from {some_of(known, 20)}"
            )
        return str(value)
    if kind == "proteins":
        return _proteins(store, made, value)
    if kind == "step":
        return choose_step(store, about[0], **(value if name == "step" else {"step": value}))
    if kind in ("count", "number"):
        return _whole_number(name, value) if kind == "count" else _number(name, value)
    return {"lineage": find_lineage, "family": _family, "duplication": _duplication}[kind](
        store, about[0], str(value)
    )


def choose_step(
    store: Store, history: Entry, *, step: Any = None, age: Any = None, ancestor: Any = None
) -> int:
    if [step, age, ancestor].count(None) != 2:
        raise PaleonetError("choose the snapshot by exactly one of step, age and ancestor")
    if ancestor is not None:
        ancestor = str(ancestor)
        if ancestor not in history["ancestors"]:
            known = history["ancestors"]
            hint = f"choose from {some_of(known, 20)}" if known else "it was made without a species tree"
            raise PaleonetError(f"the history {history.name} has no ancestor {ancestor!r}: {hint}")
        return history["ancestor_steps"][history["ancestors"].index(ancestor)]
    if age is not None:
        cypher = named_queries()["step_at_age"].cypher
        rows = store.connection.read(cypher, history=history.name, age=_number("age", age))
        if not rows:
            raise PaleonetError(
                f"the history {history.name} has no ages, as its trees have none: give a step"
            )
        return rows[0][0]
    number = _whole_number("step", step)
    if number > history["duplications"]:
        raise PaleonetError(
            f"the history {history.name} has no step {number}: "
            f"give one from 0 (the seed graph) to {history['duplications']} (today)"
        )
    return number


def match_lineages(store: Store, history: Entry, texts: Sequence[str]) -> Matches:
    """By name, label or alias, in any case. Each text is one of those, or a list."""
    if len(texts) == 1 and _lineage_row(store, history, texts[0]):
        return Matches(list(texts))
    rows = read_nodes(store.connection, "Lineage", history.prefix, ["n.name", "n.label", "n.aliases"])
    return match_names(texts, {name: [label, *(aliases or ())] for _, name, label, aliases in rows})


def find_lineage(store: Store, history: Entry, identifier: str) -> str:
    """The name of the one lineage that goes by this."""
    return _one(match_lineages(store, history, [identifier]), f"the history {history.name}", hint=_LISTED_BY)


def require_ancestors(store: Store, *, traced: bool = False) -> Entry:
    """`traced` ones know their living descendants, which those of format 1 do not."""
    entry = store.find(ANCESTORS, ANCESTORS_NAME)
    if entry is None:
        raise PaleonetError("no ancestors' networks are stored: run `paleonet ancestors` first")
    if traced and "Ages" not in entry.layout:
        raise PaleonetError(
            "the stored ancestors are from an earlier release: run `paleonet ancestors` again"
        )
    return entry


def _one(matches: Matches, place: str, *, hint: str) -> str:
    first, *others = matches.required(place, hint=hint)
    if others or matches.warnings(place):
        raise PaleonetError("; ".join([*matches.warnings(place), "give one name here, not a list"]))
    return first


def _lineages(store: Store, made: Plan, value: Any) -> list[str]:
    texts = list(map(str, several(value)))
    matches, place = match_lineages(store, made.about[0], texts), f"the history {made.about[0].name}"
    made.warnings += matches.warnings(place)
    return matches.required(place, hint=_LISTED_BY)


def _lineage_row(store: Store, history: Entry, name: str) -> list[list[Any]]:
    return store.connection.read(
        f"MATCH (l:Lineage {{{KEY}: $key}}) {_LINEAGE_COLUMNS}", key=history.prefix + name
    )


def _lineage(store: Store, history: Entry, identifier: str) -> list[Any]:
    return _lineage_row(store, history, find_lineage(store, history, identifier))[0]


def _match_living(store: Store, species: Sequence[Entry], texts: Sequence[str]) -> Matches:
    """By name, label or identifier. The id maps are large, so they are read only for what is left."""
    known = {
        name: [label, *identifiers]
        for entry in species
        for _, name, label, identifiers in read_nodes(
            store.connection, "Protein", entry.prefix, ["n.name", "n.label", "n.identifiers"]
        )
    }
    matches = match_names(texts, known)
    if not (matches.unmatched and (tables := store.entries(ID_MAP))):
        return matches
    owner = {other: name for name, (_, *identifiers) in known.items() for other in identifiers}
    for table in tables:
        for _, group in read_nodes(store.connection, "IdGroup", table.prefix, ["n.identifiers"]):
            for name in {owner[each] for each in group if each in owner}:
                known[name] += group
    return match_names(texts, known)


def _proteins(store: Store, made: Plan, value: Any) -> list[str]:
    """Of the query's species."""
    species = store.require(SPECIES, made.runs[0]["species"])
    matches, place = (
        _match_living(store, [species], list(map(str, several(value)))),
        f"the species {species.name}",
    )
    made.warnings += matches.warnings(place)
    return matches.required(place, hint="leave out protein to see all its interactions")


def _ancestral_line(store: Store, ancestors: Entry, text: str) -> str:
    """A living protein comes before an ancestral gene that has its label."""
    genes = read_nodes(
        store.connection, "AncestralGene", ancestors.prefix, ["n.name", "n.label", "n.proteins"]
    )
    placed = {protein for *_, proteins in genes for protein in proteins}
    if text in placed or any(text == name for _, name, *_ in genes):
        return text
    matches = _match_living(
        store, [e for e in store.entries(SPECIES) if e.name in ancestors["species"]], [text]
    )
    hint = "the query ancestral_genes lists its genes and their proteins"
    if matches.unmatched:
        matches = match_names([text], {name: [label] for _, name, label, _ in genes})
    elif (name := _one(matches, "the store", hint=hint)) not in placed:
        raise PaleonetError(
            f"no gene tree traces {text} ({name}) to an ancestor, so nothing is known of its past"
        )
    return _one(matches, "the store", hint=hint)


def _family(store: Store, history: Entry, name: str) -> str:
    cypher = f"{under_prefix('Lineage')} AND n.family = $name RETURN n.family LIMIT 1"
    if store.connection.read(cypher, prefix=history.prefix, name=name):
        return name
    return _lineage(store, history, name)[1]


def _duplication(store: Store, history: Entry, identifier: str) -> str:
    if "Draws" not in history.layout:
        raise PaleonetError(
            f"the history {history.name} was made by {history['method']}, which gives no probabilities: "
            "reconstruct with the method consensus"
        )
    name, _, until = _lineage(store, history, identifier)
    if until > history["duplications"]:
        raise PaleonetError(f"{name} is alive today and never duplicates: give an ancestor from the events")
    return name


def _comparison(store: Store, value: Any) -> Entry:
    wanted = value.split(",") if isinstance(value, str) else list(value)
    if entry := store.find(COMPARISON, ",".join(wanted)):
        return entry
    stored = store.entries(COMPARISON)
    if same := [entry for entry in stored if sorted(entry["histories"]) == sorted(wanted)]:
        return same[0]
    others = f", or choose from {'; '.join(entry.name for entry in stored)}" if stored else ""
    raise PaleonetError(f"there is no comparison {value!r}: make it with `paleonet compare`{others}")


def _whole_number(name: str, value: Any) -> int:
    with suppress(ValueError):
        if 0 <= (number := int(str(value))) < 2**31:
            return number
    raise PaleonetError(f"{name} is {value!r}: give a whole number from 0 up")


def _number(name: str, value: Any) -> float:
    with suppress(ValueError):
        if 0 <= (number := float(str(value))) < math.inf:
            return number
    raise PaleonetError(f"{name} is {value!r}: give a number from 0 up")
