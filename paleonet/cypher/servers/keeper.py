"""The background process that runs a folder's server, and stops it when nobody uses it."""

import math
import os
import socket
import sys
import time
from contextlib import suppress

import psutil
from filelock import Timeout

from paleonet.cypher.servers import community, embedded
from paleonet.cypher.servers.folder import EMBEDDED, Folder, Run, Settings
from paleonet.errors import PaleonetError
from paleonet.processes import ask_to_end, detached, living_process, start_time


def idle_seconds() -> float:
    text = os.environ.get("PALEONET_IDLE_SECONDS") or "600"
    with suppress(ValueError):
        if math.isfinite(float(text)) and float(text) >= 1:
            return float(text)
    raise PaleonetError(f"PALEONET_IDLE_SECONDS is {text!r}: give a number of seconds, 1 or more")


def shut_down(server: psutil.Process, *, kill: bool = False) -> None:
    """Ask the server to close its files. Both servers recover from the kill that follows a minute later."""
    with suppress(psutil.NoSuchProcess):
        started = start_time(server)
        for end in (ask_to_end, psutil.Process.kill)[kill:]:
            end(server)
            deadline = time.monotonic() + 60
            while time.monotonic() < deadline:
                if not living_process(server.pid, started):
                    return
                time.sleep(0.02)


def keep(folder: Folder) -> None:
    with folder.keeper_lock().acquire(timeout=5):
        if settings := folder.settings():
            _watch(folder, *(folder.running() or _launch(folder, settings)))


def _watch(folder: Folder, run: Run, server: psutil.Process) -> None:
    patience = idle_seconds()
    busy_at = looked_at = time.monotonic()
    while living_process(run.pid, run.started):
        time.sleep(0.2)
        if not folder.owns(run):
            # In closing, it would write by path into whatever has taken its folder's place.
            shut_down(server, kill=True)
        elif time.monotonic() - looked_at >= min(patience / 4, 5):
            looked_at = time.monotonic()
            if folder.pinned.exists() or _has_clients(server, run.port):
                busy_at = looked_at
            elif looked_at - busy_at > patience:
                with suppress(Timeout, OSError), folder.gate().acquire(timeout=0):
                    if not folder.used.exists() or time.time() - folder.used.stat().st_mtime > patience:
                        shut_down(server)


def _launch(folder: Folder, settings: Settings) -> tuple[Run, psutil.Process]:
    previous = folder.last_run()
    # A copy leaves the port to its original.
    port, http_port = _free_ports(previous.port if previous and previous.folder == str(folder.path) else 0)
    home = folder.path / settings.server
    if settings.server == EMBEDDED:
        command = embedded.command(home, password=settings.password, port=port, http_port=http_port)
    else:
        command = community.command(
            home, password=settings.password, port=port, version=settings.neo4j_version
        )
    identity = folder.identity()
    server = psutil.Popen(command, cwd=home, stdout=sys.stdout, stderr=sys.stderr, **detached())
    run = Run(str(folder.path), server.pid, start_time(server), port, identity=identity, http_port=http_port)
    try:
        folder.record(run)
    except BaseException:
        server.kill()
        raise
    return run, server


def _free_ports(preferred: int) -> tuple[int, int]:
    """The last run's port if it is free, so that the address stays the same for other clients."""
    with socket.socket() as first, socket.socket() as second:
        if os.name == "posix":
            first.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            first.bind(("127.0.0.1", preferred))
        except OSError:
            first.bind(("127.0.0.1", 0))
        second.bind(("127.0.0.1", 0))
        return first.getsockname()[1], second.getsockname()[1]


def _has_clients(server: psutil.Process, port: int) -> bool:
    try:
        connections = server.net_connections("tcp")
    except psutil.Error:
        return True
    return any(c.laddr.port == port and c.status == psutil.CONN_ESTABLISHED for c in connections)


if __name__ == "__main__":
    try:
        with suppress(Timeout):
            keep(Folder(sys.argv[1]))
    except (PaleonetError, OSError) as problem:
        sys.exit(f"ERROR {problem}")
