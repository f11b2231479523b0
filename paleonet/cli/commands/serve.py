"""`paleonet serve`."""

import sys
from typing import Annotated

import typer

from paleonet.cli.common import Db
from paleonet.cli.output import message

DEFAULT_PORT = 8050
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on; 0 takes a free one.")]


def serve(
    host: Annotated[
        str,
        typer.Option(help="The address to listen on. Any but loopback needs PALEONET_DASHBOARD_PASSWORD."),
    ] = "127.0.0.1",
    port: Port = DEFAULT_PORT,
    db: Db = None,
) -> None:
    """Open the dashboard."""
    import signal
    import threading
    import webbrowser

    from paleonet.dashboard.server import listening

    with listening(db, host=host, port=port) as dashboard:
        # A container's first process ignores a signal that it has no handler for.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        message(f"The dashboard is at {dashboard.url} (Ctrl+C stops it)")
        if sys.stdin and sys.stdin.isatty() and sys.stderr.isatty():
            # A text-mode browser does not return until it is closed.
            threading.Thread(target=webbrowser.open, args=[dashboard.url], daemon=True).start()
        dashboard.run()
