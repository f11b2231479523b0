"""Testing the ancestors on the stored species themselves. It only reads."""

from collections.abc import Sequence
from typing import Any

from paleonet.cypher.cautions.next_step import next_step
from paleonet.cypher.model import SPECIES
from paleonet.cypher.store import MADE_BY, Store, steadily
from paleonet.engine.ancestors.validation import validate
from paleonet.errors import PaleonetError
from paleonet.workflows.inputs import Inputs


def validation_report(store: Store, species: Sequence[str]) -> dict[str, Any]:
    def attempt() -> dict[str, Any]:
        only = {store.require(SPECIES, name).name for name in species}
        inputs = Inputs.of(store)
        if len(inputs.species) < 2:
            has = f"only {next(iter(inputs.species))}" if inputs.species else "none"
            raise PaleonetError(
                f"holding out a species needs the networks of two or more, and the store has {has}: "
                f"load more with {MADE_BY[SPECIES.label]}"
            )
        if not inputs.tree_sets:
            raise PaleonetError(f"holding out a species needs gene trees: {next_step(store)}")
        pulled = {name: inputs.screened(name) for name in inputs.species}
        found = validate(
            inputs.reconciliation,
            [own for own, _ in pulled.values()],
            screens={name: screens for name, (_, screens) in pulled.items()},
            only=only,
            progress=store.progress,
        )
        return found._asdict() | {"held_out": [row._asdict() for row in found.held_out]}

    return steadily(attempt)
