"""What to run next, on a store that does not hold a whole analysis yet."""

from paleonet.cypher.model import ANCESTORS, HISTORY, SPECIES, TREES
from paleonet.cypher.store import MADE_BY, Store


def next_step(store: Store) -> str:
    """A clause with the command in backticks, which `boundary.with_store` completes. "" if nothing lacks."""
    species, network = len(store.roots(SPECIES)), MADE_BY[SPECIES.label]
    if not species:
        return f"load a network with {network}"
    if not store.roots(TREES):
        return (
            f"load gene trees with {MADE_BY[TREES.label]}, "
            "or build them from proteomes with `paleonet ingest sequences FASTA`"
        )
    if species > 1 and not store.roots(ANCESTORS):
        return f"infer the common ancestors' networks with {MADE_BY[ANCESTORS.label]}"
    if not store.roots(HISTORY):
        return f"order the duplications with {MADE_BY[HISTORY.label]}"
    return f"to find what is conserved, add a second species with {network}" if species == 1 else ""
