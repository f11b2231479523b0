import json
import subprocess
import sys
from dataclasses import replace

import dendropy
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from paleonet.engine.core.backward import replay
from paleonet.engine.core.history import History
from paleonet.engine.core.kendall import kendall_star, kendall_tau
from paleonet.engine.core.network import Network
from paleonet.engine.core.orders import is_compatible
from paleonet.engine.methods.options import METHODS, check_options
from paleonet.engine.methods.registry import reconstruct
from paleonet.engine.simulation.one_species import simulate_dmc
from paleonet.errors import PaleonetError
from tests.engine.core import literal
from tests.engine.core.cases import AWKWARD, build, by_hand, cases, caterpillar


@pytest.fixture
def history():
    return History(*by_hand(), np.array([1, 0]), method="cg", seed=0)


def test_the_history_by_hand(history):
    columns = ["step", "ancestor", "left", "right", "complementarity", "extension", "loss"]
    assert history.events[columns].to_numpy().tolist() == [
        [1, "d1", "p0002", "p0003", 0, 1, 0],
        [2, "d0", "p0000", "p0001", 1, 0, 2],
    ]
    assert list(history.snapshot(0).edges) == [("d0", "d1")]
    assert dict(history.snapshot(1).nodes(data="family")) == {"d0": "d0", "p0002": "d1", "p0003": "d1"}
    assert history.newick() == "(p0000:1,p0001:1)d0:2;\n(p0002:2,p0003:2)d1:1;\n"
    summary = history.summary()
    assert (summary["p"], summary["p_c"], summary["lower_bound"]) == (1 / 3, 1 / 2, None)
    assert summary["log_likelihood"] == pytest.approx(np.log(1 / 4 * 1 / 3 * 1 / 9))


def test_newick_keeps_awkward_names(history):
    names = ("it's", "a b", "c_d", "(e):f;", "x,y", "[z]")
    text = replace(history, forest=replace(history.forest, names=names)).newick()
    trees = dendropy.TreeList.get(data=text, schema="newick")
    assert {node.label or node.taxon.label for tree in trees for node in tree} == set(names)


@given(cases())
def test_duplicates_and_anchors_rebuild_the_history_as_in_the_paper(case):
    history = reconstruct(*case, method="random")
    graph, position = literal.graph_of(case[0]), case[0].position
    expected = literal.replay(*case, history.order)[1]
    for duplicate, anchor in reversed(
        list(zip(history.duplicate_sequence, history.anchor_list, strict=True))
    ):
        u, v = position[anchor], position[duplicate]
        assert literal.counts(graph, u, v) == expected.pop()
        graph = literal.merged(graph, u, v, u)
    assert len(graph) == len(history.snapshot(0))


@pytest.mark.parametrize(
    "when", [{"step": -1}, {"step": 3}, {"step": 0.5}, {}, {"step": 1, "age": 1}, {"age": 1}]
)
def test_a_snapshot_that_does_not_exist_is_refused(history, when):
    with pytest.raises(PaleonetError, match="step"):
        history.snapshot(**when)


def test_probability_before(history):
    with pytest.raises(PaleonetError, match="use the method consensus"):
        history.probability_before("d0", "d1")
    consensus = reconstruct(*by_hand())
    # The orders weigh B(2, 2) / 2 and B(2, 3) / 4, which is 4 to 1.
    assert consensus.probability_before("d0", "d1") == pytest.approx(0.8, abs=0.07)
    assert {"step_low", "step_high"} <= set(consensus.events)
    with pytest.raises(PaleonetError, match="never duplicates"):
        consensus.probability_before("d0", "p0001")


def test_chains_that_are_too_short_give_a_warning():
    grown = simulate_dmc(200, p=0.7, p_c=0.5, seed=0)
    assert "not converged" in reconstruct(grown.network, grown.forest, sweeps=8).warnings[0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_input_gives_a_sound_history(name, method):
    network, forest = AWKWARD[name]()
    history = reconstruct(network, forest, method=method)
    assert is_compatible(history.forest, history.order)
    assert json.loads(json.dumps(history.summary(), allow_nan=False))["duplications"] == len(history.events)
    assert history.snapshot(len(history.order)).number_of_edges() == len(network.edges)
    assert len(history.duplicate_sequence) == len(history.order)
    assert history.newick().count(";") == len(history.snapshot(0))


@pytest.mark.parametrize("method", [method for method in METHODS if method != "netarch"])
def test_a_caterpillar_of_5000_leaves(method):
    network, forest = build(5000, [(i, i + 1) for i in range(4999)], caterpillar(5000))
    history = reconstruct(network, forest, method=method, **({"sweeps": 20} if method == "consensus" else {}))
    assert history.order.tolist() == list(range(4998, -1, -1))
    assert nx.is_connected(history.snapshot(2500))
    assert history.newick().count("(") == 4999
    assert replay.statistics(network, forest, history.order)["components"].max() == 1


@pytest.mark.parametrize("method", METHODS)
def test_the_result_depends_on_the_seed_and_not_on_the_order_of_the_input(method):
    grown = simulate_dmc(40, p=0.4, p_c=0.5, seed=5)
    names = grown.network.proteins
    pairs = [(names[b], names[a]) for a, b in grown.network.edges[::-1]]
    shuffled = Network.from_pairs(pairs, proteins=names[::-1])
    first, second = (
        reconstruct(net, grown.forest, method=method, seed=7) for net in (grown.network, shuffled)
    )
    assert first.events.equals(second.events)
    assert first.duplicate_sequence == second.duplicate_sequence
    assert (
        reconstruct(shuffled, grown.forest, method=method, seed=8).duplicate_sequence
        != first.duplicate_sequence
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "choose one of consensus, optimal"),
        ({"method": "cg", "time_limit": 5}, r"time-limit does not apply to the method cg.*\(optimal\)"),
        ({"method": "optimal", "ages": False}, "does not apply"),
        ({"colour": 1}, "no method takes it"),
        ({"method": "optimal", "time_limit": float("nan")}, "finite number above 0"),
        ({"method": "cgr", "repeats": 0}, "whole number from 1"),
        ({"seed": -1}, "whole number from 0"),
        ({"chains": 1.5}, "whole number"),
        ({"epochs": "no"}, "true or false"),
        ({"ages": False, "age_noise": 0.2}, "switched off"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, message):
    with pytest.raises(PaleonetError, match=message):
        reconstruct(*by_hand(), **options)


def test_missing_input_is_refused():
    with pytest.raises(PaleonetError, match="netarch"):
        reconstruct(by_hand()[0], None, method="cg")
    with pytest.raises(PaleonetError, match="no proteins"):
        reconstruct(*build(0, [], []))


def test_options_are_checked_without_loading_the_compiler():
    assert check_options("cgr", repeats=np.int64(3), depth=None) == {"repeats": 3}
    code = "import sys, paleonet.engine.methods.options; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@given(st.lists(st.integers(0, 40), unique=True), st.lists(st.integers(0, 40), unique=True))
def test_kendall_counts_the_pairs_that_both_sequences_hold(sequence, other):
    assert kendall_tau(sequence, other) == pytest.approx(literal.kendall(sequence, other))


def test_kendall_star_by_hand():
    order = np.arange(4)
    assert [kendall_star(order, other) for other in (order, order[::-1], [1, 0, 2, 3])] == pytest.approx(
        [1, -1, 2 / 3]
    )
