"""Finished steps of a build, each kept with a record of everything that it depended on.

What a page reads is noted inside its kernel, as a key such as `file:data/parameters/ocean.toml`
with a fingerprint of what was found. Reads by a subprocess, or by a C library that opens files
itself, are not seen.
"""

import hashlib
import json
import os
import pickle
import re
import shutil
import site
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from fishcore import provenance
from fishcore.drawings import Drawings

T = TypeVar("T")

_RECORD = "record.json"

Key = Mapping[str, str]
"""Fingerprints of a step's inputs, by the names under which a change is reported."""

Maker = Callable[[Path, str], Mapping[str, str] | None]
"""Fills a folder, being told why it must, and returns whatever reads it made on the way."""

_ABSENT = "absent"
_ENVIRONMENT = ("fishcore's code", "the installed packages")
_SYSTEM = ("/proc", "/sys", "/usr/share/fonts", "/var/cache/fontconfig")
_TOOLS = (".cache/fontconfig", ".cache/matplotlib", ".config/matplotlib", ".matplotlib")
_LITTER = re.compile(r"__pycache__|\.ipynb_checkpoints|\.DS_Store|\..*\.sw.|.*~|\.?#.*")
"""What Python and editors leave in a folder, and is no change to it."""


@dataclass(frozen=True)
class Product:
    """The files that a step made, and one fingerprint for them all."""

    folder: Path
    digest: str
    reads: Key
    """What the step read while it was made."""


class Cache:
    def __init__(self, root: Path, folder: Path) -> None:
        self._root = root
        self._folder = folder

    def get(self, step: str, name: str, key: Key, make: Maker) -> Product:
        """The product of a step, made anew unless its inputs and its files are as recorded."""
        entry = self._folder / step / _flat(name)
        product, reason = self._examine(entry, key)
        if product:
            return product
        entry.parent.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(prefix=".draft-", dir=entry.parent))
        try:
            (draft / "files").mkdir()
            made = make(draft / "files", reason)
            digest = provenance.tree_digest(draft / "files")
            record = {"key": dict(key), "reads": made or {}, "digest": digest}
            sealed = {"record": record, "seal": text_digest(json.dumps(record))}
            (draft / _RECORD).write_text(json.dumps(sealed), encoding="utf-8")
            _remove(entry)
            draft.rename(entry)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        return Product(entry / "files", digest, made or {})

    def last(self, step: str, name: str) -> Path:
        """Where a step's files are, if it was ever made. They may be out of date."""
        return self._folder / step / _flat(name) / "files"

    def parts_of(self, name: str) -> Path:
        """Where a page keeps what it has `remembered`."""
        return self._folder / "parts" / _flat(name)

    def keep_only(self, names: Iterable[str]) -> None:
        """Drop the entries of deleted pages, and the drafts of killed builds."""
        kept = set(map(_flat, names))
        for entry in self._folder.glob("*/*"):
            if entry.name not in kept:
                _remove(entry)

    def _examine(self, entry: Path, key: Key) -> tuple[Product | None, str]:
        if not entry.exists():
            return None, "not built before"
        try:
            sealed = json.loads((entry / _RECORD).read_text(encoding="utf-8"))
            record = sealed["record"]
            whole = sealed["seal"] == text_digest(json.dumps(record))
            whole = whole and record["digest"] == provenance.tree_digest(entry / "files")
        except (OSError, ValueError, KeyError, TypeError):
            whole = False
        if not whole:
            return None, "its cache was damaged"
        before = record["key"]
        changes = [
            f"{name} changed" for name in before | dict(key) if before.get(name) != key.get(name)
        ]
        changes += filter(None, (change(self._root, *read) for read in record["reads"].items()))
        if changes:
            return None, ", ".join(dict.fromkeys(changes))
        return Product(entry / "files", record["digest"], record["reads"]), ""


def environment() -> Key:
    """What every step depends on."""
    folders = (Path(entry) for entry in sys.path if entry)
    installed = sorted({path.name for folder in folders for path in folder.glob("*.dist-info")})
    digests = provenance.code_digest(), text_digest(" ".join([sys.version, *installed]))
    return dict(zip(_ENVIRONMENT, digests, strict=True))


def text_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()


def _flat(name: str) -> str:
    return name.replace("/", "+")


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def fingerprint(root: Path, key: str) -> str:
    """The present state of what a key such as `file:data/catch.csv` names, as a short text."""
    kind, _, name = key.partition(":")
    path = root / name
    try:
        if kind == "file":  # A device or a pipe could be read for ever.
            return provenance.digest(path) if path.is_file() else _ABSENT
        if kind == "folder":
            names = (item.name for item in path.iterdir() if not _LITTER.fullmatch(item.name))
            return "/".join(sorted(names))
        if kind == "link":
            return provenance.relative_name(path.resolve(), root.resolve())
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

    current: ClassVar["Recorder | None"] = None

    def __init__(self) -> None:
        self._root = Path.cwd()
        self._found: dict[str, str] = {}
        self._busy = threading.local()
        # Libraries and fishcore's own code are covered by the cache's key. Data may lie anywhere
        # else, ~/.cache and ~/.local too, so of those only the folders of known tools are skipped.
        code = [sys.prefix, sys.base_prefix, site.getusersitepackages(), str(provenance.PACKAGE)]
        tools = [str(Path.home() / name) for name in _TOOLS]
        self._skipped = tuple(
            folder + os.sep
            for folder in (*code, os.environ["IPYTHONDIR"], *_SYSTEM, *tools)
            if not self._root.is_relative_to(folder)
        )
        sys.addaudithook(self._audit)
        # A test for a file's presence raises no audit event, and on Windows need not call `stat`.
        os.stat = self._watching(os.stat)
        for name in ("exists", "lexists", "isfile", "isdir"):
            setattr(os.path, name, self._watching(getattr(os.path, name)))

    def begin(self, output: str, parts: str, key: Key, text_first: bool) -> None:
        """Start a page, which writes below `output`, and keeps its `parts` while `key` holds."""
        Recorder.current, self._parts, self._key = self, Path(parts), key
        self._skipped += (f"{self._parts.parents[1]}{os.sep}",)  # The cache itself.
        os.environ["FISHCORE_OUTPUT"] = output
        salt = repr([key.get(it) for it in _ENVIRONMENT])
        self._drawings = Drawings(self._parts / "drawings", salt, put_off=text_first)
        Drawings.current = self._drawings

    def finish(self, path: str) -> None:
        """End the page, and save its reads."""
        self._drawings.finish()
        Path(path).write_text(json.dumps(self._found, sort_keys=True), encoding="utf-8")

    def part(self, name: str, compute: Callable[[], object]) -> Path:
        """The folder with the result of `compute`, and with the files that it wrote."""

        def make(into: Path, reason: str) -> dict[str, str]:
            before, output = self._found, os.environ["FISHCORE_OUTPUT"]
            # A module is read only once, so it counts for every part after its import.
            self._found = {key: found for key, found in before.items() if key.endswith(".py")}
            os.environ["FISHCORE_OUTPUT"] = str(into / "site")
            Drawings.current = None  # A part is kept whole, with its drawings.
            try:
                (into / "site").mkdir()
                (into / "result.pickle").write_bytes(pickle.dumps(compute()))
                return self._found
            finally:
                self._found, os.environ["FISHCORE_OUTPUT"] = self._found | before, output
                Drawings.current = self._drawings

        return Cache(self._root, self._parts).get("", text_digest(name), self._key, make).folder

    def _audit(self, event: str, args: tuple[Any, ...]) -> None:
        if event == "open" and not args[2] & (os.O_WRONLY | os.O_CREAT):
            self._note("file", args[0])
        elif event in ("os.listdir", "os.scandir") and not _importing():
            self._note("folder", args[0] or ".")
        elif event == provenance.COMMIT_EVENT:
            self._note("commit", ".")

    def _watching(self, test: Callable[..., T]) -> Callable[..., T]:
        def watched(path: Any, **options: Any) -> T:
            self._note("exists", path)
            return test(path, **options)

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


def remembered(function: Callable[..., T], *arguments: object) -> T:
    """`function(*arguments)`, kept from the last build unless a file that it read has changed.

    It must read its inputs itself. Arguments are told apart by `repr`, and the result is pickled.

    >>> remembered(sorted, (3, 1, 2))
    [1, 2, 3]
    """
    if Recorder.current is None:  # Quarto is running the page, and nothing notes its reads.
        return function(*arguments)
    name = f"{function.__module__}.{function.__qualname__}{arguments!r}"
    folder = Recorder.current.part(name, lambda: function(*arguments))
    shutil.copytree(folder / "site", os.environ["FISHCORE_OUTPUT"], dirs_exist_ok=True)
    result: T = pickle.loads((folder / "result.pickle").read_bytes())
    return result


def _importing() -> bool:
    """Whether the event comes from a search of `sys.path`, which lists the project's folder."""
    module = sys._getframe(2).f_globals.get("__name__", "")
    return bool(module.startswith(("importlib", "_frozen_importlib")))
