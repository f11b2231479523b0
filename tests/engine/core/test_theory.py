"""The paper's lemmas and theorems, and the reduction to arcs, on graphs grown by DMC and on others."""

import math

import numpy as np
import pytest
from hypothesis import given

from paleonet.engine.core.arcs import find_arcs
from paleonet.engine.core.backward import replay
from paleonet.engine.core.likelihood import Totals
from paleonet.engine.core.orders import is_compatible, random_order
from tests.engine.core import literal
from tests.engine.core.cases import AWKWARD, by_hand, cases


def some_orders(forest, count=3):
    return [random_order(forest, np.random.default_rng(seed)) for seed in range(count)]


def snapshots(network, forest, order):
    graphs = (replay.snapshot(network, forest, order, step=step) for step in range(len(order) + 1))
    return [(nodes.tolist(), pairs.tolist()) for nodes, pairs in graphs]


@given(cases())
def test_lemma_1_every_order_reaches_the_same_seed_graph(case):
    first, *others = (literal.replay(*case, order)[0][0] for order in some_orders(case[1]))
    assert all(graph == first for graph in others)


@given(cases(most=10))
def test_lemma_2_a_swap_changes_one_snapshot_only(case):
    network, forest = case
    (order,) = some_orders(forest, 1)
    original = snapshots(network, forest, order)
    for m in range(1, len(order)):
        swapped = order.copy()
        swapped[[m - 1, m]] = order[[m, m - 1]]
        if is_compatible(forest, swapped):
            after = snapshots(network, forest, swapped)
            assert [step for step in range(len(after)) if after[step] != original[step]] == [m]


@given(cases())
def test_theorem_1_complementarity_and_extension_are_constant(case):
    arcs = find_arcs(*case)
    for order in some_orders(case[1]):
        assert literal.totals(*case, order)[:2] == (arcs.complementarity, arcs.extension)


@given(cases(most=14))
def test_theorem_2_the_likelihood_ratio_depends_on_the_loss_alone(case):
    arcs, orders = find_arcs(*case), some_orders(case[1], 2)
    one, two = (literal.likelihood(*case, order, p=0.3, p_c=0.6) for order in orders)
    assert one / two == pytest.approx(0.35 ** (arcs.loss(orders[0]) - arcs.loss(orders[1])))
    totals = Totals(len(orders[0]), *literal.totals(*case, orders[0]))
    assert totals.log_likelihood(p=0.3, p_c=0.6) == pytest.approx(math.log(one))


@given(cases(most=30))
def test_the_loss_is_a_constant_plus_the_backward_arcs(case):
    arcs = find_arcs(*case)
    for order in some_orders(case[1]):
        assert arcs.loss(order) == literal.totals(*case, order)[2]


@pytest.mark.parametrize("name", AWKWARD)
def test_the_reduction_on_awkward_input(name):
    network, forest = AWKWARD[name]()
    arcs, (order,) = find_arcs(network, forest), some_orders(forest, 1)
    assert (arcs.complementarity, arcs.extension, arcs.loss(order)) == literal.totals(network, forest, order)


@given(cases())
def test_arcs_follow_their_definition(case):
    network, forest = case
    graph, children = literal.graph_of(network), forest.children.tolist()
    under = [{leaf} for leaf in range(forest.leaves)]
    for left, right in children:
        under.append(under[left] | under[right])

    def splits(y, x):
        mine = under[forest.leaves + x]
        return all(not under[c] & mine and any(graph[leaf] & mine for leaf in under[c]) for c in children[y])

    duplications = range(forest.duplications)
    expected = [(x, y) for x in duplications for y in duplications if splits(y, x) and not splits(x, y)]
    arcs = find_arcs(network, forest)
    assert sorted(zip(arcs.tail, arcs.head, strict=True)) == expected


@given(cases())
def test_a_cherry_is_more_favourable_exactly_when_an_arc_reaches_it(case):
    network, forest = case
    arcs = find_arcs(network, forest)
    reversed_arcs = set(zip(arcs.head.tolist(), arcs.tail.tolist(), strict=True))
    for graph in literal.replay(network, forest, some_orders(forest, 1)[0])[0]:
        cherries = literal.cherries(forest, graph)
        assert literal.favourable(graph, cherries) == {
            arc for arc in reversed_arcs if set(arc) <= set(cherries)
        }


def test_the_case_by_hand():
    arcs = find_arcs(*by_hand())
    assert (arcs.tail.tolist(), arcs.head.tolist()) == ([0], [1])
    assert (arcs.complementarity, arcs.extension, arcs.constant) == (1, 1, 1)
    assert [arcs.loss(np.array(order)) for order in ([0, 1], [1, 0])] == [1, 2]


def test_the_step_in_the_papers_first_figure():
    """One partner kept by both twins, one lost, and the twins joined: p (1 - p) pc / 2."""
    step = Totals(duplications=1, complementarity=1, extension=1, loss=1)
    assert math.exp(step.log_likelihood(p=0.3, p_c=0.6)) == pytest.approx(0.3 * 0.7 * 0.6 / 2)


def test_the_estimates_maximise_the_likelihood():
    totals = Totals(duplications=10, complementarity=3, extension=5, loss=15)
    assert (totals.p, totals.p_c) == (0.25, 0.3)
    grid = np.linspace(0, 1, 21).tolist()
    best = max(totals.log_likelihood(p=p, p_c=p_c) for p in grid for p_c in grid)
    assert totals.best_log_likelihood == pytest.approx(best)
