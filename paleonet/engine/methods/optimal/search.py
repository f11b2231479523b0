"""The maximum-likelihood order, with a lower bound on the loss that proves it or measures the gap."""

import time
from collections.abc import Iterator
from functools import cache

import numpy as np

from paleonet.engine.core.arcs import Arcs, find_arcs
from paleonet.engine.core.arrays import Floats, Ints
from paleonet.engine.core.forest import Forest
from paleonet.engine.core.orders import earliest_epochs, steps_of
from paleonet.engine.methods.consensus.sampling import forest_alone_order, sample_posterior
from paleonet.engine.methods.greedy import cherry_greedy
from paleonet.engine.methods.optimal.cycle_packing import pack_cycles
from paleonet.engine.methods.optimal.cycle_program import CycleProgram
from paleonet.engine.methods.optimal.insertion_moves import Mover
from paleonet.engine.methods.optimal.precedence import Problem, ordering_problem
from paleonet.engine.methods.options import LEAST_SWEEPS
from paleonet.engine.simulation.one_species import simulate_dmc
from paleonet.progress import Progress, silent

_ANNEALING_SWEEPS = 100
_GUIDE_SWEEPS = 500
#: Sweeps times nodes and arcs that the consensus may use per second of the limit: about a tenth of it.
_GUIDE_WORK = 1e6


def optimal_order(
    forest: Forest,
    arcs: Arcs,
    *,
    seed: int,
    time_limit: float,
    epochs: bool = False,
    progress: Progress = silent,
) -> tuple[Ints, int]:
    """The best order found within the time limit, and a loss that no order can go below.

    The order is never worse than CG's with the same seed and epochs. Of the orders with its loss, it is one
    that no single move brings nearer to the consensus. Only a run that meets the limit depends on the clock.
    """
    if not forest.duplications:
        return np.empty(0, np.int64), arcs.constant
    _compile()
    began = time.monotonic()
    random = np.random.default_rng(seed)
    greedy = cherry_greedy(forest, arcs, random=random, tier=earliest_epochs(forest) if epochs else None)
    problem, constant = ordering_problem(forest, arcs, epochs=epochs)

    def with_borders(order: Ints) -> Ints:
        # A border goes in as soon as the hard edges let it.
        borders = np.arange(forest.duplications, problem.size)
        return problem.sort(problem.hard, guide=np.concatenate([borders, order]))

    guide = with_borders(_consensus(forest, arcs, seed=seed, time_limit=time_limit, epochs=epochs))
    order, bound = solve(
        problem,
        starts=[with_borders(greedy), guide],
        guide=guide,
        random=random,
        deadline=began + time_limit,
        progress=progress,
    )
    return order[order < forest.duplications], constant + bound


def solve(
    problem: Problem,
    *,
    starts: list[Ints],
    guide: Ints,
    random: np.random.Generator,
    deadline: float,
    progress: Progress = silent,
) -> tuple[Ints, int]:
    """An order no worse than any of `starts` and near to `guide`, and a lower bound on the cost."""
    parts, steps = problem.components(), [steps_of(order) for order in starts]
    searching = _share(deadline, 0.92)
    keep, bound = np.ones(len(problem.tail), bool), 0
    done, total = 0, sum(len(edges) for _, edges, _ in parts)
    for nodes, edges, part in parts:
        order = min((np.argsort(step[nodes]) for step in steps), key=part.cost)
        # Parts come smallest first, and the time that one does not need passes to the larger ones.
        share = _share(searching, max(len(edges) / (total - done), 0.25))
        for state in _search(part, order, random=random, deadline=share):
            progress("Proving the optimum", done + len(edges) * state[1] // part.cost(state[0]), total)
        keep[edges] = ~part.backward(state[0])
        bound += state[1]
        done += len(edges)
    progress("Proving the optimum", total, total)
    return Mover(problem).descend(problem.sort(keep, guide=guide), guide=guide, deadline=deadline), bound


def _search(
    part: Problem, order: Ints, *, random: np.random.Generator, deadline: float
) -> Iterator[tuple[Ints, int]]:
    """Ever better orders and bounds for a strongly connected part, until they meet or time runs out."""
    bound = 1
    yield order, bound
    if part.cost(order) == bound or time.monotonic() >= deadline:
        return
    mover = Mover(part)
    order = mover.anneal(order, sweeps=_ANNEALING_SWEEPS, random=random, deadline=_share(deadline, 0.4))
    cycles = pack_cycles(part, order, deadline=deadline)
    bound = max(bound, len(cycles))
    yield order, bound

    program = CycleProgram(part)
    program.add(cycles)
    whole = False
    while bound < part.cost(order) and time.monotonic() < deadline:
        if whole:
            given_up, proved = program.solve(part.backward(order), deadline=deadline)
        else:
            given_up, proved = program.relax(deadline=deadline)
        bound = max(bound, proved)
        if given_up is not None:
            rounded = mover.descend(_round(part, given_up, order), deadline=deadline)
            order = min(rounded, order, key=part.cost)
        yield order, bound
        if given_up is None or bound == part.cost(order):
            return
        added = program.add(program.missed_cycles(given_up, order, deadline=deadline))
        if whole and not added:
            return
        # Branching is slow, so it waits until the relaxation misses no cycle.
        whole = not added


def _round(part: Problem, given_up: Floats, order: Ints) -> Ints:
    """Give up the arcs that the program mostly does. Where cycles remain, follow the best order so far."""
    keep = given_up < 0.5 - 1e-6
    return part.sort(keep & ~(part.on_cycles(keep)[0] & part.backward(order)), guide=order)


def _share(deadline: float, share: float) -> float:
    """The moment at which this share of the time left has passed."""
    now = time.monotonic()
    return now + share * (deadline - now)


def _consensus(forest: Forest, arcs: Arcs, *, seed: int, time_limit: float, epochs: bool) -> Ints:
    sweeps = int(min(_GUIDE_SWEEPS, _GUIDE_WORK * time_limit / (forest.duplications + len(arcs.tail))))
    if sweeps < LEAST_SWEEPS:
        return forest_alone_order(forest)
    return sample_posterior(
        forest, arcs, seed=seed, chains=2, sweeps=sweeps, epochs=epochs, ages=False, topology_weight=1
    ).order


@cache
def _compile() -> None:
    """Run every kernel once, so that a first run's compilation does not use up its time limit."""
    grown = simulate_dmc(8, p=0.5, p_c=0.5, seed=0)
    arcs = find_arcs(grown.network, grown.forest)
    random = np.random.default_rng(0)
    order = cherry_greedy(grown.forest, arcs, random=random)
    _consensus(grown.forest, arcs, seed=0, time_limit=1, epochs=False)
    problem, _ = ordering_problem(grown.forest, arcs, epochs=False)
    order = Mover(problem).descend(problem.sort(problem.hard, guide=order), deadline=np.inf)
    pack_cycles(problem, order[::-1], deadline=np.inf)
