"""What a step has to tell the author. Notes are kept with its files, and shown at every build."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass
from pathlib import Path

from fishcore.errors import FishcoreError
from fishcore.formatting import quoted, some
from fishcore.publish.woven import Woven

FILE = "notes.json"

_OURS = re.compile(r"(?m)^fishcore\t(note|fault)\t(.*?)\t(.*)$")
"""What our filters report: how grave it is, the cause, and the text that it is about."""

_FAULTS = {
    "unresolved reference": r"unresolved reference: (@\S+)",
    "unresolved citation": r"citation (\S+) not found",
    "a label is used twice": r"a label is used twice: (\S+)",
}
"""The same from pandoc, and from the numbering filter of any release."""


@dataclass(frozen=True)
class Note:
    place: str
    """The file, and the line or the cell."""
    cause: str
    kind: str = "note"
    """`warning` if the page is not as its author meant, and `fault` if that stops the build."""

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


def from_renderer(said: str, page: Woven) -> Iterator[Note]:
    """The notes in what a renderer printed, each with its place in the source."""
    for kind, cause, text in _OURS.findall(said):
        place = page.place_of(text, text[:25], text[-25:], *re.findall(r"\\[A-Za-z]+", cause))
        yield Note(place, f"{cause}: {quoted(text, 60)}", "fault" if kind == "fault" else "warning")
    for cause, pattern in _FAULTS.items():
        for name in re.findall(pattern, said):
            yield Note(page.place_of(f"@{name}", name), f"{cause}: {name}", "fault")


def stop_at_faults(notes: Iterable[Note]) -> None:
    if faults := list(dict.fromkeys(str(note) for note in notes if note.kind == "fault")):
        raise FishcoreError("\n".join(faults[:20]))


def save(notes: Iterable[Note], folder: Path) -> None:
    rows = [astuple(note) for note in dict.fromkeys(notes)]
    (folder / FILE).write_text(json.dumps(rows), encoding="utf-8")


def load(folder: Path) -> list[Note]:
    return [Note(*row) for row in json.loads((folder / FILE).read_text(encoding="utf-8"))]


def lines(notes: Iterable[Note]) -> Iterator[str]:
    """A line for each thing that is said of a file, with all the places where it holds."""
    places: dict[tuple[str, str, str], list[str]] = {}
    for note in dict.fromkeys(notes):
        file, _, within = note.place.partition(": ")
        places.setdefault((note.kind, file, note.cause), []).append(within)
    for (kind, file, cause), spots in places.items():
        yield f"{kind:<7} " + ": ".join(filter(None, [file, some(filter(None, spots), 6), cause]))
