"""What a page reads while it runs, noted inside its kernel and checked again before reuse.

A read is a key such as `file:data/parameters/ocean.toml` with a fingerprint of what was found.
Reads by a subprocess, or by a C library that opens files itself, are not seen.
"""

import json
import os
import site
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fishcore import provenance

_ABSENT = "absent"


def fingerprint(root: Path, key: str) -> str:
    """What the read `key` finds now."""
    kind, _, name = key.partition(":")
    path = root / name
    try:
        if kind == "file":
            return provenance.digest(path)
        if kind == "folder":
            names = (item.name for item in path.iterdir() if item.name != "__pycache__")
            return "/".join(sorted(names))
        if kind == "commit":
            return provenance.commit(root) or _ABSENT
        return "present" if path.exists() else _ABSENT
    except OSError:
        return _ABSENT


def change(root: Path, key: str, before: str) -> str | None:
    """How the read `key` has changed, in words, or None if it has not."""
    now = fingerprint(root, key)
    if now == before:
        return None
    verb = "was added" if before == _ABSENT else "was removed" if now == _ABSENT else "changed"
    kind, _, name = key.partition(":")
    return f"{'the commit' if kind == 'commit' else name} {verb}"


class Recorder:
    """Notes this process's reads from its creation on. There is no way to stop one."""

    def __init__(self) -> None:
        self._root = Path.cwd()
        self._found: dict[str, str] = {}
        self._busy = threading.local()
        # Libraries and fishcore's own code are covered by the cache's key.
        code = [sys.prefix, sys.base_prefix, site.getuserbase(), str(provenance.PACKAGE)]
        scratch = [os.environ["FISHCORE_OUTPUT"], os.environ["IPYTHONDIR"]]
        system = ["/dev", "/etc", "/proc", "/run", "/sys", "/usr", "/var/cache"]
        home = [str(Path.home() / name) for name in (".cache", ".config", ".matplotlib")]
        self._skipped = tuple(
            folder + os.sep
            for folder in code + scratch + system + home
            if not self._root.is_relative_to(folder)
        )
        sys.addaudithook(self._audit)
        os.stat = self._watching(os.stat)  # A test for a file's presence raises no audit event.

    def save(self, path: str) -> None:
        Path(path).write_text(json.dumps(self._found, sort_keys=True), encoding="utf-8")

    def _audit(self, event: str, args: tuple[Any, ...]) -> None:
        if event == "open" and not args[2] & (os.O_WRONLY | os.O_CREAT):
            self._note("file", args[0])
        elif event in ("os.listdir", "os.scandir") and not _importing():
            self._note("folder", args[0] or ".")
        elif event == provenance.COMMIT_EVENT:
            self._note("commit", ".")

    def _watching(self, stat: Callable[..., os.stat_result]) -> Callable[..., os.stat_result]:
        def watched(path: Any, **options: Any) -> os.stat_result:
            self._note("exists", path)
            return stat(path, **options)

        return watched

    def _note(self, kind: str, target: Any) -> None:
        if isinstance(target, int) or getattr(self._busy, "now", False):
            return
        name = os.fsdecode(target)
        if (name + os.sep).startswith(self._skipped):
            return
        path = Path(os.path.normpath(Path.cwd() / name))
        if path.suffix == ".pyc":  # A module of the user's: what counts is its source.
            path = path.parent.parent / f"{path.name.partition('.')[0]}.py"
        if path.is_relative_to(self._root):
            path = path.relative_to(self._root)
        key = f"{kind}:{path.as_posix()}"
        if key not in self._found:
            self._busy.now = True  # Taking a fingerprint is itself a read.
            try:
                self._found[key] = fingerprint(self._root, key)
            finally:
                self._busy.now = False


def _importing() -> bool:
    """Whether the event comes from a search of `sys.path`, which lists the project's folder."""
    module = sys._getframe(2).f_globals.get("__name__", "")
    return bool(module.startswith(("importlib", "_frozen_importlib")))
