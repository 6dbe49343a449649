"""`fishcore upgrade`: replace the shipped files that the user has not edited, and list the rest.

A file is written only where the project has none, or has exactly what some release shipped.
Nothing is deleted, so whatever an edited file relies on stays.
"""

import json
import os
import shutil
from argparse import ArgumentParser, Namespace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from pydantic import Field

from fishcore._version import __version__
from fishcore.cli import site
from fishcore.cli.init import DEFAULT, RECORD, TEMPLATES, WORKFLOW, fingerprint, record, shipped
from fishcore.errors import InputError
from fishcore.inputs import toml
from fishcore.inputs.schema import Text, Versioned
from fishcore.provenance import PACKAGE
from fishcore.publish.build import turn
from fishcore.publish.project import WORK, template_root

NEWER = f"{WORK}/upgrade"
"""Where the new version of an edited file is left, for the user to compare."""

_FIRST_RECORD = PACKAGE / "_released/first_project.json"
"""Stands in for the record that the first release did not write."""


class Release(Versioned):
    release: Annotated[Text, Field(pattern=r"^\d+(\.\d+)*$")]
    files: dict[str, Text]
    template: Text = DEFAULT


class Outcome(StrEnum):
    """What becomes of a shipped file. Each is the heading of its list."""

    REPLACED = "Replaced, as you had not edited them"
    ADDED = "Added"
    BEHIND = f"Kept as you have them, though this release has a newer version (in {NEWER}/)"
    EDITED = "Kept as you have them; this release does not change them"
    OFFERED = f"Left out, since it would publish the site on each push (a copy is in {NEWER}/)"
    DELETED = "Left out, as you had deleted them"


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--dry-run", action="store_true", help="list the changes, and make none")


def run(args: Namespace) -> int:
    root = site.current_root()
    if root == template_root():
        raise InputError.at(root, "", "is fishcore's own project; update it with git or pip")
    before = _release_of(root)
    files = shipped(before.template)
    outcomes = {name: _outcome(root, name, files[name], before.files.get(name)) for name in files}
    if not args.dry_run:
        with turn(root):
            _apply(root, files, outcomes, before)
    for outcome in Outcome:
        if names := [name for name in files if outcomes[name] is outcome]:
            print(f"{outcome}:", *names, sep="\n  ")
    if args.dry_run:
        print(f"This was a dry run from {before.release} to {__version__}: nothing was changed.")
    else:
        print(f"The project is at fishcore {__version__}. It was at {before.release}.")
    return 0


def _release_of(root: Path) -> Release:
    path = root / RECORD if os.path.lexists(root / RECORD) else _FIRST_RECORD
    try:
        recorded = toml.checked(path, json.loads(path.read_bytes()), Release)
    except (json.JSONDecodeError, UnicodeError) as error:
        cause = f"is damaged ({error}); restore it from git, or delete it"
        raise InputError.at(path, "", cause) from None
    if _ordered(recorded.release) > _ordered(__version__):
        cause = (
            f"is {recorded.release}, which is later than this fishcore, {__version__}; install that"
        )
        raise InputError.at(path, "release", cause)
    if recorded.template not in TEMPLATES:
        raise InputError.at(path, "template", f"must be {' or '.join(TEMPLATES)}")
    if not any((root / name).exists() for name in recorded.files if "/" in name):
        raise InputError.at(root, "", "was not made by `fishcore init`, so has nothing to upgrade")
    return recorded


def _ordered(release: str) -> list[int]:
    return [int(part) for part in release.split(".")]


def _outcome(root: Path, name: str, source: Path, recorded: str | None) -> Outcome | None:
    """None for a file that is already as this release ships it."""
    path, latest = root / name, fingerprint(source)
    folders = [root / parent for parent in Path(name).parents[:-1]]
    # What lies behind a link may be another project's too.
    in_the_way = path.is_symlink() or any(it.is_symlink() or it.is_file() for it in folders)
    if not (in_the_way or path.exists()):
        new = Outcome.OFFERED if name == WORKFLOW else Outcome.ADDED
        return Outcome.DELETED if recorded else new
    present = fingerprint(path) if path.is_file() else None
    if present == latest:
        return None
    if present and present == recorded and not in_the_way:
        return Outcome.REPLACED
    return Outcome.EDITED if recorded == latest else Outcome.BEHIND


def _apply(
    root: Path, files: dict[str, Path], outcomes: dict[str, Outcome | None], before: Release
) -> None:
    """The record is written last, so an upgrade that is stopped can simply be run again."""
    fingerprints = dict(before.files)
    for name, source in files.items():
        if outcomes[name] in (Outcome.REPLACED, Outcome.ADDED):
            _write(root / name, source.read_bytes())
        if outcomes[name] in (Outcome.BEHIND, Outcome.OFFERED):  # Its record stays as it was.
            _write(root / NEWER / name, source.read_bytes())
        else:
            fingerprints[name] = fingerprint(source)
    _write(root / RECORD, record(fingerprints, before.template))


def _write(path: Path, contents: bytes) -> None:
    """All at once, so that a full disk leaves the old file whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.fishcore-new")
    try:
        draft.write_bytes(contents)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
