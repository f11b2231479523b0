"""Java's ahead-of-time cache: a server's linked classes, which halve the work of its start, and a profile
of its hot code, which is then optimised sooner.

The first server records both, and the archive is made from that record after it has stopped. Java ignores an
archive that does not fit, and one before 24 ignores these options, so only time hangs on this.
"""

import hashlib
import os
import subprocess
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from paleonet.processes import detached

#: Java 25 would keep machine code too, which crashes another processor that shares the user's home.
_NO_MACHINE_CODE = ("-XX:+UnlockDiagnosticVMOptions", "-XX:-AOTAdapterCaching")


class ClassArchive:
    def __init__(self, java: list[str]) -> None:
        """`java` is the server's command up to the end of the class path."""
        self._java = java
        state = [java, *(path.stat().st_mtime_ns for path in (Path(java[0]), Path(java[-1]).parent))]
        name = hashlib.sha256(repr(state).encode()).hexdigest()[:20]
        self._archive = user_cache_path("paleonet") / "classes" / f"{name}.aot"
        self._record = self._archive.with_suffix(f".{os.getpid()}.record")

    def options(self) -> list[str]:
        if self._archive.exists():
            return [f"-XX:AOTCache={self._archive}", *_NO_MACHINE_CODE]
        with suppress(OSError):
            self._record.parent.mkdir(parents=True, exist_ok=True)
            self._record.touch()
            return ["-XX:AOTMode=record", f"-XX:AOTConfiguration={self._record}"]
        return []

    def make(self, *, complete: bool) -> None:
        """The record is `complete` only if the server came up. One that was killed leaves it empty."""
        draft = self._archive.with_suffix(".part")
        create = ["-XX:AOTMode=create", f"-XX:AOTConfiguration={self._record}", f"-XX:AOTCache={draft}"]
        with suppress(OSError, Timeout), FileLock(self._archive.with_suffix(".lock"), timeout=0):
            if complete and self._record.stat().st_size and not self._archive.exists():
                command = [*self._java, *create, *_NO_MACHINE_CODE]
                if subprocess.run(command, capture_output=True, **detached()).returncode == 0:
                    draft.chmod(0o600)
                    with draft.open("rb+") as file:
                        os.fsync(file.fileno())
                    draft.replace(self._archive)
        with suppress(OSError):
            # Java leaves it read-only, and Windows deletes no such file.
            self._record.chmod(0o600)
            self._record.unlink()
