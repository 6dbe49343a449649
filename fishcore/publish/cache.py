"""Finished steps of a build, each kept with a record of everything that it depended on."""

import hashlib
import json
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from fishcore import provenance
from fishcore.publish import reads

_RECORD = "record.json"

Key = Mapping[str, str]
"""Fingerprints of a step's inputs, by the names under which a change is reported."""

Maker = Callable[[Path, str], Mapping[str, str] | None]
"""Fills a folder, being told why it must, and returns whatever reads it made on the way."""


@dataclass(frozen=True)
class Product:
    """The files that a step made, and one fingerprint for them all."""

    folder: Path
    digest: str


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
        return Product(entry / "files", digest)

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
        changes += filter(
            None, (reads.change(self._root, *read) for read in record["reads"].items())
        )
        if changes:
            return None, ", ".join(dict.fromkeys(changes))
        return Product(entry / "files", record["digest"]), ""


def environment() -> Key:
    """What every step depends on."""
    folders = (Path(entry) for entry in sys.path if entry)
    installed = sorted({path.name for folder in folders for path in folder.glob("*.dist-info")})
    return {
        "fishcore's code": provenance.code_digest(),
        "the installed packages": text_digest(" ".join([sys.version, *installed])),
    }


def text_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()


def _flat(name: str) -> str:
    return name.replace("/", "+")


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)
