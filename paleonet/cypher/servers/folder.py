"""What a store's folder records: which server owns it, its password, and the process that runs it."""

import json
import secrets
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import psutil
from filelock import FileLock

from paleonet.cypher.version import FORMAT, refuse_newer
from paleonet.errors import PaleonetError
from paleonet.processes import living_process
from paleonet.user_files.files import real_path, write_text

EMBEDDED = "embedded"
NEO4J = "neo4j"


@dataclass(frozen=True)
class Settings:
    format: int
    server: str
    password: str
    neo4j_version: str = ""


@dataclass(frozen=True)
class Run:
    """One run of the server, which belongs to the folder of this path and this `identity` only."""

    folder: str
    pid: int
    started: float
    port: int
    ready: bool = False
    identity: str = ""
    http_port: int = 0


class Folder:
    def __init__(self, path: str | Path) -> None:
        try:
            self.path = real_path(Path(path).expanduser())
        except RuntimeError as error:
            raise PaleonetError(
                f"{path} starts with the home of an unknown user: give --db a full path"
            ) from error
        except (OSError, ValueError) as error:
            raise unusable(path, error) from error
        self.settings_file = self.path / "store.json"
        self.log = self.path / "server.log"
        #: Touched by each command that connects.
        self.used = self.path / "used"
        #: Present from `db start` until `db stop`: the server does not stop when idle.
        self.pinned = self.path / "pinned"

    def gate(self) -> FileLock:
        """Held to start or stop the server, and to learn its address."""
        return FileLock(self.path / "gate.lock")

    def keeper_lock(self) -> FileLock:
        return FileLock(self.path / "keeper.lock")

    def make(self) -> None:
        """Make the folder, unless it is a store already. Never take over a folder of other files."""
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            names = {entry.name for entry in self.path.iterdir() if not entry.name.startswith(".")}
        except OSError as error:
            raise unusable(self.path, error) from error
        if names - {"gate.lock", "lost+found"} and not self.settings_file.exists():
            raise PaleonetError(
                f"{self.path} holds other files and is not a paleonet store: give --db a new or empty folder"
            )

    def settings(self) -> Settings | None:
        if not self.settings_file.is_file():
            return None
        try:
            fields = json.loads(self.settings_file.read_text())
            refuse_newer(fields["format"], f"the store in {self.path}")
            return Settings(**fields)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise PaleonetError(
                f"cannot read {self.settings_file} ({error}): check its permissions, or restore a backup"
            ) from error

    def assign(self, server: str, *, neo4j_version: str = "") -> Settings:
        return self._save(Settings(FORMAT, server, secrets.token_hex(24), neo4j_version))

    def raise_format(self) -> None:
        """Spare an older release the start of a server. The database has the last word, so this may fail."""
        with suppress(PaleonetError):
            if (settings := self.settings()) and settings.format < FORMAT:
                self._save(replace(settings, format=FORMAT))

    def _save(self, settings: Settings) -> Settings:
        write_text(self.settings_file, json.dumps(asdict(settings), indent=2), private=True)
        return settings

    def identity(self) -> str:
        """Tells this folder from a copy that was put in its place.

        It is the inode of the server's working folder, which cannot be used again while the server lives.
        """
        for server in (NEO4J, EMBEDDED):
            with suppress(OSError):
                found = (self.path / server).stat()
                return f"{found.st_dev}:{found.st_ino}"
        return ""

    def owns(self, run: Run) -> bool:
        return bool(run.identity) and run.identity == self.identity() == Folder(run.folder).identity()

    def last_run(self) -> Run | None:
        try:
            return Run(**json.loads((self.path / "run.json").read_text()))
        except (OSError, ValueError, TypeError):
            return None

    def record(self, run: Run) -> None:
        write_text(self.path / "run.json", json.dumps(asdict(run)))

    def running(self) -> tuple[Run, psutil.Process] | None:
        run = self.last_run()
        process = run and self.owns(run) and living_process(run.pid, run.started)
        return (run, process) if run and process else None

    def stray(self) -> psutil.Process | None:
        """A server that still runs, though this folder was moved from under it or took its folder's place."""
        run = self.last_run()
        if run and not self.owns(run) and (run.folder == str(self.path) or run.identity == self.identity()):
            return living_process(run.pid, run.started)
        return None


def unusable(path: str | Path, error: Exception) -> PaleonetError:
    reason = getattr(error, "strerror", None) or error
    return PaleonetError(f"cannot keep a store in {path}: {reason}. Give --db a folder you can write to.")
