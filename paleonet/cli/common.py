"""Options that many commands share, and the open store that they work on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from paleonet.cli.output import GIVEN_DB, message
from paleonet.cli.status import shown_progress

if TYPE_CHECKING:
    from paleonet.cypher.store import Store
    from paleonet.project import Project


def _remembered(db: str | None) -> str | None:
    GIVEN_DB.set(db or GIVEN_DB.get())
    return db


Db = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="FOLDER|URI",
        callback=_remembered,
        help="The store: a folder or a Neo4j URI. Default: PALEONET_DB, or else ./paleonet.db.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Replace = Annotated[bool, typer.Option("--replace", help="Replace what has the same name.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same result.")]
Workers = Annotated[int | None, typer.Option(help="Local processes. Default: enough to use every core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the jobs on this Dask scheduler.")
]


@contextmanager
def opened_store(db: str | None) -> Iterator[Store]:
    from paleonet.cypher.store import Store

    try:
        with shown_progress() as progress, closing(Store(db, progress=progress)) as store:
            yield store
    except KeyboardInterrupt as interrupt:
        message(" ".join(["Interrupted.", *getattr(interrupt, "__notes__", ())]))
        raise


@contextmanager
def opened(db: str | None) -> Iterator[Project]:
    from paleonet.project import Project

    with opened_store(db) as store:
        yield Project(store, command_line=True)
