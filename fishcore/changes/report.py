"""The changes for people: a short summary, and a page with the old beside the new."""

import base64
import mimetypes
import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup, escape

from fishcore.changes.comparison import Change
from fishcore.errors import InputError
from fishcore.formatting import counted, listed, printable, some
from fishcore.provenance import PRIVATE, is_private

Changes = dict[str, list[Change]]

_MOST_LISTED = 12


def summary(changes: Changes) -> str:
    """New and removed pages, the inputs, the recommendations, and a line for each other page."""
    lines = []
    for change, word in (("added", "New"), ("removed", "Removed")):
        for kind in ("page", "file"):
            if names := [it[kind] for it in changes[f"{kind}s"] if it["change"] == change]:
                lines.append(f"{word} {kind}{'s' * (len(names) > 1)}: {some(names, 30)}")
    advised = [it for it in changes["recommendations"] if not _is_whole(it["page"], changes)]
    sections = {
        "Inputs": list(map(input_in_words, changes["inputs"])),
        "Recommendations": [line for it in advised for line in _old_and_new(it)],
        "Pages": [_extent(it) for it in changes["pages"] if it["change"] == "changed"],
        "Files": [it["file"] for it in changes["files"] if it["change"] == "changed"],
    }
    for title, entries in ((title, it) for title, it in sections.items() if it):
        lines += [
            f"{title} that changed:",
            *(f"  {printable(it)}" for it in entries[:_MOST_LISTED]),
        ]
        lines += ["  and more; `fishcore diff --out DIR` shows all"] * bool(entries[_MOST_LISTED:])
    return "\n".join(lines) or "Nothing has changed."


def _is_whole(page: str, changes: Changes) -> bool:
    return any(it["page"] == page and it["change"] != "changed" for it in changes["pages"])


def input_in_words(change: Change) -> str:
    if change["key"]:
        was, now = (change[it] or "not stated" for it in ("old", "new"))
        return f"{change['file']}: {change['key']} was {was}, and is {now}"
    state = "has changed" if change["old"] and change["new"] else "is new"
    return f"{change['file']} {state if change['new'] else 'is no longer read'}"


def _old_and_new(change: Change) -> Iterator[str]:
    for age, word in (("old", "was"), ("new", "now")):
        if change[age]:
            yield f"{change['page']}, {word}: {change[age]}"


def _extent(page: Change) -> str:
    kinds = {"sentences": "sentence", "cells": "table cell", "figures": "figure"}
    return f"{page['page']}: " + listed(
        counted(len(page[k]), it) for k, it in kinds.items() if page[k]
    )


def write(changes: Changes, since: str, folder: Path) -> Path:
    """One file, with its pictures in it. No file is replaced but an earlier one of its kind."""
    file = folder / "index.html"
    if file.exists() and not is_private(file):
        raise InputError.at(file, "", "is not a page of changes, and would be lost; move it")
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    templates.filters |= {"marked": _marked, "embedded": _embedded, "in_words": input_in_words}
    page = templates.get_template("page.html").render(changes, private=PRIVATE, since=since)
    folder.mkdir(parents=True, exist_ok=True)
    file.write_text(page, encoding="utf-8")
    return file


def _marked(text: str | None, other: str | None, tag: str) -> Markup:
    """`text`, with the words that `other` lacks in that tag."""
    ours, theirs = (re.split(r"(\s+)", it or "") for it in (text, other))
    parts = (
        (change == "equal", "".join(ours[start:end]))
        for change, start, end, *_ in SequenceMatcher(None, ours, theirs, False).get_opcodes()
    )
    wrapper = Markup("<{0}>{1}</{0}>")
    return Markup().join(
        escape(it) if same or not it else wrapper.format(tag, it) for same, it in parts
    )


def _embedded(picture: Path) -> str:
    kind = mimetypes.guess_type(picture)[0] or "image/png"
    return f"data:{kind};base64,{base64.b64encode(picture.read_bytes()).decode()}"
