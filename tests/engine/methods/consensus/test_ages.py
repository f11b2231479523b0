import numpy as np
import pytest
from scipy.optimize import isotonic_regression

import paleonet
from paleonet.engine.core.forest import Clock
from paleonet.engine.methods.consensus.ages import never_rising
from paleonet.engine.methods.registry import reconstruct
from paleonet.engine.simulation.one_species import simulate_dmc
from tests.engine.methods.consensus.cases import caterpillars, network_on, timed
from tests.engine.methods.consensus.scoring import age_scores

DATED = {"dates": (100.0, 40.0, 0.0), "date_unit": "Myr"}


@pytest.mark.parametrize("choice", [{}, {"options": {"ages": False}}, {"alone": 8}], ids=str)
def test_intervals_hold_the_true_ages(choice):
    error, covered, width = age_scores(range(3), clock_noise=0.4, **choice)
    assert error < 0.25
    assert 0.83 < covered < 0.98
    assert width < 0.9


@pytest.mark.parametrize("dates", [{}, DATED])
@pytest.mark.parametrize("height", [[1.0], [1.0, 2.0, 3.0]])
def test_a_certain_order_still_has_doubtful_ages(height, dates):
    forest = timed(caterpillars(len(height) + 1), epoch=[2] * len(height), height=height, **dates)
    events = reconstruct(network_on(forest), forest).events
    assert (events.step_low == events.step_high).all()
    assert (events.age_high > 1.1 * events.age_low).all()


def test_heights_closer_than_the_noise_do_not_fix_an_order():
    forest = timed(caterpillars(2, 2), height=[1.0, 1.01], clock=Clock(typical=1.0, noise=0.4))
    history = reconstruct(network_on(forest), forest)
    assert history.probability_before(*forest.names[-2:]) == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("seed", range(20))
def test_ages_are_positive_ordered_and_inside_their_intervals_and_epochs(seed):
    random = np.random.default_rng(seed)
    grown = simulate_dmc(3 + seed, p=0.5, p_c=0.5, seed=seed)
    values = [[np.nan] * 3, [0, 0, 0], [1, 1, 1], [np.nan, 0, 2], [0, 1, 3]][seed % 5]
    epoch = np.empty(seed + 1)
    epoch[grown.order] = np.sort(random.integers(seed % 3, 3, size=seed + 1))
    forest = timed(grown.forest, epoch=epoch, height=random.choice(values, seed + 1), **DATED)
    history = reconstruct(grown.network, forest, sweeps=20, epochs=seed % 2 == 0)
    events = history.events
    assert ((events.age_low > 0) & (events.age_low <= events.age) & (events.age <= events.age_high)).all()
    assert events.age.is_monotonic_decreasing
    for ancestor, date in zip(forest.timing.epochs, DATED["dates"], strict=True):
        assert history.dates.step_at(age=date) == history.dates.step_at(ancestor=ancestor)


@pytest.mark.parametrize(
    ("trees", "dated"),
    [
        ("((A:1,B:1):1,C:1); (D:1,E:1);", 0),
        ("(A:1,B:1); (D:1,E:1);", 0),
        ("((A:0.1,B:0.1):0,C:0.1):5;", 0),
        ("(A:1,B:1); (D:2,E:2);", 2),
        ("((A:1,B:1):1,C:1); (D:0.2,E:0.3);", 1),
    ],
)
def test_equal_lengths_are_no_ages(trees, dated):
    import networkx as nx

    history = paleonet.reconstruct(nx.cycle_graph("ABCDE"), trees, sweeps=8)
    assert np.isfinite(history.forest.timing.height).sum() == dated
    assert history.events.age.notna().all() == (dated > 0)
    assert any("same length" in warning for warning in history.warnings) == (dated < 2)


@pytest.mark.parametrize("size", [1, 2, 300])
def test_pooling_is_isotonic_regression(size):
    values = np.random.default_rng(size).normal(-np.arange(size) / 30).round(1)
    assert never_rising(values) == pytest.approx(isotonic_regression(values, increasing=False).x)
