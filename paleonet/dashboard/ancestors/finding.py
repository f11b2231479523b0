"""From what a visitor typed, pasted or uploaded to an ancestor's genes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from paleonet.dashboard.ancestors.genes import Ancestor, Gene, Living, Networks, read_ancestor
from paleonet.user_files.name_lists import match_names


@dataclass
class Found:
    genes: dict[str, Gene] = field(default_factory=dict)
    unmatched: list[str] = field(default_factory=list)
    #: A text -> the proteins or genes that it may mean, each as a name that is unique and a description.
    ambiguous: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    #: Labels of proteins from other branches of the species tree, with no known relative in this one.
    outside: list[str] = field(default_factory=list)


def unique_name(living: Living) -> str:
    return f"{living[1]}@{living[0]}"


def genes_for(ancestor: Ancestor, networks: Networks, living: Living) -> list[Gene]:
    """A protein's gene. For one of another branch, the genes of its relatives in this branch."""
    if living in ancestor.gene_of:
        return [ancestor.gene_of[living]]
    if living[0] in ancestor.tree[ancestor.name]["species"]:
        return [Gene(unique_name(living), networks.label(living), "", "", [living[0]], [living[1]])]
    common = ancestor.name
    while common and living[0] not in ancestor.tree[common]["species"]:
        common = ancestor.tree[common]["parent"]
    older = common and read_ancestor(ancestor.store, ancestor.entry, common).gene_of.get(living)
    relatives = [ancestor.gene_of[own] for own in older.living if own in ancestor.gene_of] if older else []
    return list({gene.name: gene for gene in relatives}.values())


def named_gene(ancestor: Ancestor, networks: Networks, name: str) -> list[Gene]:
    """By a name that the page itself made: a gene's, or the `unique_name` of a protein."""
    if name in ancestor.genes:
        return [ancestor.genes[name]]
    protein, _, species = name.rpartition("@")
    return (
        genes_for(ancestor, networks, (species, protein)) if (species, protein) in networks.proteins else []
    )


def find_genes(ancestor: Ancestor, networks: Networks, texts: Iterable[str]) -> Found:
    """A living protein comes before an ancestral gene or a family that goes by the same text.

    A symbol that several species use is not ambiguous if their proteins have one ancestor.
    """
    found, rest = Found(), []
    for line in (line.strip() for text in texts for line in text.splitlines()):
        if genes := named_gene(ancestor, networks, line):
            found.genes |= {gene.name: gene for gene in genes}
        elif line and not line.startswith("#"):
            rest.append(line)
    if rest:
        _match(ancestor, networks, rest, found)
    return found


def _match(ancestor: Ancestor, networks: Networks, texts: Sequence[str], found: Found) -> None:
    livings = {unique_name(living): living for living in networks.proteins}
    known = {
        name: [own.label, *own.identifiers]
        for name, own in zip(livings, networks.proteins.values(), strict=True)
    }
    proteins = match_names(texts, known)
    families = defaultdict(list)
    for gene in ancestor.genes.values():
        families[gene.family].append(gene)
    past = match_names(
        proteins.unmatched,
        {family: [] for family in families} | {name: [gene.label] for name, gene in ancestor.genes.items()}
        if proteins.unmatched
        else {},
    )
    found.unmatched = past.unmatched

    def genes(name: str) -> list[Gene]:
        return named_gene(ancestor, networks, name) or families.get(name, [])

    def described(name: str) -> str:
        if name not in livings:
            return name
        return f"{networks.label(livings[name])} ({livings[name][1]}) of {livings[name][0]}"

    for name in (*proteins.found, *past.found):
        found.genes |= {gene.name: gene for gene in genes(name)}
        found.outside += [] if genes(name) else [described(name)]
    for text, names in (proteins.ambiguous | past.ambiguous).items():
        meanings = {frozenset(gene.name for gene in genes(name)): name for name in names if genes(name)}
        if not meanings:
            found.outside.append(text)
        elif len(meanings) == 1:
            found.genes |= {gene.name: gene for name in meanings.values() for gene in genes(name)}
        elif not any(meaning <= found.genes.keys() for meaning in meanings):
            found.ambiguous[text] = [(name, described(name)) for name in meanings.values()]


def suggest(ancestor: Ancestor, networks: Networks, text: str) -> list[tuple[str, str, str]]:
    """What holds the text in any case, the closest first: its label, what it is, and its unique name."""
    wanted, ranked = text.strip().casefold(), []
    for living, protein in networks.proteins.items() if wanted else ():
        for identifier in (protein.label, *protein.identifiers):
            if wanted in (folded := identifier.casefold()):
                what = " · ".join([*[identifier] * (identifier != protein.label), living[0]])
                what += "" if living in ancestor.gene_of else f" · not traced to {ancestor.name}"
                rank = (not folded.startswith(wanted), len(folded), living not in ancestor.gene_of)
                ranked.append((rank, protein.label, what, unique_name(living)))
                break
    for gene in ancestor.genes.values() if wanted else ():
        if wanted in (folded := gene.name.casefold()):
            ranked.append(
                ((not folded.startswith(wanted), len(folded), True), gene.label, gene.name, gene.name)
            )
    return [entry[1:] for entry in sorted(ranked)]
