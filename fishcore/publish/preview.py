"""Serve a site on this machine, and rebuild it when its project changes."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NoReturn

from fishcore.errors import InputError

_LOOPBACK = "127.0.0.1"
_POLL_SECONDS = 0.5


class _Handler(SimpleHTTPRequestHandler):
    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-store")  # So a reload shows the newest figures.
        super().end_headers()

    def log_message(self, format: str, *args: object) -> None:
        """Keep the terminal for the builds."""


def serve(site: Path, port: int, watched: Path, rebuild: Callable[[], bool]) -> NoReturn:
    """Run until interrupted. While `rebuild` fails, the last good site stays up."""
    try:
        server = ThreadingHTTPServer((_LOOPBACK, port), partial(_Handler, directory=str(site)))
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot serve on port {port} ({error}); choose another --port") from None
    threading.Thread(target=server.serve_forever, daemon=True).start()
    address = f"http://{_LOOPBACK}:{server.server_port}/"
    built = None
    while True:
        if (state := _snapshot(watched, site)) != built:
            built = state
            news = "Serving" if rebuild() else "The build failed. Still serving"
            print(f"{news} {address} and watching for changes; Ctrl-C stops.", file=sys.stderr)
        time.sleep(_POLL_SECONDS)


def _snapshot(folder: Path, site: Path) -> dict[Path, tuple[int, int]]:
    """The size and time of every file that could be an input."""
    found, queue = {}, [folder]
    while queue:
        with suppress(OSError):  # Editors make and remove files while we look.
            for path in queue.pop().iterdir():
                if path == site or path.name.startswith((".", "__pycache__")):
                    continue
                if path.is_file():
                    found[path] = (path.stat().st_size, path.stat().st_mtime_ns)
                elif not path.is_symlink() and not (path / "pyvenv.cfg").exists():
                    queue.append(path)
    return found
