"""What is taken from a history, on a case worked by hand."""

import pytest

from paleonet import PaleonetError
from paleonet.reading.chronicle import Chronicle, Lineage, Link
from paleonet.reading.moments import Moment, _filled, row_of
from paleonet.reading.panels import Choice


@pytest.fixture
def chronicle():
    # AB becomes A and B at step 2. C is their partner, and so is X, which is in no tree.
    lineages = [
        Lineage("A", "A", "f", "A/B", 2, 3),
        Lineage("AB", "A/B", "f", "A/B", 0, 2, "A", "B"),
        Lineage("B", "B", "f", "A/B", 2, 3),
        Lineage("C", "C", "g", "C", 0, 3),
        Lineage("X", "X", "X", "X", 0, 3, attested_since=2),
    ]
    links = [Link("AB", "C", 0, 2, [0.2, 0.8]), Link("AB", "X", 0, 2), Link("A", "C", 2, 3, [0.2, 0.8])]
    links.append(Link("B", "X", 2, 3))
    named = {own.name: own for own in lineages}
    return Chronicle("it", 2, named, links, {"Root": 0, "Own": 2}, {}, "", ["Root"], {"B": [0.9, 0.7]})


def test_an_unknown_probability_passes_no_threshold_and_is_counted(chronicle):
    warnings = []
    panels = chronicle.panels([*map(Moment, range(3))], Choice(min_probability=0.5), warnings)
    assert [sorted(panel.graph) for panel in panels] == [[], ["AB", "C"], ["A", "B", "C", "X"]]
    assert [(text[:6], text[-1]) for text in warnings] == [("Seed g", "1"), ("Step 1", "1")]


def test_a_threshold_needs_probabilities(chronicle):
    chronicle.knots = ()
    with pytest.raises(PaleonetError, match="paleonet ancestors"):
        chronicle.panels([Moment(2)], Choice(min_probability=0), [])


def test_a_protein_stands_for_its_line_and_brings_its_loop(chronicle):
    early, late = chronicle.panels([Moment(1), Moment(2)], Choice(proteins=["a"]), [], loops=True)
    assert (early.chosen, late.chosen, sorted(late.graph)) == ({"AB"}, {"A"}, ["A", "C"])
    assert early.graph.edges["AB", "AB"] == {"probability": pytest.approx(0.8)}
    assert chronicle.lines(["a/b"], []) == chronicle.lines(["f"], []) == {"A", "B", "AB"}


@pytest.mark.parametrize(
    ("panels", "ancestors", "today", "steps"),
    [
        (2, {"Root": 10, "Mid": 20, "Own": 100}, 100, [10, 100]),
        (4, {"Root": 10, "Mid": 20, "Own": 100}, 100, [10, 20, 60, 100]),
        (3, {}, 100, [0, 50, 100]),
        (9, {}, 2, [0, 1, 2]),
        (3, {}, 0, [0]),
    ],
)
def test_panels_are_the_ancestors_and_then_even_steps(panels, ancestors, today, steps):
    assert [moment.step for moment in row_of(panels, [], [], ancestors=ancestors, today=today)] == steps


@pytest.mark.parametrize(
    ("changes", "steps"),
    [([3, 6], [2, 3, 100]), ([3, 50], [2, 10, 100]), ([3, 15, 50], [10, 20, 100]), ([50, 60], [10, 50, 100])],
)
def test_a_duplication_parts_each_panel_from_the_next(changes, steps):
    row = row_of(3, [], changes, ancestors={"Root": 10, "Mid": 20, "Own": 100}, today=100)
    assert [moment.step for moment in row] == steps


def test_panels_that_must_repeat_are_reported(chronicle):
    for panels, repeats in (2, False), (3, True):
        chronicle.panels([], Choice(proteins=["a"], panels=panels), warnings := [])
        assert any("too few duplications" in text for text in warnings) == repeats


def test_panels_of_chosen_proteins_follow_their_duplications():
    assert [moment.step for moment in _filled([Moment(0), Moment(100)], 4, [70, 80, 90, 101])] == [
        0,
        70,
        80,
        100,
    ]
