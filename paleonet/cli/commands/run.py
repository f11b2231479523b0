"""`paleonet run`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from paleonet.cli.commands.ingest import print_network, print_trees
from paleonet.cli.commands.sequences import IdMaps, SpeciesTimeUnit, SpeciesTree, print_sequences
from paleonet.cli.commands.species import print_ancestors, print_comparison
from paleonet.cli.common import Db, Json, Scheduler, Workers, opened
from paleonet.cli.output import line, message, print_json, print_records, warn


def run(
    files: Annotated[
        list[str],
        typer.Argument(
            help="Networks and proteomes: each named after its species, or as SPECIES=FILE. "
            "Several networks of one species are its screens."
        ),
    ],
    trees: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH", help="Ready-made gene trees, in place of proteomes. Repeatable."),
    ] = None,
    species_tree: SpeciesTree = None,
    id_map: IdMaps = None,
    species_time_unit: SpeciesTimeUnit = None,
    min_score: Annotated[float | None, typer.Option(help="Keep records with at least this score.")] = None,
    score_column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of that score.")
    ] = None,
    html: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also write the comparison in one self-contained file.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace what differs from the files, and its histories.")
    ] = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Load networks with trees or sequences, infer ancestors, reconstruct and compare.

    A repeated run skips what has not changed.
    """
    with opened(db) as project:
        report = project.run(
            files,
            trees=trees or (),
            species_tree=species_tree,
            id_map=id_map,
            species_time_unit=species_time_unit,
            min_score=min_score,
            score_column=score_column,
            html=html,
            workers=workers,
            scheduler=scheduler,
            replace=replace,
        )
    warn(report)
    if json:
        print_json(report)
    else:
        _print_run(report)
    if html and report["comparison"]:
        message(f"Wrote {html}")


def _print_run(report: Mapping[str, Any]) -> None:
    joins = {join["species"]: join for join in report["trees"]["joins"]} if report["trees"] else {}
    for network in report["networks"]:
        print_network(network | {"join": joins.get(network["species"], network["join"])})
    if trees := report["trees"]:
        (print_sequences if "programs" in trees else print_trees)(trees | {"joins": []})
    line()
    print_records(report["histories"], "history status proteins in_trees duplications converged")
    line()
    if report["ancestors"]:
        print_ancestors(report["ancestors"])
    if report["comparison"]:
        print_comparison(report["comparison"])
        line()
    line("Look at the results with `paleonet serve`, or draw them with `paleonet export`.")
