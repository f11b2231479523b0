"""`paleonet db`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from paleonet.cli.common import Db, Json
from paleonet.cli.output import line, print_fields, print_json
from paleonet.cli.status import shown_progress

app = typer.Typer()


@app.command()
def start(
    neo4j: Annotated[
        bool, typer.Option("--neo4j", help="Make the folder a Neo4j store. Needs Maven once, and no Docker.")
    ] = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Start the server, and keep it running until `db stop`."""
    from paleonet.workflows.upkeep import servers

    with shown_progress() as progress:
        found = servers.start(db, neo4j=neo4j, progress=progress)
    _print_status(found, json)


@app.command()
def status(json: Json = False, db: Db = None) -> None:
    """Say whether the server runs, and how any Bolt client can log in."""
    from paleonet.workflows.upkeep import servers

    _print_status(servers.status(db), json)


@app.command()
def stop(json: Json = False, db: Db = None) -> None:
    """Stop the server. The next command starts it again."""
    from paleonet.workflows.upkeep import servers

    found = servers.stop(db)
    if json:
        print_json(found)
    else:
        line(f"{found['location']}: {'stopped' if found['stopped'] else 'not running'}")


def _print_status(found: Mapping[str, Any], json: bool) -> None:
    if json:
        return print_json(found)
    state = "running" if found["running"] else "not running" if found["server"] else "no store yet"
    line(f"{found['location']}: {state}")
    return print_fields({key: value for key, value in found.items() if key not in ("location", "running")})
