"""The common ancestors of the stored species."""

import json
from collections.abc import Sequence
from typing import Any

from paleonet._version import __version__
from paleonet.cypher.bundles.ancestors import ancestors_bundle
from paleonet.cypher.bundles.values import as_json, fingerprint
from paleonet.cypher.cautions.next_step import next_step
from paleonet.cypher.model import ANCESTORS, SPECIES, Bundle
from paleonet.cypher.store import Store, steadily
from paleonet.errors import PaleonetError
from paleonet.workflows.changes import changing
from paleonet.workflows.inputs import Inputs
from paleonet.workflows.relinking import links_of


def store_ancestors(store: Store, *, species: Sequence[str], min_probability: float | None) -> dict[str, Any]:
    """The same job again changes nothing."""

    def attempt() -> tuple[Inputs, Bundle | None, dict[str, Any]]:
        names = sorted({store.require(SPECIES, name).name for name in species})
        inputs = Inputs.of(store)
        if not inputs.tree_sets or not inputs.species:
            raise PaleonetError(f"ancestors need networks and gene trees: {next_step(store)}")
        names = names or list(inputs.species)
        job = fingerprint(
            __version__, names, min_probability, [(e["name"], e["fingerprint"]) for e in inputs.recipe()]
        )
        for stored in store.entries(ANCESTORS):
            if stored["fingerprint"] == job:
                return inputs, None, {"species": names, "status": "unchanged", **json.loads(stored["report"])}
        bundle = _infer(inputs, names, min_probability=min_probability, job=job)
        return inputs, bundle, {"species": names, **json.loads(bundle.properties["report"])}

    inputs, bundle, report = steadily(attempt)
    with changing(store) as change:
        if bundle:
            old = store.entries(ANCESTORS)
            change.publish([bundle], retire=old, also=links_of(store, bundle, old), inputs=inputs)
            report["status"] = "replaced" if old else "added"
    return report | {"warnings": report["warnings"] + change.warnings}


def _infer(inputs: Inputs, names: list[str], *, min_probability: float | None, job: str) -> Bundle:
    from paleonet.engine.ancestors.inference import infer_ancestors

    pulled = {name: inputs.screened(name) for name in names}
    living = [own for own, _ in pulled.values()]
    ancestors = infer_ancestors(
        inputs.reconciliation,
        living,
        screens={name: screens for name, (_, screens) in pulled.items()},
        min_probability=min_probability,
        progress=inputs.store.progress,
    )
    recipe = {
        "species": names,
        "version": __version__,
        "inputs": as_json(inputs.recipe()),
        "fingerprint": job,
    }
    return ancestors_bundle(ancestors, recipe=recipe | {"in_trees": sum(len(own.leaves) for own in living)})
