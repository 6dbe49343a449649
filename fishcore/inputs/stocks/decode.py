"""From a file's bytes to rows of cells, before anything is known of what they mean."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fishcore.errors import InputError
from fishcore.formatting import counted, quoted

# How much a stock file may hold.
MOST_BYTES = 200_000_000
MOST_CELLS = 50_000_000
MOST_ROWS = 5_000_000
MOST_UNLABELLED_ROWS = 20_000
"""In a file with a year column and no column that tells stocks apart, unless they are summed."""
MOST_COLUMNS = 5_000
MOST_WORKBOOK_BYTES = 200_000_000
"""Once unpacked."""
MOST_YEARS = 1_000
MOST_INDICES = 50
MOST_TITLE_ROWS = 200
"""Above the header."""
MOST_TIERS = 8
"""Rows of a stacked header, on either side of the main one."""
LARGEST_VALUE = 1e30
SMALLEST_VALUE = 1e-30
"""Other than zero."""

UNCALCULATED = "#FORMULA!"
"""Stands for a workbook's formula that was saved without its value."""

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_INVISIBLE = ("\ufeff", "\u200b", "\x1a")
_STRAY = re.compile("[\udc80-\udcff]")
"""What Python puts for a byte that is not UTF-8."""

SEPARATORS = ("\t", ";", ",", "|", " ")

_DECORATION = re.compile(r'^(?:```.*|"?sep=."?[,;\t]*|\|?(?: *:?-{2,}:? *\|)+[ :-]*)$', re.M)
_OPEN_QUOTE = "a quotation mark opens here and is not closed; close it or remove it"


def too_many(what: str, limit: int) -> str:
    """The cause and remedy for a file beyond a limit."""
    return f"has more than the limit of {limit:,} {what}; keep only the part that you need"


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
    text: str = field(default="", repr=False)
    encoding: str | None = None
    """The encoding, if neither a mark nor valid UTF-8 shows it."""
    whole: bool = True
    """Whether `rows` are all of them, and not only the top of a long text."""

    def error(self, place: str, cause: str) -> InputError:
        sheet = f"sheet {quoted(self.sheet)}" if self.sheet else ""
        return InputError.at(self.path, ", ".join(filter(None, (sheet, place))), cause)


def text_of(path: Path, raw: bytes, encoding: str | None) -> Grid:
    """Decode a file, into a grid that has its text, with one kind of line end, but no rows yet."""
    known = _marked(raw) or encoding or "utf-8"
    notes: list[str] = []
    try:
        text = raw.decode(known)
    except LookupError:
        raise InputError(f"--encoding: {known!r} is not an encoding; try cp1252") from None
    except UnicodeError as error:
        if known not in ("utf-8", "cp1252"):
            cause = f"is not {known} text ({error}); save it as CSV UTF-8"
            raise InputError.at(path, "", cause) from None
        text, encoding = _with_cp1252(raw, notes)
    if "\x00" in text:
        row = text.count("\n", 0, text.index("\x00")) + 1
        cause = (
            "has a NUL character, so it is not a text file or is damaged; save it as CSV or xlsx"
        )
        raise InputError.at(path, f"row {row}", cause)
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MOST_ROWS:
        raise InputError.at(path, "", too_many("rows", MOST_ROWS))
    text = unicodedata.normalize("NFC", text)
    return Grid(path, [], notes=tuple(notes), text=text, encoding=encoding)


def _with_cp1252(raw: bytes, notes: list[str]) -> tuple[str, str | None]:
    """Read each byte that is not UTF-8 as cp1252. If the rest is ASCII, that is the encoding."""
    text = raw.decode(errors="surrogateescape")
    strays = _STRAY.findall(text)
    letters = {ord(it): bytes([ord(it) & 0xFF]).decode("cp1252", "replace") for it in set(strays)}
    row = text.count("\n", 0, text.index(strays[0])) + 1
    first = f"{quoted(letters[ord(strays[0])])} in row {row}"
    mixed = len(text) < len(raw)
    notes.append(
        f"The file is UTF-8 but for {counted(len(strays), 'stray byte')}, read as cp1252: {first}."
        if mixed
        else f"The file is not UTF-8, so it was read as Western European text (cp1252), with "
        f"{first}. If names look wrong, give --encoding."
    )
    return text.translate(letters), None if mixed else "cp1252"


def _marked(raw: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero in every other byte of UTF-16."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    even, odd = raw[0:400:2], raw[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and not low.count(0):
            return encoding
    return None


class TooWideError(InputError):
    """A row has more columns than the limit."""


def split(path: Path, text: str, separator: str) -> Iterator[Row]:
    """The rows that hold anything. A space as `separator` stands for any run of blanks."""
    reader = csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if len(cells) > MOST_COLUMNS:
                raise TooWideError.at(path, f"row {number}", too_many("columns", MOST_COLUMNS))
            if reader.line_num > number and _swallows_rows(cells, separator):
                raise InputError.at(path, f"row {number}", _OPEN_QUOTE)
            row = Row(number, [cell.strip() for cell in cells])
            if any(row.cells):
                yield row
            number = reader.line_num + 1
    except csv.Error:
        cause = f"a cell is over {csv.field_size_limit():,} characters long, or {_OPEN_QUOTE}"
        raise InputError.at(path, f"row {number}", cause) from None


def _lines(text: str, separator: str) -> Iterator[str]:
    for line in (match[0] for match in re.finditer(r".*\n|.+", text)):
        if _DECORATION.match(line):  # Excel's "sep=;", or the fence and rule of a Markdown table.
            yield "\n"
        elif line.startswith("#") and line.count('"') % 2:
            yield line.replace('"', "")
        else:
            yield " ".join(line.split()) + "\n" if separator == " " else line


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what look like rows of data."""
    inner = (line.split(separator) for cell in cells for line in cell.split("\n")[1:])
    return any(
        len(parts) >= max(2, len(cells)) and any(re.fullmatch(r' *"?\d{4}"? *', p) for p in parts)
        for parts in inner
    )
