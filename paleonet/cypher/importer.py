"""The embedded server's bulk importer. Beside its Cypher, it takes two thirds of the time for nodes, and a
quarter for relationships.

An import is no transaction, so it may only write what nobody sees yet, and one that fails spoils that.
It does not sync its log either, so that is done here.

The server goes on with a request whose sender has given up or died, and may even begin it only then. So a
request gets its rows only once the server lists it: whoever cleans up can then find it, and end it.
"""

import base64
import os
import selectors
import socket
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import orjson

from paleonet.cypher.model import KEY

#: How `SHOW TRANSACTIONS` lists an import.
REQUEST = "POST /api/v1/batch/"
#: The server holds a request's rows in memory, and takes a body of 100 MB at most.
_REQUEST_BYTES = 24 << 20
_OPTIONS = (
    "wal=true&parallelFlush=false&commitEvery=0&commitRetries=0&batchSize=500000&edgeListInitialSize=256"
    "&idMapping=true"
)
_SILENT_SECONDS = 100


class ImportFailed(Exception):
    """Any part of the rows may have been written."""


def node_lines(label: str, first: int, keys: list[str], columns: Mapping[str, list[Any]]) -> bytes:
    """Each is given its number, from `first` on, by which the server then tells its id."""
    numbers = list(map(str, range(first, first + len(keys))))
    return _lines("vertex", label, {"@id": numbers, **columns, KEY: keys})


def link_lines(link: str, starts: list[str], ends: list[str], columns: Mapping[str, list[Any]]) -> bytes:
    """Between the nodes of these ids."""
    return _lines("edge", link, {"@from": starts, "@to": ends, **columns})


def _lines(kind: str, name: str, columns: Mapping[str, list[Any]]) -> bytes:
    pieces: list[Iterable[bytes]] = [repeat(orjson.dumps({"@type": kind, "@class": name})[:-1])]
    for column, values in columns.items():
        if (nulls := values.count(None)) == len(values):
            continue
        texts, start = _texts(values), b",%b:" % orjson.dumps(column)
        if nulls:
            pieces.append([b"" if text == b"null" else start + text for text in texts])
        else:
            pieces += repeat(start), texts
    return b"".join(chain.from_iterable(zip(*pieces, repeat(b"}\n"), strict=False)))


def _texts(values: list[Any]) -> Iterable[bytes]:
    """The JSON of each."""
    try:
        text = orjson.dumps(values)
    except TypeError as error:
        raise ImportFailed(error) from error
    if b"null" in text and orjson.loads(text) != values:
        raise ImportFailed("NaN and infinity would become null")
    return text[1:-1].split(b",") if text.count(b",") < len(values) else map(orjson.dumps, values)


def _await_listing(request: socket.socket, senders: Callable[[], Iterable[str]]) -> None:
    own, deadline = f":{request.getsockname()[1]}", time.monotonic() + _SILENT_SECONDS
    with selectors.DefaultSelector() as answer:
        answer.register(request, selectors.EVENT_READ)
        while not any(sender.endswith(own) for sender in senders()):
            if answer.select(0.005) or time.monotonic() > deadline:
                raise ImportFailed("the server did not take the request up")


@dataclass(frozen=True)
class Importer:
    #: The database's own folder.
    files: Path
    port: int
    #: `NAME:PASSWORD`
    login: str = field(repr=False)

    def load(
        self,
        parts: Iterable[bytes],
        *,
        before: Callable[[], None],
        senders: Callable[[], Iterable[str]],
        confirm: Callable[[], object],
    ) -> dict[str, str]:
        """Gives the id of each new node, by its number.

        `before()` comes before each request, and `confirm()` between its listing and its rows.
        `senders()` gives the address of each import that is listed.
        """
        from http.client import HTTPConnection, HTTPException

        login = base64.b64encode(self.login.encode()).decode()
        headers = {"Content-Type": "application/x-ndjson", "Authorization": f"Basic {login}"}
        remaining, ids = iter(parts), dict[str, str]()

        def body() -> Iterator[bytes]:
            size = 0
            while size < _REQUEST_BYTES and (part := next(remaining, None)):
                size += len(part)
                yield part

        def confirmed(server: HTTPConnection, rows: Iterable[bytes]) -> Iterator[bytes]:
            _await_listing(server.sock, senders)
            confirm()
            yield from rows

        rows: Iterable[bytes] = body()
        while rows:
            before()
            try:
                with closing(HTTPConnection("127.0.0.1", self.port, timeout=_SILENT_SECONDS)) as server:
                    path = f"/api/v1/batch/{self.files.name}?{_OPTIONS}"
                    server.request("POST", path, confirmed(server, rows), headers)
                    # The next rows are made while the server writes these.
                    rows = list(body())
                    answer = server.getresponse()
                    if answer.status != 200:
                        raise ImportFailed(answer.read(500))
                    ids |= orjson.loads(answer.read()).get("idMapping", {})
                self._sync_log()
            except (OSError, HTTPException) as error:
                raise ImportFailed(error) from error
        return ids

    def _sync_log(self) -> None:
        for path in self.files.glob("*.wal"):
            # The server removes a log once its pages are in the files.
            with suppress(FileNotFoundError), path.open("rb+") as file:
                os.fsync(file.fileno())
