"""The embedded server's bulk importer. Beside its Cypher, it takes two thirds of the time for nodes, and a
quarter for relationships.

An import is no transaction, so it may only write what nobody sees yet, and one that fails spoils that.
It does not sync its log either, so that is done here.
"""

import base64
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import chain, count, repeat
from pathlib import Path
from typing import Any

import orjson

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


def node_lines(label: str, first: int, columns: Mapping[str, list[Any]]) -> bytes:
    """Each is given its number, from `first` on, by which the server then tells its id."""
    return _lines(f'{{"@type":"vertex","@class":"{label}","@id":"%d"', zip(count(first)), columns)


def link_lines(link: str, ends: Iterable[tuple[str, str]], columns: Mapping[str, list[Any]]) -> bytes:
    """Between the nodes of these ids."""
    return _lines(f'{{"@type":"edge","@class":"{link}","@from":"%s","@to":"%s"', ends, columns)


def _lines(opening: str, rows: Iterable[tuple[Any, ...]], columns: Mapping[str, list[Any]]) -> bytes:
    try:
        fields = [_fields(name, own) for name, own in columns.items() if own.count(None) < len(own)]
    except TypeError as error:
        raise ImportFailed(error) from error
    openings = map(str.encode, map(opening.__mod__, rows))
    return b"".join(chain.from_iterable(zip(openings, *fields, repeat(b"}\n"), strict=False)))


def _fields(name: str, values: list[Any]) -> list[bytes]:
    if b"null" in (text := orjson.dumps(values)) and orjson.loads(text) != values:
        raise ImportFailed("NaN and infinity would become null")
    start = b",%b:" % orjson.dumps(name)
    return [b"" if value is None else start + orjson.dumps(value) for value in values]


@dataclass(frozen=True)
class Importer:
    #: The database's own folder.
    files: Path
    port: int
    #: `NAME:PASSWORD`
    login: str = field(repr=False)

    def load(
        self, parts: Iterable[bytes], *, before: Callable[[], None], confirm: Callable[[], object]
    ) -> dict[str, str]:
        """Gives the id of each new node, by its number.

        `before()` comes before each request, and `confirm()` between its opening and its rows.
        """
        from http.client import HTTPConnection, HTTPException

        login = base64.b64encode(self.login.encode()).decode()
        headers = {"Content-Type": "application/x-ndjson", "Authorization": f"Basic {login}"}
        remaining, ids = iter(parts), dict[str, str]()

        def body(part: bytes | None) -> Iterable[bytes]:
            confirm()
            size = 0
            while part:
                yield part
                size += len(part)
                part = next(remaining, None) if size < _REQUEST_BYTES else None

        for first in remaining:
            before()
            try:
                with closing(HTTPConnection("127.0.0.1", self.port, timeout=_SILENT_SECONDS)) as server:
                    server.request(
                        "POST", f"/api/v1/batch/{self.files.name}?{_OPTIONS}", body(first), headers
                    )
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
