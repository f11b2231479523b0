"""Keeping a species the union of its screens."""

from collections.abc import Iterable, Iterator

from paleonet.cypher.bundles.networks import decode_proteins
from paleonet.cypher.bundles.screens import Renamed, Screens, pull_screens, species_bundle, union_fingerprint
from paleonet.cypher.model import Bundle, Entry
from paleonet.ingest.identifiers.same_proteins import Identifiers, common_names, pooled_identifiers
from paleonet.workflows.inputs import Inputs
from paleonet.workflows.job_limits import check_size

#: A screen that shares less than this of its proteins, or of the others', probably names them otherwise.
_LEAST_SHARED = 0.1


def united(inputs: Inputs, screens: Screens) -> Bundle:
    """The species of these screens, with proteins matched by the trees and id maps of `inputs`."""
    bundle = _bundle(screens, _renamed(inputs, screens))
    for what in "proteins", "interactions":
        advice = "keep fewer with --min-score, or delete a screen"
        check_size(
            what, bundle.properties[what], subject=f"{bundle.name}, with all its screens,", advice=advice
        )
    return bundle


def reunited(inputs: Inputs) -> tuple[list[Bundle], list[Entry]]:
    """The species whose screens the trees and id maps now match otherwise, and the entries they replace."""
    new, old = [], []
    for species in (entry for entry in inputs.species.values() if entry["screens"]):
        screens, _ = pull_screens(inputs.store, species)
        if union_fingerprint(screens, renamed := _renamed(inputs, screens)) != species["fingerprint"]:
            new.append(_bundle(screens, renamed))
            old.append(species)
    return new, old


def _bundle(screens: Screens, renamed: Renamed) -> Bundle:
    return species_bundle(screens, renamed, pooled_identifiers(_identifiers(screens), renamed))


def _identifiers(screens: Screens) -> list[Identifiers]:
    return [decode_proteins(own)[1] for own in screens.values()]


def _renamed(inputs: Inputs, screens: Screens) -> Renamed:
    if len(screens) == 1:
        return {}
    return common_names(
        _identifiers(screens),
        maps=inputs.id_maps,
        trees=(tree for entry in inputs.tree_sets for tree in inputs.pull(entry)),
    )


def screen_warnings(species: Iterable[Entry]) -> Iterator[str]:
    for entry in (entry for entry in species if entry["screens"]):
        screens, firsts = entry.screens(), dict[str, str]()
        # Of two screens, each would say the same.
        for own in screens[len(screens) == 2 :]:
            others = entry["proteins"] - own["proteins"] + own["shared_proteins"]
            if own["shared_proteins"] < _LEAST_SHARED * min(own["proteins"], others):
                yield (
                    f"the screen {own['name']} shares only {own['shared_proteins']:,} of its "
                    f"{own['proteins']:,} proteins with the rest of {entry.name}. If the screens use "
                    "different identifiers, a protein now counts twice: link them with "
                    "`paleonet ingest trees --id-map FILE`"
                )
        for own in screens:
            if (first := firsts.setdefault(own["fingerprint"], own["name"])) != own["name"]:
                yield (
                    f"the screens {first} and {own['name']} of {entry.name} have the same data: "
                    f"remove one with `paleonet delete {entry.name}/{own['name']}`"
                )
