"""One writer at a time, and each of its transactions exactly once.

The store's own node names the writer and counts its transactions. Every transaction locks that node and
checks both, so a writer that lost its turn can change nothing, and a repeated transaction does nothing.
"""

import json
import secrets
import socket
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import neo4j
import psutil

from paleonet.cypher.connection import Connection
from paleonet.cypher.failures import ServerRefusal
from paleonet.cypher.statements import Statement
from paleonet.cypher.version import FORMAT, refuse_newer
from paleonet.errors import PaleonetError
from paleonet.processes import living_process, start_time
from paleonet.progress import Progress

_STORE_NODE = "(store:PaleonetStore {paleonet_key: 'store'})"
#: A writer on another machine that has been silent for this long is taken to be dead.
EXPIRY_SECONDS = 120

# Neo4j takes long to plan a statement, so few are used, each for several purposes.
_STATE = "store.format, store.writer, timestamp() - store.heard, store.pending, store.behind"
# Writing before reading takes the lock on Neo4j, and makes the embedded server see a conflict.
_LOCK = f"MATCH {_STORE_NODE} SET store.touched = $nonce RETURN {_STATE}, store.transactions"

_TAKEN_OVER = "another command took over the store while this one was silent: run this one again"

#: Leases of this process that ended without being given back, as the server was away.
_abandoned: set[str] = set()


class State(NamedTuple):
    """What the store's own node says."""

    format: int
    writer: str | None
    silent_milliseconds: int
    #: The kinds and prefixes of the bundles that have no root.
    pending: list[str]
    behind: bool | None

    @property
    def is_being_written(self) -> bool:
        if not self.writer or self.writer in _abandoned:
            return False
        host, pid, started, _ = json.loads(self.writer)
        is_dead = host == socket.gethostname() and living_process(pid, started) is None
        return not is_dead and self.silent_milliseconds <= EXPIRY_SECONDS * 1000


def read_state(connection: Connection) -> State | None:
    """None before the first write."""
    rows = connection.read(f"MATCH {_STORE_NODE} RETURN {_STATE}")
    return State(*rows[0]) if rows else None


def set_state(**values: Any) -> Statement:
    return Statement(
        f"MATCH {_STORE_NODE} SET store += $values, store.heard = timestamp()", {"values": values}
    )


class Lease:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        process = psutil.Process()
        self._writer = json.dumps(
            [socket.gethostname(), process.pid, start_time(process), secrets.token_hex(8)]
        )
        self._transactions = 0
        self._may_hold = False

    @property
    def has_written(self) -> bool:
        return self._transactions > 0

    def acquire(self, progress: Progress) -> None:
        while True:
            state = read_state(self._connection)
            if not state:
                self._create_store_node()
            elif self._is_free(state) and self._connection.write(self._take):
                return
            else:
                progress("Waiting for another command to finish writing", 0, 0)
                time.sleep(0.2)

    def commit(self, statements: Callable[[], Iterable[Statement]]) -> None:
        """Run the statements in one transaction, which gives an older store this release's format.

        `statements` is called again for each retry.
        """
        number = self._transactions + 1

        def work(transaction: neo4j.Transaction) -> None:
            state, done = _lock(transaction)
            if state.writer != self._writer or done not in (number - 1, number):
                raise PaleonetError(_TAKEN_OVER)
            if done < number:
                for statement in statements():
                    transaction.run(*statement).consume()
                transaction.run(*set_state(transactions=number, format=FORMAT)).consume()

        self._connection.write(work)
        self._transactions = number

    def confirm(self) -> State:
        state = read_state(self._connection)
        if state is None or state.writer != self._writer:
            raise PaleonetError(_TAKEN_OVER)
        return state

    def release(self) -> None:
        """Never raises and never restarts a server: the next writer copes with a lease left behind."""

        def work(session: neo4j.Session) -> None:
            with session.begin_transaction() as transaction:
                if _lock(transaction)[0].writer == self._writer:
                    transaction.run(*set_state(writer="", transactions=0)).consume()

        if not self._may_hold:
            return
        _abandoned.add(self._writer)
        with suppress(PaleonetError):
            self._connection.attempt(work, write=True, retry=False)
            _abandoned.discard(self._writer)

    def _create_store_node(self) -> None:
        create = f"MERGE {_STORE_NODE} ON CREATE SET store.format = $format, store.pending = []"
        try:
            self._connection.write(lambda transaction: transaction.run(create, format=FORMAT).consume())
        except ServerRefusal:
            # On the embedded server, the slower of two merges breaks the constraint.
            if not read_state(self._connection):
                raise

    def _take(self, transaction: neo4j.Transaction) -> bool:
        state, _ = _lock(transaction)
        refuse_newer(state.format, "the store")
        if not self._is_free(state):
            transaction.rollback()
            return False
        self._may_hold = True
        transaction.run(*set_state(writer=self._writer, transactions=0)).consume()
        return True

    def _is_free(self, state: State) -> bool:
        return state.writer == self._writer or not state.is_being_written


def _lock(transaction: neo4j.Transaction) -> tuple[State, int]:
    """Also gives the number of the writer's last transaction."""
    record = transaction.run(_LOCK, nonce=secrets.token_hex(4)).single()
    if record is None:
        raise PaleonetError("the store was emptied while this command was writing: run it again")
    *state, done = record.values()
    return State(*state), done
