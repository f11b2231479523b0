"""Compare histories, of different species or of one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import TYPE_CHECKING

from paleonet.engine.comparison.overlap import Row, Side, SideBySide, common_ancestors, side_at
from paleonet.engine.phylogeny.genealogy import build_genealogy
from paleonet.engine.phylogeny.reconcile import Reconciliation
from paleonet.engine.phylogeny.tree import Species
from paleonet.errors import PaleonetError
from paleonet.progress import Progress, silent

if TYPE_CHECKING:
    from paleonet.engine.core.history import History

_PAIR = "first second"
_COLUMNS = {
    "overlap": f"{_PAIR} ancestor shared_genes conserved first_only second_only not_assessable expected "
    "enrichment",
    "interactions": f"{_PAIR} ancestor a b status in_first in_second family_a family_b first_a first_b "
    "second_a second_b",
    "order_agreement": f"{_PAIR} same_species shared_duplications kendall_star trees_alone",
    "order_differences": f"{_PAIR} family first_lineage second_lineage first_step second_step shift",
    "rewired": f"{_PAIR} ancestor family shared_genes conserved first_only second_only rewired fraction",
    "modules": "module families members links ancestor links_at_ancestor history proteins interactions "
    "half_step half_epoch half_age",
}
#: Table -> its columns. `first` and `second` are the names of two histories.
COLUMNS = {table: tuple(columns.split()) for table, columns in _COLUMNS.items()}


@dataclass(frozen=True, eq=False)
class Comparison:
    #: Every table of `COLUMNS`, as rows of JSON scalars.
    tables: dict[str, list[Row]]
    warnings: tuple[str, ...]


def compare(
    histories: Mapping[str, History],
    species: Mapping[str, Species],
    reconciliation: Reconciliation,
    *,
    only: Mapping[str, set[tuple[str, str]]] | None = None,
    unassessed: bool = True,
    progress: Progress = silent,
) -> Comparison:
    """Every pair of histories, in the order given. `species` is keyed by the histories' names.

    `only` has, for each ancestor, the interactions that count there. Without `unassessed`, the table of
    interactions leaves out those that cannot be assessed.
    """
    from paleonet.engine.comparison.agreement import (
        agreement,
        differences,
        shared_duplications,
        trees_alone_order,
    )
    from paleonet.engine.comparison.communities import community_rows

    if len(histories) < 2:
        raise PaleonetError(f"a comparison needs two or more different histories, not {len(histories)}")
    genealogy = build_genealogy(reconciliation, [species[name] for name in histories])
    trees_alone = cache(lambda name: trees_alone_order(histories[name]))

    @cache
    def side(name: str, ancestor: str) -> Side:
        network = list(histories).index(name)
        whole = side_at(histories[name], genealogy, name=name, network=network, ancestor=ancestor)
        return (
            whole
            if only is None
            else whole._replace(interactions=whole.interactions & only.get(ancestor, set()))
        )

    tables: dict[str, list[Row]] = {table: [] for table in COLUMNS}
    at_last_ancestors, warnings = [], []
    pairs = list(combinations(histories, 2))
    for done, (first, second) in enumerate(pairs):
        progress("comparing histories", done, len(pairs))
        key, one, other = {"first": first, "second": second}, histories[first], histories[second]
        same_species = (species[first].tag or species[first].name) == (
            species[second].tag or species[second].name
        )
        ancestors = common_ancestors(reconciliation, species[first], species[second])
        if not ancestors and not same_species:
            warnings.append(
                f"{first} and {second} have no known common ancestor, so their networks are not compared: "
                "load a species tree that has both species"
            )
        views = [SideBySide(name, side(first, name), side(second, name)) for name in ancestors]
        at_last_ancestors += views[:1]
        for view in views:
            tables["overlap"].append(view.overlap())
            tables["interactions"] += view.interactions(unassessed=unassessed)
            tables["rewired"] += view.rewired()

        shared = shared_duplications(one.forest, other.forest, same_species=same_species)
        baseline = agreement(trees_alone(first), trees_alone(second), shared=shared) if len(shared) else None
        tables["order_agreement"].append(
            {
                **key,
                "same_species": same_species,
                "shared_duplications": len(shared),
                "kendall_star": agreement(one.order, other.order, shared=shared),
                "trees_alone": baseline,
            }
        )
        tables["order_differences"] += [key | row for row in differences(one, other, shared=shared)]
    tables["modules"] = community_rows(at_last_ancestors, histories, taxonomy=reconciliation.taxonomy)
    progress("comparing histories", len(pairs), len(pairs))
    return Comparison(tables, tuple(warnings))
