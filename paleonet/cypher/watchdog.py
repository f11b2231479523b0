"""Ending a user's query: at a time limit, at a row cap, or on Ctrl-C.

The embedded server runs a query to its end, even after its client has left, unless told to terminate it.
Both servers heed that, and a time limit, only between rows. So one huge expression ends only with the server,
which we start again if it is ours.
"""

import secrets
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

from paleonet.cypher.connection import Connection
from paleonet.errors import PaleonetError

T = TypeVar("T")

GRACE_SECONDS = 3
#: Of the comment by which a running query is found.
MARK_LENGTH = len("/*01234567*/ ")


def watched(
    connection: Connection,
    cypher: str,
    work: Callable[[str, Callable[[T], None]], None],
    *,
    seconds: float | None,
) -> T:
    """Call `work(cypher, deliver)` on a thread, and return what it delivers. TimeoutError after `seconds`."""
    mark = f"/*{secrets.token_hex(4)}*/ " if connection.is_embedded or seconds else ""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            work(mark + cypher if connection.is_embedded else f"{cypher}\n{mark}", outcome.set_result)
        except Exception as error:
            if not outcome.done():
                outcome.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        return outcome.result(seconds)
    finally:
        thread.join(0.05)
        if mark and thread.is_alive():
            _end(connection, mark, thread)


def listed(connection: Connection, mark: str) -> list[dict[str, Any]]:
    """The server's rows for the running queries whose text holds `mark`."""
    rows = connection.attempt(lambda session: session.run("SHOW TRANSACTIONS").data(), retry=False)
    return [row for row in rows if mark in (row["currentQuery"] or "")]


def terminate(connection: Connection, mark: str) -> bool:
    """Tell the queries whose text holds `mark` to end, and say whether there were any."""
    running = listed(connection, mark)
    for row in running:
        connection.read("TERMINATE TRANSACTIONS $id", id=row["transactionId"])
    return bool(running)


def _end(connection: Connection, mark: str, thread: threading.Thread) -> None:
    with suppress(PaleonetError):
        terminate(connection, mark)
        thread.join(GRACE_SECONDS)
        if thread.is_alive() and terminate(connection, mark):
            connection.server.restart()
