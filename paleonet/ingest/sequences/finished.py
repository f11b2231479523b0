"""Work that is finished, kept so that an interrupted or repeated run need not do it again."""

import gzip
import hashlib
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from paleonet.errors import PaleonetError
from paleonet.user_files.files import make_folder, whole_file


class Finished:
    """Texts in a folder, each under the digest of all that it depends on. Several runs may share it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, key: str) -> str | None:
        """None also for a file that is damaged, as gzip's own checksum shows."""
        try:
            return gzip.decompress(self._path(key).read_bytes()).decode() or None
        except (OSError, EOFError, zlib.error):
            return None

    def put(self, key: str, text: str) -> None:
        """If the folder is full or read-only, the next run does the work again."""
        with suppress(PaleonetError):
            make_folder(self._path(key).parent)
            with whole_file(self._path(key)) as stream:
                stream.write(gzip.compress(text.encode(), compresslevel=3))

    def once(self, key: str, work: Callable[[], str]) -> str:
        if (text := self.get(key)) is None:
            self.put(key, text := work() or "\n")
        return text

    def _path(self, key: str) -> Path:
        return self.folder / key[:2] / f"{key[2:]}.gz"


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
