"""The networks of common ancestors, inferred from all the living species together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from paleonet.engine.ancestors.checks import Check
from paleonet.engine.ancestors.context import find_context
from paleonet.engine.ancestors.descent import Descent, Lines, presence
from paleonet.engine.ancestors.family_pairs import FamilyPairs
from paleonet.engine.ancestors.genes import gene_arrays, marked_above, protein_nodes, steadied
from paleonet.engine.ancestors.pair_chain import NAMES
from paleonet.engine.ancestors.pair_fit import Fit, fit_chain
from paleonet.engine.ancestors.pair_posteriors import Passes, Posteriors, pair_keys
from paleonet.engine.ancestors.screens import Screen
from paleonet.engine.core import screen as given
from paleonet.engine.core.arrays import Bools, Floats, Ints
from paleonet.engine.phylogeny.genealogy import GENE, PROTEIN, Genealogy, build_genealogy
from paleonet.engine.phylogeny.reconcile import Reconciliation
from paleonet.engine.phylogeny.tree import Species, Tree
from paleonet.errors import PaleonetError, some_of
from paleonet.progress import Progress, silent

#: With no `min_probability`, the most pairs that are kept beside those behind a living interaction: when all
#: pairs are computed, and when not.
MOST_PAIRS, MOST_OF_MANY = 150_000, 20_000
#: Up to this many nodes of pair trees, no pair of families is left out.
SMALL = 2_000_000
#: The one ancestor of a species that has no species tree: it has the founder of each family.
FOUNDERS = "founders"


@dataclass(frozen=True, eq=False)
class AncestralNetwork:
    #: Sorted by name.
    genes: tuple[str, ...]
    #: Per gene.
    families: tuple[str, ...]
    #: Sorted rows `a <= b` of positions in `genes`.
    pairs: Ints
    probability: Floats


@dataclass(frozen=True, eq=False)
class Ancestors:
    #: The model's parameters by name. Those of a screen are keyed by species.
    parameters: dict[str, Any]
    #: From the root down.
    networks: dict[str, AncestralNetwork]
    #: By species.
    descent: dict[str, Descent]
    log_likelihood: float
    #: Pairs below it are not listed. Unless it was asked for, those behind a living interaction still are.
    min_probability: float
    #: False when pairs of families that no network links are not listed.
    exhaustive: bool
    checks: tuple[Check, ...]
    #: They include the message of each failed check.
    warnings: tuple[str, ...]

    def descendants(self, ancestor: str) -> list[list[tuple[str, str]]]:
        """Per gene of an ancestor: its living proteins, each with its species first."""
        found: list[list[tuple[str, str]]] = [[] for _ in self.networks[ancestor].genes]
        for species, descent in self.descent.items():
            if ancestor in descent.ancestors:
                genes = descent.genes[:, descent.ancestors.index(ancestor)].tolist()
                for protein, gene in zip(descent.proteins, genes, strict=True):
                    if gene >= 0:
                        found[gene].append((species, protein))
        return found

    def summary(self) -> dict[str, Any]:
        """Per ancestor, `interactions` counts the pairs above one half, and `expected` sums those listed."""
        rows = []
        for name, network in self.networks.items():
            likely, is_self = network.probability > 0.5, network.pairs[:, 0] == network.pairs[:, 1]
            rows.append(
                {
                    "ancestor": name,
                    "genes": len(network.genes),
                    "pairs": len(network.pairs),
                    "interactions": int(np.count_nonzero(likely & ~is_self)),
                    "self_interactions": int(np.count_nonzero(likely & is_self)),
                    "expected": float(network.probability.sum()),
                }
            )
        return {
            "ancestors": rows,
            "parameters": self.parameters,
            "log_likelihood": self.log_likelihood,
            "min_probability": self.min_probability,
            "exhaustive": self.exhaustive,
            "checks": [check._asdict() for check in self.checks],
            "warnings": list(self.warnings),
        }


def infer_ancestors(
    reconciliation: Reconciliation,
    species: Sequence[Species],
    *,
    screens: Mapping[str, Sequence[given.Screen]] | None = None,
    min_probability: float | None = None,
    progress: Progress = silent,
) -> Ancestors:
    """The probability of each interaction in each ancestor of the species.

    Two proteins of a network are observed to interact or not; a gene outside it is unobserved. A species that
    is not in `screens` has its whole network as its one screen.
    """
    if min_probability is not None and not 0 <= min_probability <= 1:
        raise PaleonetError(f"the least probability is {min_probability}: give a number from 0 to 1")
    reconciliation = _with_an_ancestor(reconciliation, species)
    species, warnings = _usable(reconciliation, species)
    taxonomy, genealogy = reconciliation.taxonomy, build_genealogy(reconciliation, species)
    if FOUNDERS in taxonomy:
        genealogy.attested = [True] * len(genealogy.attested)
    records = {name: own[0].records for name, own in (screens or {}).items() if len(own) == 1}
    seen = [Screen(living.network, records.get(living.name, {})) for living in species]
    genes = gene_arrays(steadied(genealogy), species, seen)
    families = FamilyPairs(genealogy, genes)
    warnings += _size_warnings(families)
    exhaustive = families.total_cost() <= SMALL
    fit = _fit(families, seen, exhaustive=exhaustive, progress=progress)
    failure = "the fit of the rates did not converge, so the probabilities are approximate"
    checks = (Check("converged", fit.converged, "the fit converged" if fit.converged else failure),)
    warnings += [check.message for check in checks if not check.passed]

    names = [name for name in taxonomy.path if name in genealogy.places and taxonomy.children[name]]
    members = {name: (genes.kind == GENE) & (genes.place == genealogy.places.index(name)) for name in names}
    above, computed = {name: marked_above(genealogy, members[name]) for name in names}, families.family >= 0
    lines = [
        Lines(
            living, screen.reported, taxonomy.path[living.tag][:-1], above, np.where(computed[leaf], leaf, -1)
        )
        for living, screen, leaf in zip(species, seen, protein_nodes(genealogy, species), strict=True)
    ]
    progress("finding complexes", 0, 0)
    contexts = [
        find_context(living.network, screen.weights(parameters), line.nodes[:, 0])
        for living, screen, parameters, line in zip(species, seen, fit.screens, lines, strict=True)
    ]
    tied = [pair_keys(pairs[:, 0], pairs[:, 1], genes) for pairs, _ in contexts]
    chosen = families.census()[0] if exhaustive else families.linked_or_holding(tied)
    passes = Passes(families, chosen, fit.chain, root=members[names[0]], progress=progress)
    weights = passes.cross_check(seen, tied, [values for _, values in contexts])

    keys = [pair_keys(line.first, line.second, genes) for line in lines]
    behind = np.unique(np.concatenate([own.ravel() for own in keys]))
    listed = np.any(list(members.values()), axis=0) & np.array(genealogy.attested) & computed
    found = passes.collect(
        listed, behind, least=min_probability, most=MOST_PAIRS if exhaustive else MOST_OF_MANY
    )
    position, existed = np.full(len(listed) + 1, -1), presence(genealogy)
    networks = {name: _network(genealogy, listed & members[name], found, position) for name in names}
    descent = {
        living.name: line.descent(
            found.needed[np.searchsorted(behind, key)], existed=existed, position=position
        )
        for living, line, key in zip(species, lines, keys, strict=True)
    }
    parameters = _parameters(species, seen, fit, weights)
    return Ancestors(
        parameters, networks, descent, fit.log_likelihood, found.least, exhaustive, checks, tuple(warnings)
    )


def _with_an_ancestor(reconciliation: Reconciliation, species: Sequence[Species]) -> Reconciliation:
    if any(reconciliation.taxonomy.children.values()):
        return reconciliation
    tags = {tree.species[leaf] for tree in reconciliation.trees for leaf in tree.leaves()} - {""}
    if len(tags | {living.tag for living in species if living.leaves}) != 1:
        raise PaleonetError(
            "ancestors of several species need a species tree, and the gene trees do not imply one: "
            "give it with `paleonet ingest trees --species-tree`"
        )
    tree = Tree()
    tree.add(tree.add(-1, label=FOUNDERS), label=tags.pop())
    return replace(reconciliation, species_tree=tree)


def _usable(reconciliation: Reconciliation, species: Sequence[Species]) -> tuple[list[Species], list[str]]:
    """The species that the trees can place, by name, and warnings about the rest."""
    taxonomy = reconciliation.taxonomy
    usable, warnings = [], []
    for living in sorted(species, key=lambda living: living.name):
        if not living.leaves:
            warnings.append(f"{living.name} is left out: none of its proteins is in a gene tree")
        elif living.tag not in taxonomy:
            warnings.append(f"{living.name} is left out: the species tree has no {living.tag}")
        else:
            usable.append(living)
    if not usable:
        known = ", ".join(sorted(name for name, below in taxonomy.children.items() if not below)[:10])
        raise PaleonetError("; ".join([*warnings, f"ancestors need a network of a species such as {known}"]))
    tags = {living.tag for living in usable}
    if len(tags) < len(usable):
        warnings.append("networks of one species count as independent evidence, even if they share records")
    if len(tags) == 1:
        warnings.append(
            "with one species, only paralogs and shared partners speak for an old interaction, and no other "
            "species checks them: read the probabilities as a rough ranking that is too sure of itself, "
            "and load a second species' network"
        )
    return usable, warnings


def _size_warnings(families: FamilyPairs) -> list[str]:
    fates = {
        "were cut at their oldest duplications, and their parts taken as unrelated": families.cut,
        "were left out, in whole or in part; split their trees into subfamilies": families.left_out,
    }
    return [
        f"families too large to compute whole ({some_of(sorted(names))}) {fate}"
        for fate, names in fates.items()
        if names
    ]


def _fit(families: FamilyPairs, screens: Sequence[Screen], *, exhaustive: bool, progress: Progress) -> Fit:
    genes = families.genes
    if not len(families.of_nodes(genes.interactions)[0]):
        usable = " that are small enough to compute" if families.left_out else ""
        raise PaleonetError(
            f"no interaction has both its proteins in gene trees{usable}: load trees that cover more"
        )
    pairs, weights = families.census() if exhaustive else families.sample()
    observed = genes.kind == PROTEIN
    batches = [(trees, weights[rows]) for rows, trees in families.trees(pairs, wanted=observed)]
    return fit_chain(batches, screens, depth=2 * genes.depth[observed].mean() or 1.0, progress=progress)


def _parameters(
    species: Sequence[Species], screens: Sequence[Screen], fit: Fit, weights: Floats
) -> dict[str, Any]:
    found: dict[str, Any] = dict(zip(NAMES, fit.chain.parameters.tolist(), strict=True))
    for living, screen, own, (trust, closure, scale) in zip(
        species, screens, fit.screens, weights.tolist(), strict=True
    ):
        checked = {"trust": trust, "closure": closure, "context_scale": float(np.exp(scale))}
        for name, value in (screen.describe(own) | checked).items():
            found.setdefault(name, {})[living.name] = value
    return found


def _network(genealogy: Genealogy, members: Bools, found: Posteriors, position: Ints) -> AncestralNetwork:
    """Also notes each member's position."""
    nodes = sorted(np.flatnonzero(members).tolist(), key=genealogy.name.__getitem__)
    position[nodes] = np.arange(len(nodes))
    here = members[found.pairs[:, 0]]
    ends = np.sort(position[found.pairs[here]], axis=1)
    order = np.lexsort(ends.T[::-1])
    return AncestralNetwork(
        tuple(genealogy.name[node] for node in nodes),
        tuple(genealogy.family[node] for node in nodes),
        ends[order],
        found.probability[here][order],
    )
