"""A file's cells, before anything is known of what they mean."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from fishcore.errors import InputError
from fishcore.wording import listed, printable


class StoredNumber(str):
    """A workbook's number. Its point is a decimal point, whatever the user's language."""

    __slots__ = ()


class Row(NamedTuple):
    """Trimmed cells, and the number that an editor or a spreadsheet shows beside them."""

    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True)
class Grid:
    """The rows of a text file or of one sheet, without the empty ones."""

    path: Path
    rows: list[Row]
    separator: str = ""
    sheet: str = ""
    notes: tuple[str, ...] = ()

    def error(self, place: str, cause: str) -> InputError:
        sheet = f"sheet {quoted(self.sheet)}" if self.sheet else ""
        return InputError.at(self.path, ", ".join(filter(None, (sheet, place))), cause)


def quoted(text: str, longest: int = 80) -> str:
    """A user's text inside a message."""
    text = printable(text)
    return f'"{text}"' if len(text) <= longest else f'"{text[:longest]}…"'


def some(items: Iterable[str], most: int = 12) -> str:
    """A list that stays short: a, b and 7 more."""
    every = list(items)
    return listed(every if len(every) <= most else [*every[:most], f"{len(every) - most} more"])


def offered(wanted: str, names: Iterable[str]) -> str:
    """What to say after a name that was not found: the likeliest ones, or what there is."""
    known = {name.casefold(): name for name in names if name}
    close = get_close_matches(wanted.casefold(), known, 3)
    close += [name for name in known if wanted.casefold() in name and name not in close][:5]
    if close:
        return f"did you mean {listed((quoted(known[name]) for name in close), 'or')}?"
    return f"there is {some(map(quoted, known.values()))}"
