"""A document as a page of its own, with each number marked by what was found of it.

The page may hold other people's words. It is for one's own screen, and never for the site.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from fishcore import bundled
from fishcore.audit.document import Document
from fishcore.audit.marked.setting import SIGNS, Mark, Setter
from fishcore.errors import InputError
from fishcore.provenance import PRIVATE, is_private


@dataclass(frozen=True)
class Marked:
    text: Document
    about: str
    """What the page is, and how much of the document was checked."""
    statuses: Sequence[str]
    details: Sequence[Mapping[str, Any]]
    """What choosing a mark shows: a status, and texts under their headings."""
    marks: list[Mark]
    urgency: Sequence[int | None]
    """For each mark that is a problem, its turn: the keys step through those of turn 0 first."""
    notes: Sequence[str] = ()


def write(pages: Mapping[str, Marked], folder: Path) -> list[Path]:
    """Each page under its name. No file is replaced but an earlier page of this kind."""
    files = {folder / f"{name}.html": marked for name, marked in pages.items()}
    for file in files:
        if file.exists() and not is_private(file):
            raise InputError.at(file, "", "is not a marked-up source, and would be lost; move it")
    if not folder.exists():
        folder.mkdir(parents=True)
        (folder / ".gitignore").write_text("# Other people's work.\n*\n", encoding="utf-8")
    font = bundled.maths_font()
    if not (folder / font.name).exists():
        (folder / font.name).write_bytes(font.read_bytes())
    for file, marked in files.items():
        file.write_text(_html(marked), encoding="utf-8")
    return list(files)


def _html(marked: Marked) -> str:
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    problems = sorted((turn, n) for n, turn in enumerate(marked.urgency) if turn is not None)
    return templates.get_template("page.html").render(
        private=PRIVATE,
        marked=marked,
        font=bundled.maths_font().name,
        signs=SIGNS,
        counts=Counter(mark.status for mark in marked.marks),
        body=Setter(marked.text, marked.marks).body(),
        data={
            "names": {"unaccounted": "unaccounted for", "copies": "copies disagree"},
            "details": marked.details,
            "marks": [(marked.text.place((it.start, it.end)), it.entries) for it in marked.marks],
            "problems": [number for _, number in problems],
        },
    )
