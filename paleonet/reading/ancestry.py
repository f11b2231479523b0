"""The inferred ancestors and their living species by names and labels, from a store or from memory."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from paleonet.errors import PaleonetError, some_of
from paleonet.reading.panels import Choice, Panel, marked
from paleonet.user_files.name_lists import match_names

if TYPE_CHECKING:
    import networkx as nx

#: A living protein, with its species first.
Living = tuple[str, str]


class Gene(NamedTuple):
    name: str
    label: str
    family: str
    family_label: str
    living: Sequence[Living]


@dataclass
class Ancestry:
    #: By ancestor, from the root down.
    genes: Mapping[str, Sequence[Gene]]
    species: Sequence[str]
    #: Gives a species' proteins, each with its label and then its other identifiers.
    proteins: Callable[[str], Mapping[str, Sequence[str]]]
    #: Gives the interactions of an ancestor or a species, each with its probability.
    pairs: Callable[[str], Iterable[tuple[str, str, float]]]
    #: Why the ancestors' probabilities may not be trusted.
    doubts: Sequence[str] = ()

    def place(self, name: object) -> str:
        if str(name) not in (known := [*self.genes, *self.species]):
            raise PaleonetError(
                f"no ancestor or species {str(name)!r} took part in the inference: "
                f"choose from {some_of(known, 20)}"
            )
        return str(name)

    def panels(self, choice: Choice, warnings: list[str]) -> list[Panel]:
        """By default of the oldest ancestor."""
        if choice.tree or choice.panels or any(kind != "ancestor" for kind, _ in choice.moments):
            raise PaleonetError(
                "steps, ages, --panels and --tree belong to a history: name one, or give --ancestor once "
                "for each panel"
            )
        places = [*dict.fromkeys(self.place(name) for _, name in choice.moments)] or [*self.genes][:1]
        wanted = self._wanted(choice.proteins, warnings) if choice.proteins else {}
        found, traced = [], set[str]()
        for place in places:
            genes, is_today = self._members(place), place not in self.genes
            living = {gene.name: ["\t".join(each) for each in gene.living] for gene in genes}
            chosen = self._relatives(wanted, genes)
            traced |= chosen.keys()
            graph = self._graph(place, genes)
            found.append(
                Panel(
                    place,
                    "today" if is_today else "inferred",
                    graph,
                    living,
                    set().union(*chosen.values()),
                    is_today,
                )
            )
        if lost := [label for key, (label, _) in wanted.items() if key not in traced]:
            told = f"no gene tree traces {some_of(lost, 20)} to {' or '.join(places)}"
            if not traced:
                raise PaleonetError(f"{told}, so nothing is known of it there: choose other proteins")
            warnings.append(told)
        if not all(panel.is_today for panel in found):
            warnings += self.doubts
        for panel in found:
            warnings += panel.narrow(choice)
        return found

    def _members(self, place: str) -> Sequence[Gene]:
        if place in self.genes:
            return self.genes[place]
        above = {each: gene for genes in self.genes.values() for gene in genes for each in gene.living}
        found = []
        for name, (label, *_) in sorted(self.proteins(place).items()):
            gene = above.get((place, name))
            found.append(Gene(name, label, *(gene[2:4] if gene else (name, label)), [(place, name)]))
        return found

    def _graph(self, place: str, genes: Sequence[Gene]) -> nx.Graph:
        import networkx as nx

        graph = nx.Graph(ancestor=place)
        for gene in genes:
            graph.add_node(gene.name, family=gene.family, label=gene.label, family_label=gene.family_label)
        graph.add_weighted_edges_from(sorted(self.pairs(place)), weight="probability")
        return marked(graph, self.doubts if place in self.genes else ())

    def _wanted(self, texts: Sequence[str], warnings: list[str]) -> dict[str, tuple[str, set[Living]]]:
        """The label and the living proteins of each name. A protein comes before a gene with its label."""
        known: dict[str, list[str | None]] = {}
        labels: dict[str, str] = {}
        living: dict[str, set[Living]] = defaultdict(set)
        oldest: dict[Living, str] = {}
        for species in self.species:
            for name, others in self.proteins(species).items():
                known[name], labels[name] = [*known.get(name, ()), *others], others[0]
                living[name].add((species, name))
        symbols = {label.casefold() for label in labels.values()}
        for gene in (gene for genes in self.genes.values() for gene in genes):
            for name, label in (gene.name, gene.label), (gene.family, gene.family_label):
                is_own = name == gene.name and label.casefold() not in symbols
                known.setdefault(name, [label if is_own else None])
                labels.setdefault(name, label)
                living[name].update(gene.living)
            oldest |= {each: gene.name for each in gene.living if each not in oldest}

        matches = match_names(texts, known)
        # One symbol in several species, or one label in several ancestors, may be the same old gene.
        for text, names in list(matches.ambiguous.items()):
            if len({oldest.get(each, each) for name in names for each in living[name]}) == 1:
                matches.found += matches.ambiguous.pop(text)
        warnings += matches.warnings("the ancestry")
        hint = f"its proteins have names like {', '.join([*labels.values()][:3])}"
        return {name: (labels[name], living[name]) for name in matches.required("the ancestry", hint=hint)}

    def _relatives(
        self, wanted: Mapping[str, tuple[str, set[Living]]], members: Sequence[Gene]
    ) -> dict[str, set[str]]:
        """Per wanted name: its genes among the members. In another clade those are its orthologs."""
        here = {each: gene.name for gene in members for each in gene.living}
        species = {own for own, _ in here}
        bridges: dict[Living, Gene] = {}
        for genes in self.genes.values() if wanted else ():
            if species <= {own for gene in genes for own, _ in gene.living}:
                bridges |= {each: gene for gene in genes for each in gene.living}
        found = {}
        for name, (_, living) in wanted.items():
            if not any(own in species for own, _ in living):
                living = {other for each in living & bridges.keys() for other in bridges[each].living}
            if genes_here := {here[each] for each in living & here.keys()}:
                found[name] = genes_here
        return found
