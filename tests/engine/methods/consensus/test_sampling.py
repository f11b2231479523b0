from dataclasses import astuple

import numpy as np
import pytest

from paleonet.engine.core.arcs import find_arcs
from paleonet.engine.core.kendall import kendall_star
from paleonet.engine.core.orders import is_compatible, steps_of
from paleonet.engine.methods.consensus.chain import Chain
from paleonet.engine.methods.consensus.focus import focused
from paleonet.engine.methods.consensus.model import build_model
from paleonet.engine.methods.consensus.sampling import sample_posterior
from paleonet.engine.methods.registry import reconstruct
from paleonet.engine.simulation.one_species import simulate_dmc
from paleonet.errors import PaleonetError
from tests.engine.methods.consensus.cases import caterpillars, network_on, timed
from tests.engine.methods.consensus.scoring import evidence_scores, first_species
from tests.engine.methods.real_cases import most_sharing, ohnolog_duplications, real_case


def sample(network, forest, *, seed=0, **options):
    return sample_posterior(forest, find_arcs(network, forest), seed=seed, **options)


@pytest.fixture(scope="module")
def case():
    return first_species(seed=0, proteins=60, clock_noise=0.3)[1:]


def test_the_seed_decides_and_threads_do_not(case):
    first = sample(*case[:2], threads=1)
    np.testing.assert_equal(astuple(sample(*case[:2], threads=3)), astuple(first))
    assert not np.array_equal(sample(*case[:2], seed=1).draws, first.draws)


def test_the_sweeps_that_a_run_reports_replay_it(case):
    first = sample(*case[:2], epochs=False, chains=2)
    assert first.sweeps > 640
    np.testing.assert_equal(
        astuple(sample(*case[:2], epochs=False, chains=2, sweeps=first.sweeps)), astuple(first)
    )


@pytest.mark.parametrize("sweeps", [319, 321, 403, 641, 1000])
def test_a_run_is_as_long_as_asked(case, sweeps):
    assert sample(*case[:2], sweeps=sweeps, ages=False).sweeps == sweeps


def test_the_slowest_and_their_relatives_get_the_extra_passes():
    grown = simulate_dmc(1000, p=0.5, p_c=0.5, seed=0)
    arcs = find_arcs(grown.network, grown.forest)
    model = build_model(grown.forest, arcs, topology=1, epochs=True, ages=True, learn_noise=True)
    steps = np.tile(steps_of(grown.order), (4, 1))
    slow, effective = grown.order[-1], np.full(998, 500.0)
    effective[slow] = 5
    found = focused(model, steps=steps, effective=effective, enough=200)
    assert set(found.tangled) == {slow, model.parent[slow]}
    for _ in range(30):
        found = focused(found, steps=steps, effective=np.full(998, 5.0), enough=200)
    assert 0.2 < found.work[found.tangled].sum() / found.work.sum() <= 0.25


def test_every_draw_and_the_consensus_obey_trees_and_epochs(case):
    network, forest, _ = case
    posterior = sample(network, forest)
    assert posterior.draws.shape == (400, forest.duplications)
    for order in posterior.order, *np.argsort(posterior.draws):
        assert is_compatible(forest, order)
        assert (np.diff(forest.timing.epoch[order]) >= 0).all()


def test_every_step_is_inside_its_own_interval(case):
    posterior = sample(*case[:2], epochs=False, ages=False, topology_weight=0, sweeps=200)
    step = steps_of(posterior.order)
    assert ((posterior.step_low <= step) & (step <= posterior.step_high)).all()
    assert posterior.evidence == ()


def test_it_says_what_evidence_it_used(case):
    assert sample(*case[:2], sweeps=8).evidence == ("topology", "epochs", "ages")
    assert sample(*case[:2], sweeps=8, age_noise=0.25).age_noise == 0.25
    bare = sample(*case[:2], sweeps=8, epochs=False, ages=False)
    assert (bare.evidence, bare.age_noise) == (("topology",), None)


def test_a_short_run_is_not_called_converged(case):
    stages = []
    posterior = sample(*case[:2], sweeps=21, chains=1, progress=lambda *stage: stages.append(stage))
    assert (posterior.converged, posterior.sweeps, stages[-1][1:]) == (False, 21, (21, 21))


def test_exact_heights_with_little_noise_given_fix_the_order():
    _, network, forest, order = first_species(seed=0, proteins=60, clock_noise=0)
    assert kendall_star(sample(network, forest, age_noise=0.01, sweeps=1000).order, order) > 0.98


def test_all_evidence_beats_each_kind_and_still_covers():
    scores = evidence_scores(range(5), clock_noise=0.4, false_edges=0.2, missing_edges=0.2)
    score, coverage = scores.pop("all")
    assert score > max(0.88, *(alone for alone, _ in scores.values()))
    assert 0.85 < coverage < 0.95


def test_the_noise_of_ages_is_recovered():
    ratios = []
    for seed in range(4):
        grown, network, forest, _ = first_species(seed=seed, families=20, clock_noise=0.4)
        errors = np.log(forest.timing.height / [grown.ages[name] for name in forest.origins])
        # A family's duplications share its rate, so each family counts once.
        family = np.unique(forest.families[forest.leaves :], return_inverse=True)[1]
        spread = np.sqrt(np.cov(errors, aweights=1 / np.bincount(family)[family]))
        ratios.append(sample(network, forest, sweeps=400).age_noise / spread)
    assert np.mean(ratios) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("edges", [0, 10, 300])
def test_two_caterpillars_mix(edges):
    forest = caterpillars(200, 200)
    posterior = sample(network_on(forest, np.random.default_rng(0).integers(400, size=(edges, 2))), forest)
    assert posterior.converged
    assert posterior.sweeps <= 5120


def test_a_path_longer_than_the_window_is_woven_in_part():
    forest = caterpillars(10_100, 4)
    network = network_on(forest, [(0, 10_100), (1, 10_100), (9000, 10_101), (2, 10_103)])
    arcs = find_arcs(network, forest)
    model = build_model(forest, arcs, topology=1, epochs=True, ages=True, learn_noise=True)
    chain = Chain(
        model._replace(weaving=1.0), forest=forest, arcs=arcs, noise=0.5, random=np.random.default_rng(0)
    )
    trace = chain.run(20)
    assert model.paths == 1
    assert is_compatible(forest, np.argsort(trace.steps[-1]))
    assert trace.loss.tolist() == [arcs.loss(order) for order in np.argsort(trace.steps)]


def test_real_yeast_converges_and_its_ohnologs_can_be_of_one_moment():
    network, forest = real_case("yeast")
    posterior, ohnologs = sample(network, forest), ohnolog_duplications(forest)
    assert posterior.converged
    assert posterior.evidence == ("topology", "epochs", "ages")
    assert posterior.topology_weight < 0.1
    low, high = posterior.step_low[ohnologs], posterior.step_high[ohnologs]
    assert most_sharing(low, high) >= 0.85
    assert np.median(high - low) < 550


def awkward():
    complete, lone = simulate_dmc(30, p=1, p_c=1, seed=0), caterpillars(2, 2, 2)
    forests = {
        "one protein": caterpillars(1),
        "no duplications": caterpillars(1, 1, 1),
        "one duplication": timed(caterpillars(2), epoch=[1], height=[1]),
        "caterpillar": caterpillars(5000),
        "zero heights": timed(lone, height=[0, 0, 0]),
        "one height above zero": timed(lone, height=[0, 0, 1]),
        "wild heights": timed(caterpillars(4), height=[1e300, 1e-300, np.inf]),
    }
    return {"complete": (complete.network, complete.forest)} | {
        name: (network_on(forest), forest) for name, forest in forests.items()
    }


@pytest.mark.parametrize("name", awkward())
def test_awkward_input_gives_finite_figures(name):
    network, forest = awkward()[name]
    found = sample(network, forest)
    assert is_compatible(forest, found.order)
    assert found.converged
    assert (found.step_low <= found.step_high).all()
    assert 0 <= found.p_low < found.p < found.p_high <= 1
    assert 0 <= found.p_c_low < found.p_c < found.p_c_high <= 1


@pytest.mark.parametrize("bad", [{"chains": 0}, {"sweeps": 7}, {"threads": 0}, {"age_noise": np.nan}])
def test_bad_options_are_refused(case, bad):
    with pytest.raises(PaleonetError, match=next(iter(bad)).replace("_", "-")):
        reconstruct(*case[:2], **bad)


def test_epochs_that_contradict_the_tree_are_refused():
    forest = timed(caterpillars(3), epoch=[0, 1])
    with pytest.raises(PaleonetError, match="without epochs"):
        sample(network_on(forest), forest)
