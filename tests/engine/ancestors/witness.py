"""Real witnesses outside the gene trees, matched through eggNOG's groups. The benchmark uses these too."""

import gzip
from functools import cache
from statistics import mode

from paleonet.engine.ancestors.validation import Witness, by_group, overlaps, rule
from paleonet.engine.core.network import Network
from tests.real_data import real

TOPS = (250, 1000, 2500)


def two_columns(path):
    with gzip.open(path, "rt") as lines:
        return [tuple(line.split()[:2]) for line in lines]


@cache
def eggnog():
    return dict(two_columns(real("witness/groups.tsv.gz")))


def outside(path):
    """Its proteins are those with an interaction that the groups cover."""
    pairs = (pair for pair in two_columns(path) if all(map(eggnog().__contains__, pair)))
    return Witness(Network.from_pairs(pairs), eggnog())


def genes_of(ancestors, name):
    """Each gene of an ancestor, with its living proteins."""
    living = zip(ancestors.networks[name].genes, ancestors.descendants(name), strict=True)
    return {gene: [protein for _, protein in own] for gene, own in living}


def beside_the_rule(scores, genes, networks):
    """An ancestor's scores and the rule's, by groups. A gene is in the commonest group of its proteins.

    The rule here sums the overlaps themselves, on the ancestor's own genes.
    """
    known = {gene: sorted(filter(None, map(eggnog().get, own))) for gene, own in genes.items()}
    groups = {gene: mode(own) for gene, own in known.items() if own}
    gene_of = {protein: gene for gene, own in genes.items() for protein in own}
    rival = rule((by_group(overlaps(network), gene_of) for network in networks), power=1)
    return by_group(scores, groups), by_group(rival, groups)
