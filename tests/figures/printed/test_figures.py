"""Figures say what the data do, and can be read."""

import itertools
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import paleonet
from paleonet.figures.printed.boxes import _meets, place_boxes, route
from paleonet.figures.printed.networks import MOST_LABELLED, draw_networks
from paleonet.figures.printed.sheet import rendered
from paleonet.reading.panels import Choice, Panel

GRAPH = nx.Graph(["AB", "AC", "BC", "CX", "AA"])
TREES = "((A:1,B:1):2,C:3);"


def texts(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def assert_legible(figure):
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [
        (text.get_text(), text.get_window_extent(renderer).padded(-0.7)) for text in figure.axes[0].texts
    ]
    assert [
        (a, b) for (a, first), (b, second) in itertools.combinations(boxes, 2) if first.overlaps(second)
    ] == []
    assert [text for text, box in boxes if not all(figure.bbox.contains(*c) for c in box.corners())] == []


def panel_of(graph):
    graph = nx.relabel_nodes(graph, lambda node: f"GENE{node}" + "/LONGER_NAME1" * (node % 5 == 0))
    for name, data in graph.nodes(data=True):
        data.update(label=name, family=name[:5], family_label=name[:5])
    return Panel("Title", "", graph, {name: [name] for name in graph})


@pytest.mark.parametrize(
    "graph",
    [
        *(nx.empty_graph(count) for count in (0, 1, 2, 12, MOST_LABELLED + 1)),
        nx.star_graph(30),
        nx.complete_graph(9),
        nx.path_graph(12),
        nx.gnm_random_graph(40, 90, seed=0),
        nx.relaxed_caveman_graph(30, 6, 0.1, seed=0),
    ],
    ids=str,
)
def test_no_text_overlaps_or_leaves_the_page(graph):
    panel = panel_of(graph)
    figure = draw_networks([panel], Choice(), [])
    assert_legible(figure)
    named = {text.replace("\n", "") for text in texts(figure)}
    assert named >= set(panel.graph) or len(graph) > MOST_LABELLED


def test_a_protein_keeps_its_place_and_hands_it_on():
    figure = paleonet.reconstruct(GRAPH, TREES, method="cg").plot(panels=3)
    places = {}
    for text in figure.axes[0].texts:
        places.setdefault(text.get_text(), []).append(complex(*text.get_position()))
    shift = places["Step 1"][0] - places["Seed graph"][0]
    assert np.diff(places["X"]) == pytest.approx([shift, shift])
    assert min(abs(places["A/B"][0] + shift - places[twin][0]) for twin in "AB") < 1e-6
    assert {"binds itself", "not supported by a gene tree at that time"} < places.keys()
    assert_legible(figure)


def test_an_ancestors_figure_says_what_it_counts():
    panel = panel_of(nx.path_graph(3))
    for said in False, True:
        panel.graph.graph = {"ancestor": "Root"} if said else {}
        assert (
            any("Only stored pairs" in text for text in texts(draw_networks([panel], Choice(), []))) == said
        )


def test_darker_and_wider_is_more_probable():
    panel = panel_of(nx.Graph([(1, 2, {"probability": 1}), (2, 3, {"probability": 0.2}), (3, 4)]))
    unknown, known, *_ = draw_networks([panel], Choice(), []).axes[0].collections
    assert (len(unknown.get_segments()), len(known.get_segments())) == (1, 2)
    (weak, strong), (pale, dark) = known.get_linewidths(), known.get_colors()[:, :3].sum(axis=1)
    assert weak < strong and dark < pale


def test_an_edge_goes_around_a_box():
    points, sizes = np.array([0, 50, 100], complex), np.full(3, 30 + 11j)
    assert len(route(0, 1, points, sizes)) == 2
    arc = route(0, 2, points, sizes)
    assert (arc[0], arc[-1]) == (0, 100) and abs(arc[len(arc) // 2].imag) > 6


def test_segments_meet_boxes_as_their_points_do():
    start, end, centre = np.random.default_rng(0).normal(size=(3, 300, 2)) @ [1, 1j]
    offsets = start + np.linspace(0, 1, 3000)[:, None] * (end - start) - centre
    inside = ((abs(offsets.real) < 0.6) & (abs(offsets.imag) < 0.2)).any(axis=0)
    assert _meets(start, end, centre, np.array(0.6 + 0.2j)).tolist() == inside.tolist()


def test_boxes_that_start_together_part():
    points = place_boxes(np.full(20, 90 + 11j), np.empty((0, 2), int), np.empty(0), aspect=0.7)
    gaps = np.subtract.outer(points, points)[np.triu_indices(20, 1)]
    assert ((abs(gaps.real) >= 90) | (abs(gaps.imag) >= 11)).all()


@pytest.mark.parametrize(("newick", "axis"), [(TREES, "Age (branch length)"), ("((A,B),C);", "Step, of 2")])
def test_a_tree_has_its_duplications_at_their_times(newick, axis):
    history = paleonet.reconstruct(GRAPH, newick, sweeps=50)
    figure = history.plot(tree=True, proteins="a")
    assert {"A", "B", "C", "90% interval", "chosen"} < set(texts(figure))
    assert any(text.startswith(axis) for text in texts(figure))
    young, old = (330 - patch.center[0] for patch in figure.axes[0].patches[:2])
    expected = history.events.age if "Age" in axis else 3 - history.events.step
    assert old / young == pytest.approx(expected[0] / expected[1])
    assert_legible(figure)
    assert "B" not in texts(history.plot(tree=True, proteins="A C", hops=0))
    with pytest.raises(paleonet.PaleonetError, match="no duplication is known in the past of X"):
        history.plot(tree=True, proteins="X")


def test_names_stay_text_and_the_bytes_repeat():
    graph = nx.Graph([("$\\bad{$", "<b>&\x01"), ("<b>&\x01", "蛋白")])
    history, doubts = paleonet.reconstruct(graph, method="netarch"), []
    first, second = (rendered(history.plot(), "svg", doubts) for _ in range(2))
    assert first == second and not doubts
    assert {"$\\bad{$", "<b>& ", "蛋白"} < set(ElementTree.fromstring(first).itertext())
    rendered(history.plot(), "png", doubts, dpi=50)
    assert "font lacks" in doubts[0]
