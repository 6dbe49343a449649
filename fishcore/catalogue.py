"""The studies, found by their files.

One of ours is a folder in `fishcore/studies/` that has a `claims.py`. A project's own is one module
in its folder `studies/`, which holds everything that the folder's files would.
"""

import re
import sys
import traceback
from importlib import import_module, invalidate_caches
from pathlib import Path
from types import ModuleType

from fishcore.errors import InputError
from fishcore.inputs import toml
from fishcore.provenance import PACKAGE, digest

OWN = "studies"
"""The project's folder of studies, and so the package that their pages import from."""

KEY = re.compile(r"[a-z][a-z0-9]*([-_][a-z0-9]+)*")

_imported: dict[Path, str] = {}
"""The file of each study that this process has imported, with its digest at the time."""


def installed() -> list[str]:
    return sorted(file.parent.name for file in PACKAGE.glob("studies/*/claims.py"))


def keys(root: Path) -> list[str]:
    """The studies whose page or ledger the project at `root` has.

    They come in the order of their sources in `data/origins.toml`, and then by name.
    """
    origins = root / "data/origins.toml"
    cited = toml.parse(origins).get("source") if origins.exists() else None
    # Not by listing analyses/, or each new page would run the audit and the home page again.
    named, ours = sorted(file.stem for file in root.glob("data/published/*.toml")), installed()
    return [
        key
        for key in dict.fromkeys([*(cited if isinstance(cited, dict) else ()), *ours, *named])
        if (key in ours or own_file(root, key))
        and ((root / f"analyses/{key}.qmd").exists() or (root / f"data/claims/{key}.toml").exists())
    ]


def audited(root: Path) -> list[str]:
    """Those that have a ledger."""
    return [key for key in keys(root) if (root / f"data/claims/{key}.toml").exists()]


def module_name(key: str) -> str:
    return key.replace("-", "_")


def own_file(root: Path, key: str) -> Path | None:
    """The module of a study that is the project's own, and has its published inputs there."""
    file = root / OWN / f"{module_name(key)}.py"
    is_study = KEY.fullmatch(key) and file.is_file() and key not in installed()
    return file if is_study and (root / f"data/published/{key}.toml").is_file() else None


def module(key: str, part: str = "", root: Path = Path()) -> ModuleType:
    """A study's package, or a part of it such as `claims`. An own study has just one module."""
    if file := own_file(root, key):
        return _own_module(file)
    return import_module(f"fishcore.studies.{key}.{part}".rstrip("."))


def _own_module(file: Path) -> ModuleType:
    """As a page imports it. If the file is another or has changed since, it is imported afresh."""
    whole, name = file.resolve(), f"{OWN}.{file.stem}"
    now = digest(whole)
    loaded = getattr(sys.modules.get(name), "__file__", None)
    fresh = loaded and Path(loaded).resolve() == whole and _imported.get(whole) in (None, now)
    if not fresh:
        for stale in [it for it in sys.modules if it.partition(".")[0] == OWN]:
            del sys.modules[stale]
        invalidate_caches()
    _imported[whole] = now
    sys.path.insert(0, str(whole.parents[1]))
    try:
        found = import_module(name)
    except Exception as error:
        raise InputError.at(
            file, line_of(error, whole), f"{type(error).__name__}: {error}"
        ) from None
    finally:
        sys.path.remove(str(whole.parents[1]))
    for wanted in ("Parameters", "Study"):
        if not hasattr(found, wanted):
            raise InputError.at(file, "", f"must define {wanted}, as every study does")
    return found


def line_of(error: Exception, file: Path) -> str:
    """The last line of `file` that an error passed through, as "line 7", or nothing."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if Path(frame.filename) == file]
    lines += [error.lineno] if isinstance(error, SyntaxError) else []
    return f"line {lines[-1]}" if lines else ""
