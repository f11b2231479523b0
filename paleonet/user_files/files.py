"""Writing a file so that it is either whole or not there."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from paleonet.errors import PaleonetError


@contextmanager
def whole_file(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """Write beside `path`, and move into place on success. A failure leaves an earlier file as it was."""
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device cannot be replaced by a file.
            with path.open("wb") as stream:
                yield stream
            return
        target = real_path(path)
        draft = target.with_name(f".{os.urandom(6).hex()}.part")
        try:
            draft.touch(0o600 if private else 0o666)
            with draft.open("wb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise PaleonetError(
            f"cannot write {path}: {error.strerror or error}. Choose a folder that exists and has room."
        ) from error


def _replace(draft: Path, target: Path) -> None:
    # Windows refuses for as long as another process is reading the target.
    for _ in range(40 if os.name == "nt" else 0):
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(0.05)
    draft.replace(target)


def real_path(path: Path) -> Path:
    """With links followed. Unlike `Path.resolve`, it raises OSError on a loop in every release of Python."""
    with suppress(FileNotFoundError, NotADirectoryError):
        path.stat()
    return Path(os.path.realpath(path))


def write_text(path: Path, text: str, *, private: bool = False) -> None:
    with whole_file(path, private=private) as stream:
        stream.write(text.encode())


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PaleonetError(f"cannot make the folder {path}: {error.strerror}. Choose another.") from error
