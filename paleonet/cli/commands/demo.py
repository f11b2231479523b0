"""`paleonet demo`."""

import csv
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from paleonet.cli.commands import serve as serving
from paleonet.cli.common import Db, Json, opened
from paleonet.cli.output import GIVEN_DB, line, print_json, print_table
from paleonet.cli.summary import summary

if TYPE_CHECKING:
    from paleonet.engine.core.history import History
    from paleonet.project import Project

DEMO_STORE = "paleonet-demo.db"
_MODEL: dict[str, Any] = {"proteins": 120, "families": 8, "p": 0.55, "p_c": 0.5, "seed": 0}
_MODEL |= {"false_edges": 0.03, "missing_edges": 0.03}
_SCORES = {
    "random_order": "random order",
    "shape_alone": "tree shape",
    "shape_and_network": "shape + network",
    "trees_alone": "whole trees",
    "kendall_star": "trees + network",
}


def demo(
    serve: Annotated[bool, typer.Option("--serve", help="Then open the dashboard.")] = False,
    port: serving.Port = serving.DEFAULT_PORT,
    json: Json = False,
    db: Db = None,
) -> None:
    """Simulate three species, run the whole job, and compare them.

    It uses ./paleonet-demo.db unless a store is named, so that simulated and real data stay apart.
    """
    from paleonet.cypher.address import choose_location

    GIVEN_DB.set(location := choose_location(db, default=DEMO_STORE))
    with opened(location) as project:
        report = _run(project)
        lines = summary(project, report)
    if json:
        print_json(report)
    else:
        _print(report, lines)
    if serve:
        serving.serve(port=port, db=location)


def _run(project: "Project") -> dict[str, Any]:
    from paleonet.errors import PaleonetError
    from paleonet.workflows.simulating import write_simulation

    with tempfile.TemporaryDirectory() as folder:
        files = write_simulation(Path(folder), **_MODEL)
        names = [network["species"] for network in files["networks"]]
        stored = project.list()
        if not set(stored.name[stored.kind == "species"]) <= set(names):
            raise PaleonetError("this store holds other species: give the demo a --db of its own")
        dated = {"species_tree": files["species_tree"], "species_time_unit": files["time_unit"]}
        project.ingest_trees(files["trees"], **dated)
        for network in files["networks"]:
            project.ingest_network(network["file"], species=network["species"])
        with Path(files["truth"][0]).open() as file:
            truth: dict[str, dict[str, int]] = {name: {} for name in names}
            for row in csv.DictReader(file, delimiter="\t"):
                truth[row["species"]][row["ancestor"]] = int(row["step"])

    histories: list[dict[str, Any]] = []
    for name in names:
        report = project.reconstruct(name, name=name.lower())
        histories.append({**report, **_scores(project.history(report["name"]), truth[name])})
    return {
        "model": _MODEL,
        "histories": histories,
        "ancestors": project.ancestors(),
        "comparison": project.compare([history["name"] for history in histories]),
    }


def _scores(history: "History", true_step: dict[str, int]) -> dict[str, float]:
    """K*τ of the history, and of the orders that less evidence gives."""
    import numpy as np

    from paleonet.engine.comparison.agreement import trees_alone_order
    from paleonet.engine.core.kendall import kendall_star
    from paleonet.engine.core.orders import random_order
    from paleonet.engine.methods.consensus.sampling import forest_alone_order
    from paleonet.engine.methods.registry import reconstruct

    forest, events, random = history.forest, history.events, np.random.default_rng(0)
    truth = np.argsort([true_step[name] for name in forest.names[forest.leaves :]])
    orders = {
        "shape_alone": forest_alone_order(forest),
        "shape_and_network": reconstruct(history.network, forest, epochs=False, ages=False).order,
        "trees_alone": trees_alone_order(history),
        "kendall_star": history.order,
    }
    return {name: kendall_star(truth, order) for name, order in orders.items()} | {
        "random_order": float(
            np.mean([kendall_star(truth, random_order(forest, random)) for _ in range(20)])
        ),
        "coverage": float(events.ancestor.map(true_step).between(events.step_low, events.step_high).mean()),
    }


def _print(report: dict[str, Any], lines: list[str]) -> None:
    line(
        f"Three species grew from {_MODEL['families']} founders to {_MODEL['proteins']} proteins, "
        f"with p = {_MODEL['p']} and p_c = {_MODEL['p_c']}."
    )
    line(
        f"Then {_MODEL['missing_edges']:.0%} of their edges were dropped, "
        f"and {_MODEL['false_edges']:.0%} false ones added."
    )
    line()
    line("The order of their duplications against the truth, as K*τ (1 is the true order)")
    print_table(
        ["history", *_SCORES.values(), "true step in its 90% interval"],
        [
            [h["name"], *(round(h[key], 2) for key in _SCORES), f"{h['coverage']:.0%}"]
            for h in report["histories"]
        ],
    )
    line("The trees' branch lengths do most of the work. The network matters where there are none.")
    for text in lines:
        line(text)
