"""Small inputs, written by hand or drawn at random, and the real ones."""

from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from paleonet.engine.core.network import Network
from paleonet.engine.phylogeny.reconcile import reconcile
from paleonet.engine.phylogeny.tree import Species, Tree
from paleonet.ingest.identifiers.join import join
from paleonet.ingest.networks.read import read_network
from paleonet.ingest.trees.read import parse_trees, read_trees
from paleonet.ingest.trees.species_trees import read_species_tree
from tests.real_data import real

EUKARYOTES = ("Athal", "Celeg", "Dmela", "Hsapi", "Mmusc", "Rnorv", "Scere", "Spomb")
SPECIES_TREE = "((A,B)AB,C)Root;"


def species_tree(text=SPECIES_TREE):
    return parse_trees(text)[0]


def living(tag, trees, edges="", *, without=()):
    """The species whose genes' labels start with its letter. Edges are written `a1-a2 a2-a3`."""
    leaves = {
        tree.label[leaf]: (number, leaf)
        for number, tree in enumerate(trees)
        for leaf in tree.leaves()
        if tree.label[leaf][0] == tag.lower() and tree.label[leaf] not in without
    }
    pairs = [edge.split("-") for edge in edges.split()]
    return Species(tag, tag, Network.from_pairs(pairs, proteins=leaves), leaves)


def reconciled(text, *, tree=SPECIES_TREE, **edges):
    """The reconciliation of gene trees, and the species A, B and C with these edges."""
    trees = parse_trees(text)
    for number, gene_tree in enumerate(trees, 1):
        gene_tree.name = f"F{number}"
    species = [living(tag, trees, edges.get(tag, "")) for tag in "ABC"]
    return reconcile(trees, species_tree=species_tree(tree) if tree else None, species=species), species


def restrict(species, proteins):
    leaves = {protein: species.leaves[protein] for protein in proteins if protein in species.leaves}
    return replace(species, network=species.network.subnetwork(proteins), leaves=leaves)


def random_case(seed, *, families=2, most=6):
    """Arbitrary trees, so with losses, polytomies and zero lengths, and networks that lack some genes."""
    random = np.random.default_rng(seed)
    text = ""
    for family in range(families):
        parts = [f"{random.choice(list('abc'))}{family}x{i}" for i in range(random.integers(1, most + 1))]
        while len(parts) > 1:
            width = min(random.choice([2, 2, 2, 3]), len(parts))
            joined = [parts.pop(random.integers(len(parts))) for _ in range(width)]
            parts.append("(" + ",".join(f"{part}:{max(random.normal(0.4, 0.3), 0)}" for part in joined) + ")")
        text += f"({parts[0]}:0.1);" if "(" not in parts[0] else f"{parts[0]};"
    reconciliation, complete = reconciled(text)
    species = []
    for whole in complete:
        proteins = [protein for protein in whole.network.proteins if random.random() < 0.85]
        pairs = [pair for pair in combinations_with_replacement(proteins, 2) if random.random() < 0.4]
        species.append(
            replace(restrict(whole, proteins), network=Network.from_pairs(pairs, proteins=proteins))
        )
    return reconciliation, species


def mirrored(trees, species):
    """The same data with the trees, and every node's children, in reverse order."""
    flipped, moved = [], {}
    for number, tree in reversed(list(enumerate(trees))):
        copy, children, stack = Tree(tree.name), tree.children(), [(0, -1)]
        while stack:
            node, parent = stack.pop()
            fields = {name: getattr(tree, name)[node] for name in ("label", "length", "species", "event")}
            moved[number, node] = len(flipped), copy.add(parent, **fields)
            stack += [(child, len(copy) - 1) for child in children[node]]
        flipped.append(copy)
    return flipped, [replace(s, leaves={p: moved[at] for p, at in s.leaves.items()}) for s in species]


def read_species(path, trees, *, name, taxa=(), **options):
    file = read_network(path, species=name, taxa=taxa, **options)
    identifiers = {protein: file.identifiers.get(protein, ()) for protein in file.network.proteins}
    joined = join(identifiers, trees, species=name, taxa=taxa)
    return Species(name, joined.tag, file.network, joined.leaves)


@cache
def dip(find=real):
    """The reconciled trees, and the full yeast, fly, worm and core yeast networks."""
    trees = read_trees([find("trees/families.nhx")]).trees
    species = [
        read_species(find("dip/Scere20150429.csv.gz"), trees, name="Scere"),
        read_species(find("dip/Dmela20150429.csv.gz"), trees, name="Dmela"),
        read_species(find("dip/Celeg20160731.txt.gz"), trees, name="Celeg", taxa=(6239,)),
        read_species(find("dip/Scere20170205CR.txt.gz"), trees, name="Scere", taxa=(4932,)),
    ]
    return reconcile(trees, species=species), species


@cache
def eukaryotes(find=real):
    """The reconciled trees, and the eight species."""
    trees = read_trees([find("eukaryotes/families.nhx.gz")]).trees
    species = [read_species(find(f"eukaryotes/{name}.tsv.gz"), trees, name=name) for name in EUKARYOTES]
    tree = read_species_tree(find("eukaryotes/species.nwk"))
    return reconcile(trees, species_tree=tree, species=species), species


def bzip(find=real):
    """The reconciled tree, the four species, and the reference: sorted pair -> probability."""
    trees = read_trees([find("bzip/bZIP.reatt.ntg.div")]).trees
    species = [
        read_species(find("bzip/bZIP_n0.ppi"), trees, name=name, min_score=30.6)
        for name in ("Ci", "Dr", "Fr", "Hs")
    ]
    rows = map(str.split, find("bzip/groundtruth_chordata.prob").read_text().splitlines())
    return reconcile(trees, species=species), species, {tuple(sorted(row[:2])): float(row[2]) for row in rows}
