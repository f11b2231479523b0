"""Figures of what a store holds."""

from paleonet.cypher.store import Store
from paleonet.figures.printed.networks import draw_networks, likely_by_default
from paleonet.figures.printed.sheet import rendered
from paleonet.figures.printed.trees import draw_trees
from paleonet.reading.panels import Choice
from paleonet.reading.stored import current_history, pull_chronicle, stored_panels


def figure_file(
    store: Store, history: str | None, choice: Choice, warnings: list[str], *, format: str
) -> bytes:
    if history is not None and choice.tree:
        chronicle = pull_chronicle(store, current_history(store, history, warnings), steps=(0, -1))
        return rendered(draw_trees(chronicle, choice, warnings), format, warnings)
    choice = likely_by_default(choice) if history is None else choice
    panels = stored_panels(store, history, choice, warnings, loops=True)
    return rendered(draw_networks(panels, choice, warnings), format, warnings)
