"""An estimate of p that allows for interactions that the screen missed.

An ancestral interaction branches into today's: at each duplication of either end it stays with both twins
with probability p, and else with one. Let each of today's be seen with one probability, s. A loss then
empties a whole clade, but a miss only one pair, so the patterns among relatives tell p from s.
"""

from typing import NamedTuple

import numpy as np

from paleonet.engine.core.arcs import find_arcs
from paleonet.engine.core.arrays import Bools, Floats, Ints, distinct
from paleonet.engine.core.backward.replay import lifetimes
from paleonet.engine.core.forest import Forest
from paleonet.engine.core.misfit import dispersion
from paleonet.engine.core.network import Network
from paleonet.engine.core.orders import subtree_sizes

#: The most pairs of today's proteins under one ancestral interaction, and under all that are used.
_BLOCK, _PAIRS = 64, 15_000
_GRID, _ZOOMS = 12, 3
#: The order was inferred as if nothing were missed, which hides some of the misses. On simulations the
#: estimate falls short by up to this share of its correction, so the interval reaches that much higher.
_SHORTFALL = 0.25
_WIDEST = 0.3


class Corrected(NamedTuple):
    """The median and 90% interval of p, from uniform priors on p and s."""

    p: float
    low: float
    high: float


def corrected_p(network: Network, forest: Forest, order: Ints, *, observed: float) -> Corrected | None:
    """None where misses are uneven, so that no single s applies, or where too few relatives interact."""
    # Even misses leave two living twins alike, though not two clades of unequal size.
    cherries = (forest.children < forest.leaves).all(axis=1)
    if dispersion(find_arcs(network, forest).one_sided[cherries]) > 1:
        return None
    levels, box = _levels(network, forest, order), np.array([[0.0, 1.0], [0.0, 1.0]])
    for _ in range(_ZOOMS):
        edges = np.linspace(box[:, 0], box[:, 1], _GRID + 1).T
        p, s = np.meshgrid(*(edges[:, 1:] + edges[:, :-1]) / 2, indexing="ij")
        fit = _log_likelihood(levels, p.ravel(), s.ravel()).reshape(p.shape)
        likely = np.argwhere(fit > fit.max() - 10)
        sides = np.clip([likely.min(axis=0) - 1, likely.max(axis=0) + 2], 0, _GRID)
        box = np.take_along_axis(edges, sides.T, axis=1)
    low, middle, high = _quantiles(np.exp(fit - fit.max()).sum(axis=1), edges[0])
    # That nothing was missed is the very edge of the prior, which equal tails would always cut off.
    if edges[1, -1] == 1 and fit[:, -1].max() > fit.max() - 2:
        low = min(low, _quantiles(np.exp(fit[:, -1] - fit.max()), edges[0])[0])
    high = min(high + _SHORTFALL * max(middle - observed, 0), 1.0)
    return Corrected(middle, low, high) if high - low <= _WIDEST else None


class _Level(NamedTuple):
    """Pairs of lineages. The next level has the first halves of those that split, then the second halves."""

    splits: Bools
    #: Whether any interaction below the pair was seen.
    seen: Bools


def _quantiles(weights: Floats, edges: Floats) -> list[float]:
    below = np.concatenate([[0], np.cumsum(weights)])
    return [float(np.interp(share * below[-1], below, edges)) for share in (0.05, 0.5, 0.95)]


def _ancestral_pairs(network: Network, forest: Forest, since: Ints) -> Ints:
    """The oldest pairs of lineages that today's interactions go back to, within the size of a block."""
    width, pairs = subtree_sizes(forest) + 1, network.edges.astype(np.int64)
    done = [np.empty(0, np.int64)]
    while len(pairs):
        younger = np.where((since[pairs[:, 0]] > since[pairs[:, 1]])[:, None], pairs, pairs[:, ::-1])
        above = np.column_stack([forest.parent[younger[:, 0]], younger[:, 1]])
        # Twins and founders have no interaction before them.
        rises = (since[pairs[:, 0]] != since[pairs[:, 1]]) & (width[above].prod(axis=1) <= _BLOCK)
        done.append(np.sort(pairs[~rises]) @ [len(width), 1])
        pairs = np.column_stack(np.divmod(distinct(np.sort(above[rises]) @ [len(width), 1]), len(width)))
    found = np.column_stack(np.divmod(distinct(np.concatenate(done)), len(width)))
    found = np.random.default_rng(0).permutation(found[width[found].prod(axis=1) > 1])
    return found[np.cumsum(width[found].prod(axis=1)) <= _PAIRS]


def _levels(network: Network, forest: Forest, order: Ints) -> list[_Level]:
    """From today's pairs up to the ancestral ones."""
    since, until = lifetimes(forest, order)
    keys, tiers = [len(until), 1], [_ancestral_pairs(network, forest, since)]
    while len(pairs := tiers[-1][tiers[-1].max(axis=1) >= forest.leaves]):
        first, other = np.where(until[pairs[:, 0]] < until[pairs[:, 1]], pairs.T, pairs.T[::-1])
        tiers.append(np.column_stack([forest.children[first - forest.leaves].T.ravel(), np.tile(other, 2)]))
    wanted, present = np.sort(np.concatenate(tiers)) @ keys, np.sort(network.edges.astype(np.int64) @ keys)
    observed = np.searchsorted(present, wanted, side="right") > np.searchsorted(present, wanted)
    levels: list[_Level] = []
    for pairs, seen in zip(
        tiers[::-1], np.split(observed, np.cumsum(list(map(len, tiers))))[-2::-1], strict=True
    ):
        splits = pairs.max(axis=1) >= forest.leaves
        if levels:
            seen[splits] = levels[-1].seen.reshape(2, -1).any(axis=0)
        levels.append(_Level(splits, seen))
    return levels


def _log_likelihood(levels: list[_Level], p: Floats, s: Floats) -> Floats:
    """Per value of p and s: of what was seen below each ancestral pair, given that something was."""
    fit = nothing = np.empty((0, len(p)))
    empty = np.empty((0, 1), bool)
    for level in levels:
        (first, second), (no_first, no_second) = np.split(fit, 2), np.split(nothing, 2)
        first_empty, second_empty = np.split(empty, 2)
        empty = ~level.seen[:, None]
        fit, nothing = np.where(empty, 1 - s, s), np.tile(1 - s, (len(empty), 1))
        fit[level.splits] = p * first * second + (1 - p) / 2 * (first * second_empty + second * first_empty)
        nothing[level.splits] = p * no_first * no_second + (1 - p) / 2 * (no_first + no_second)
    return np.log(np.maximum(fit, 1e-300) / (1 - nothing)).sum(axis=0)
