"""`paleonet ingest sequences`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from paleonet.cli.commands.ingest import DryRun, Encoding, Replace, print_trees
from paleonet.cli.common import Db, IdMaps, Json, Scheduler, SpeciesTimeUnit, SpeciesTree, Workers, opened
from paleonet.cli.output import line, message, present, print_records


def sequences(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FASTA", help="A proteome per species: named after it, or SPECIES=FILE."),
    ],
    species_tree: SpeciesTree = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Also write the trees, as NHX.")
    ] = None,
    id_map: IdMaps = None,
    species_time_unit: SpeciesTimeUnit = None,
    min_support: Annotated[
        float | None, typer.Option(help="Weaker branches may be rearranged; with 0 none is. Default: 0.9.")
    ] = None,
    name: Annotated[str, typer.Option(help="A name for the set of trees.")] = "sequences",
    encoding: Encoding = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    replace: Replace = False,
    dry_run: DryRun = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Build gene trees from protein sequences, and load them.

    Needs DIAMOND, MCL, Kalign or MAFFT, and FastTree. An interrupted run goes on where it stopped.
    """
    from paleonet.ingest.sequences.programs import find_programs

    # Before a store is made.
    find_programs()
    with opened(db) as project:
        report = project.ingest_sequences(
            files,
            species_tree=species_tree,
            id_map=id_map,
            output=output,
            name=name,
            species_time_unit=species_time_unit,
            min_support=min_support,
            encoding=encoding,
            workers=workers,
            scheduler=scheduler,
            replace=replace,
            dry_run=dry_run,
        )
    present(report, json, _print_sequences)
    if output:
        message(f"Wrote {output}")


def _print_sequences(report: Mapping[str, Any]) -> None:
    print_trees(report)
    line()
    line(f"Built with {', '.join(report['programs'])}")
    line(f"Genes without a homolog, each a tree of one leaf: {report['without_homolog']:,}")
    if report["branches"]:
        line("Duplications on each branch of the species tree (before: until weak branches were rearranged)")
        print_records(report["branches"], "branch duplications before")
