"""Figures of what a store holds."""

from paleonet.cypher.store import Store
from paleonet.figures.printed.networks import draw_networks, likely_by_default
from paleonet.figures.printed.sheet import rendered
from paleonet.figures.printed.trees import draw_trees
from paleonet.reading.panels import Choice
from paleonet.reading.stored import stored_panels
from paleonet.reading.stored_history import NO_STEPS, current_history, pull_chronicle


def figure_file(
    store: Store, history: str | None, choice: Choice, warnings: list[str], *, format: str
) -> bytes:
    if history is not None and choice.tree:
        chronicle = pull_chronicle(store, current_history(store, history, warnings), steps=NO_STEPS)
        return rendered(draw_trees(chronicle, choice, warnings), format, warnings)
    choice = likely_by_default(choice) if history is None else choice
    panels = stored_panels(store, history, choice, warnings, loops=True)
    return rendered(draw_networks(panels, choice, warnings), format, warnings)
