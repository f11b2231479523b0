"""What to run next, when a view has nothing to show."""

import shlex
from typing import Any

from dash import html

from paleonet.boundary import with_store
from paleonet.cypher.model import HISTORY, SPECIES, SPECIES_TREE, TREES
from paleonet.cypher.store import Store

#: A sentence, and its command.
Step = tuple[str, str]
INFER = "Infer the ancestors’ networks, and reload this page:", "paleonet ancestors"


def naming_store(content: Any, location: str) -> Any:
    """A part of a page, with `--db` in each command that its text or its tooltips suggest."""
    if isinstance(content, str):
        return with_store(content, location)
    if isinstance(content, list):
        return [naming_store(part, location) for part in content]
    for name in ("children", "title"):
        if own := getattr(content, name, None):
            setattr(content, name, naming_store(own, location))
    return content


def advice(store: Store, title: str, *steps: Step) -> html.Section:
    parts: list[Any] = [html.H1(title)]
    for text, command in steps:
        parts += [html.P(text), html.Pre(with_store(f"`{command}`", store.location)[1:-1])]
    return html.Section(parts, className="card advice")


def missing_inputs(store: Store, *, species: int) -> list[Step]:
    """The steps that load what the store lacks for work on this many species."""
    stored, steps = len(store.entries(SPECIES)), []
    if stored < species:
        whose = "another species’" if stored else "a species’" if species == 1 else "each species’"
        steps.append((f"Load {whose} network:", "paleonet ingest network NETWORK.txt --species NAME"))
    above = " --species-tree SPECIES.nwk" * (species > 1 and not store.entries(SPECIES_TREE))
    if not store.entries(TREES):
        steps.append(("Load the gene trees:", f"paleonet ingest trees TREES.nhx{above}"))
    elif above:
        steps.append(("Load the species tree, if you have one:", f"paleonet ingest trees{above}"))
    return steps


def first_steps(store: Store) -> html.Section:
    """The commands that lead to a first history."""
    steps = [*missing_inputs(store, species=1), next_history(store)]
    if store.entries(SPECIES):
        return advice(store, "No history yet", *steps)
    demo = "Or look at three simulated species first, in a store of their own:"
    return advice(store, "This store has no network", *steps, (demo, "paleonet demo --serve --port 0"))


def next_history(store: Store) -> Step:
    done = {history["species"] for history in store.entries(HISTORY)}
    name = next((entry.name for entry in store.entries(SPECIES) if entry.name not in done), "NAME")
    return "Reconstruct its history, and reload this page:", f"paleonet reconstruct {shlex.quote(name)}"
