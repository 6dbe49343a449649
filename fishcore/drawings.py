"""Files that are slow to draw: kept from a page's last run, or put off until its text is out."""

import hashlib
import os
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from fishcore.cores import cores

Drawer = Callable[[], str]
"""Gives a file's text."""


class Drawings:
    """Those of the page that this process runs, kept in `folder` for as long as `salt` holds."""

    current: ClassVar["Drawings | None"] = None

    def __init__(self, folder: Path, salt: str, *, put_off: bool) -> None:
        self.put_off = put_off
        self._folder, self._salt = folder, salt
        self._files: dict[Path, str] = {}
        self._drawers: dict[str, Drawer] = {}
        self._waiting: set[Path] = set()
        folder.mkdir(parents=True, exist_ok=True)

    def add(self, file: Path, state: bytes, drawer: Drawer) -> None:
        """Have `file` written. `state` is all that its text depends on."""
        self._files[file] = key = _digest(self._salt.encode() + state)
        self._drawers[key] = drawer
        self._waiting.add(file)
        if not self.put_off or self._kept(key):
            self._write(file)

    def finish(self) -> None:
        """Draw what was put off, and forget whatever this run has not used."""
        missing = sorted({self._files[file] for file in self._waiting})
        if missing[1:] and sys.platform == "linux":
            self._share_out(missing, min(cores(), len(missing)))
        for file in sorted(self._waiting):
            self._write(file)
        for file in self._folder.iterdir():
            if file.stem not in self._files.values():
                file.unlink()

    def _share_out(self, keys: list[str], workers: int) -> None:
        """Draw on every core. Whatever fails there is drawn again here, to show its error."""
        children = []
        for worker in range(workers):
            with warnings.catch_warnings(action="ignore"):  # Of threads, which a child never needs.
                child = os.fork()
            if not child:
                try:
                    os.nice(10)  # The page's text is being converted meanwhile.
                    for key in keys[worker::workers]:
                        self._drawn(key)
                finally:
                    os._exit(0)
            children.append(child)
        for child in children:
            os.waitpid(child, 0)

    def _write(self, file: Path) -> None:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(self._drawn(self._files[file]))
        self._waiting.remove(file)

    def _drawn(self, key: str) -> bytes:
        if not (content := self._kept(key)):
            content = self._drawers[key]().encode()
            (self._folder / f"{key}.{_digest(content)}").write_bytes(content)
        return content

    def _kept(self, key: str) -> bytes | None:
        """Each file is named for its key and its own digest, so a damaged one is passed over."""
        kept = ((file.suffix[1:], file.read_bytes()) for file in self._folder.glob(f"{key}.*"))
        return next((content for digest, content in kept if digest == _digest(content)), None)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]
