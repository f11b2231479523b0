"""The portable file: gzipped JSON lines, with a header, then each bundle in pieces, then an end mark."""

import gzip
import json
import re
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from paleonet._version import __version__
from paleonet.cypher.model import DERIVED, END, KEY, KINDS, START, Bundle, row_count
from paleonet.cypher.statements import BATCH_ROWS, property_name
from paleonet.cypher.version import FORMAT, refuse_newer
from paleonet.errors import PaleonetError
from paleonet.user_files.files import whole_file

_LONGEST_LINE = 1 << 29
_DAMAGE = (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError, AttributeError, RecursionError)


def write_dump(path: Path, bundles: Iterable[Bundle]) -> None:
    with whole_file(path) as file, gzip.GzipFile("", "wb", 4, file, mtime=0) as stream:
        for line in _lines(bundles):
            stream.write(json.dumps(line, separators=(",", ":")).encode() + b"\n")


def read_dump(path: Path) -> Iterator[Bundle]:
    """One bundle at a time. A damaged file raises, at the latest after its last bundle."""
    number = 1
    try:
        with gzip.open(path) as stream:
            header = json.loads(stream.readline(_LONGEST_LINE))
            refuse_newer(header["paleonet_dump"], str(path))
            bundle = None
            while line := stream.readline(_LONGEST_LINE):
                number += 1
                item = json.loads(line)
                if "table" in item and bundle:
                    for column, values in item["columns"].items():
                        bundle.tables.setdefault(item["table"], {}).setdefault(column, []).extend(values)
                    continue
                if bundle:
                    yield _checked(bundle)
                # Reading on to the end makes gzip test its checksum.
                if item.get("end") and not stream.read(1):
                    return
                bundle = Bundle(KINDS[item["kind"]], item["name"], item["properties"], {}, item["prefix"])
        raise EOFError("its end is missing")
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise PaleonetError(f"cannot read {path}: {error.strerror}") from error
    except _DAMAGE as error:
        if number == 1:
            raise PaleonetError(f"{path} is not a paleonet dump: give a file from `paleonet dump`") from error
        raise PaleonetError(
            f"{path}, line {number}: the dump is damaged ({error}). Copy it again."
        ) from error


def _lines(bundles: Iterable[Bundle]) -> Iterator[dict[str, Any]]:
    yield {"paleonet_dump": FORMAT, "version": __version__}
    for bundle in bundles:
        entry = bundle.entry
        yield {
            "kind": entry.kind.label,
            "name": entry.name,
            "prefix": entry.prefix,
            "properties": {key: value for key, value in entry.properties.items() if key not in DERIVED},
        }
        for name, table in bundle.tables.items():
            for first in range(0, max(row_count(table), 1), BATCH_ROWS):
                yield {"table": name, "columns": {c: v[first : first + BATCH_ROWS] for c, v in table.items()}}
    yield {"end": True}


def _checked(bundle: Bundle) -> Bundle:
    kind = bundle.kind
    if not re.fullmatch(r"[0-9a-f]{12}:", bundle.prefix) or not isinstance(bundle.name, str):
        raise ValueError("a name is not valid")
    keys = {label: set(bundle.tables[label][KEY]) for label in kind.members if label in bundle.tables}
    for name, table in bundle.tables.items():
        if name in keys:
            sound = len(keys[name]) == row_count(table)
        else:
            start, end = kind.links[name]
            sound = keys[start].issuperset(table[START]) and keys[end].issuperset(table[END])
        if not sound or any(len(values) != row_count(table) for values in table.values()):
            raise ValueError(f"the {name} records of {bundle.name} do not fit together")
    for names in (bundle.properties, *bundle.tables.values()):
        for name in names:
            property_name(name)
    bundle.entry.described()
    for values in (
        bundle.properties.values(),
        *(c for table in bundle.tables.values() for c in table.values()),
    ):
        if not all(map(_is_property, values)):
            raise ValueError(f"{bundle.name} has a value that cannot be stored")
    return bundle


def _is_property(value: Any) -> bool:
    if isinstance(value, list):
        return not any(item is None or isinstance(item, list | dict) for item in value)
    return not isinstance(value, dict) and not (isinstance(value, int) and abs(value) >= 2**63)
