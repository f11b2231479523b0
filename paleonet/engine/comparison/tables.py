"""Compare histories, of different species or of one."""

from collections.abc import Mapping
from functools import cache
from itertools import combinations
from typing import NamedTuple

from paleonet.engine.comparison.overlap import Row, Side, SideBySide, common_ancestors, side_at
from paleonet.engine.core.history import History
from paleonet.engine.phylogeny.genealogy import build_genealogy
from paleonet.engine.phylogeny.reconcile import Reconciliation
from paleonet.engine.phylogeny.tree import Species
from paleonet.errors import PaleonetError
from paleonet.progress import Progress, silent

TABLES = ("overlap", "interactions", "order_agreement", "order_differences", "rewired", "modules")


class Comparison(NamedTuple):
    #: Each of `TABLES`, as rows of JSON scalars. `first` and `second` are the names of two histories.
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
    from paleonet.engine.comparison import agreement as orders
    from paleonet.engine.comparison.communities import community_rows

    if len(histories) < 2:
        raise PaleonetError(f"a comparison needs two or more different histories, not {len(histories)}")
    genealogy = build_genealogy(reconciliation, [species[name] for name in histories])
    trees_alone = cache(lambda name: orders.trees_alone_order(histories[name]))

    @cache
    def side(name: str, ancestor: str) -> Side:
        network = list(histories).index(name)
        whole = side_at(histories[name], genealogy, name=name, network=network, ancestor=ancestor)
        if only is not None:
            whole.interactions.intersection_update(only.get(ancestor, ()))
        return whole

    tables: dict[str, list[Row]] = {table: [] for table in TABLES}
    at_last_ancestors, warnings = [], []
    pairs = list(combinations(histories, 2))
    for done, (first, second) in enumerate(pairs):
        progress("comparing histories", done, len(pairs))
        key, one, other = {"first": first, "second": second}, histories[first], histories[second]
        same_species = len({species[name].tag or species[name].name for name in (first, second)}) == 1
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

        shared = orders.shared_duplications(one.forest, other.forest, same_species=same_species)
        baseline = None
        if len(shared):
            baseline = orders.agreement(trees_alone(first), trees_alone(second), shared=shared)
        tables["order_agreement"].append(
            {
                **key,
                "same_species": same_species,
                "shared_duplications": len(shared),
                "kendall_star": orders.agreement(one.order, other.order, shared=shared),
                "trees_alone": baseline,
            }
        )
        tables["order_differences"] += [key | row for row in orders.differences(one, other, shared=shared)]
    tables["modules"] = community_rows(at_last_ancestors, histories, taxonomy=reconciliation.taxonomy)
    progress("comparing histories", len(pairs), len(pairs))
    return Comparison(tables, tuple(warnings))
