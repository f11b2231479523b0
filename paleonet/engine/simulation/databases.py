"""True networks as today's databases report them: merged from many studies, with shared errors."""

from dataclasses import dataclass, replace

import numpy as np

from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.core.network import Network
from paleonet.engine.core.screen import Screen
from paleonet.engine.phylogeny.tree import Species
from paleonet.engine.simulation.several_species import SpeciesSimulation


@dataclass(frozen=True)
class Databases:
    """A study takes one bait, and reports some of its partners and some sticky proteins.

    A protein's fame, which gets it chosen as a bait, and its stickiness are log-normal. Most of both comes
    from its family, so orthologs share them.
    """

    #: Studies per protein in the best-studied species and in the worst. The others lie evenly between.
    most: float = 2.0
    least: float = 0.1
    #: The chance that a study finds a true partner, and the mean number of its false ones.
    found: float = 0.5
    false: float = 2.0
    #: The standard deviations of log fame and log stickiness, and the family's share of their variance.
    fame: float = 1.2
    sticky: float = 1.2
    inherited: float = 0.7
    #: The share of the studies that report all their proteins as one complex, drawn as a clique.
    cliques: float = 0.1
    #: The share of a first screen's studies that the second has too. Only the best-studied species has two.
    copied: float = 0.6

    def observe(
        self, simulation: SpeciesSimulation, *, seed: int
    ) -> tuple[list[Species], dict[str, list[Screen]]]:
        """The species with their networks as reported, and the screens of each."""
        random = np.random.default_rng(seed)
        of_family = random.normal(size=(len(simulation.trees), 2)) * np.sqrt(self.inherited)
        efforts = random.permutation(np.geomspace(self.most, self.least, len(simulation.species)))
        species, screens = [], {}
        for living, effort in zip(simulation.species, efforts.tolist(), strict=True):
            true = simulation.true_networks[living.name]
            logs = of_family[[living.leaves[protein][0] for protein in true.proteins]]
            logs = (logs + random.normal(size=logs.shape) * np.sqrt(1 - self.inherited)) * [
                self.fame,
                self.sticky,
            ]
            fame, sticky = (np.exp(logs) / np.exp(logs).sum(axis=0)).T
            baits = random.choice(len(fame), round(effort * len(fame)) + 1, p=fame)
            studies = [self._study(true, bait, sticky, random) for bait in baits.tolist()]
            first = round(len(studies) * 0.8)
            parts = (
                [studies[:first], studies[round(first * (1 - self.copied)) :]]
                if effort == efforts.max()
                else [studies]
            )
            screens[living.name] = [Screen(str(k), _reported(true, own)) for k, own in enumerate(parts, 1)]
            whole = _reported(true, studies)
            species.append(
                replace(living, network=whole, leaves={p: living.leaves[p] for p in whole.proteins})
            )
        return species, screens

    def _study(self, true: Network, bait: int, sticky: Floats, random: np.random.Generator) -> Ints:
        partners = true.edges[:, ::-1][true.edges == bait]
        false = random.choice(len(sticky), random.poisson(self.false), p=sticky)
        members = np.concatenate([[bait], partners[random.random(len(partners)) < self.found], false])
        pairs = np.column_stack(np.triu_indices(len(members), 1))
        return members[pairs if random.random() < self.cliques else pairs[pairs[:, 0] == 0]]


def _reported(true: Network, studies: list[Ints]) -> Network:
    """As a file has it: only the proteins that have a partner."""
    names = true.proteins
    return Network.from_pairs((names[a], names[b]) for a, b in np.vstack(studies).tolist() if a != b)
