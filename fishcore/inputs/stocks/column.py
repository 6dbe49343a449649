"""One quantity of one stock, from its cells to numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

import numpy as np

from fishcore.errors import InputError
from fishcore.formatting import quoted, some
from fishcore.inputs.stocks import cells, flags
from fishcore.inputs.stocks.cells import is_ambiguous, is_missing, marks_shown, readings, year_of
from fishcore.inputs.stocks.choices import Choices, DecimalMark
from fishcore.inputs.stocks.decode import LARGEST_VALUE, SMALLEST_VALUE, UNCALCULATED
from fishcore.inputs.stocks.flags import Status
from fishcore.inputs.stocks.headers import Role
from fishcore.inputs.stocks.notes import spans
from fishcore.inputs.stocks.table import SAMPLE, Table
from fishcore.inputs.stocks.texts import Mask, Positions, Texts
from fishcore.models.arrays import Array

_NUMBER_LIKE = re.compile(r"#|[-+−<>~]?[.,]?\d")


def has_numbers(texts: Iterable[str]) -> bool:
    """Or cells that were meant as numbers, such as `2 kg` and `#DIV/0!`."""
    return any(_NUMBER_LIKE.match(text) and not is_missing(text) for text in texts)


@dataclass(frozen=True)
class Label:
    """A column that says what its rows are of, such as their gear."""

    column: int
    name: str
    role: Role


@dataclass(frozen=True, eq=False)
class Column:
    """The cells of one quantity, however the file lays them out."""

    name: str
    table: Table = field(repr=False)
    rows: Positions = field(repr=False)
    """The position in the table of each cell's row."""
    times: Texts = field(repr=False)
    texts: Texts = field(repr=False)
    flags: tuple[Texts, ...] = field(default=(), repr=False)
    labels: tuple[Label, ...] = ()
    unit: str = ""
    timed_by: str = ""
    """The heading of a time column that is its own, and not the catch's."""
    named_in_rows: bool = False
    """Whether a label gives its name, in a table where that label calls other rows the catch."""

    @cached_property
    def years(self) -> Positions:
        """0 where a cell has none."""
        return self.times.map(lambda time: year_of(time) or 0, np.intp)

    @cached_property
    def has_numbers(self) -> bool:
        return has_numbers(self.texts.distinct)

    @cached_property
    def roughly(self) -> Array:
        """For a note on cells that are not used: each one's number, or 0 if it has none."""
        shown = marks_shown(self.texts.distinct[:SAMPLE]) or self.table.decimal_marks
        numbers, _ = _parsed(self.texts, "comma" if shown == {"comma"} else "point")
        return np.where(np.isfinite(numbers) & (numbers > 0), numbers, 0.0)

    def label(self, label: Label) -> Texts:
        return self.table.texts(label.column, self.rows)

    def only(self, kept: Mask) -> "Column":
        if kept.all():
            return self
        at = np.flatnonzero(kept)
        flagged = tuple(texts.take(at) for texts in self.flags)
        times, texts = self.times.take(at), self.texts.take(at)
        return replace(self, rows=self.rows[at], times=times, texts=texts, flags=flagged)

    def row_number(self, cell: int | np.intp) -> int:
        return int(self.table.body.numbers[self.rows[cell]])

    def error(self, cell: int | np.intp, cause: str) -> InputError:
        sideways = self.table.header.year_column is None
        heading = self.times.at(cell) if sideways else self.name
        return self.table.row_error(self.rows[cell], cause, heading)

    def error_in(self, year: int, cause: str) -> InputError:
        """The error at the cell of `year`, or else of the next year that has one."""
        return self.error(np.where(self.years >= year, self.years, 10_000).argmin(), cause)


@dataclass(frozen=True, eq=False)
class Values:
    """A column's number in each cell. It is NaN where it is missing or flagged as unknown."""

    column: Column
    numbers: Array
    flagged: Mask
    """Where a flag says that there was a value, but that it is not known."""

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.numbers)

    def only(self, kept: Mask) -> "Values":
        return Values(self.column.only(kept), self.numbers[kept], self.flagged[kept])

    def years(self, cells: Mask) -> set[int]:
        return set(np.flatnonzero(np.bincount(self.column.years[cells])).tolist())

    def first_repeat(self) -> tuple[int, int] | None:
        """The first cell whose year has come before, and that earlier cell."""
        seen: dict[int, int] = {}
        for cell, year in enumerate(self.column.years[: 2 * 3000].tolist()):
            if (first := seen.setdefault(year, cell)) != cell:
                return cell, first
        return None


def in_chosen_years(column: Column, choices: Choices) -> Mask:
    """A cell with no year might be of any, and so counts."""
    years = column.years
    first, last = choices.first_year or 0, choices.last_year or 10_000
    chosen: Mask = (years == 0) | ((first <= years) & (years <= last))
    return chosen


def values(column: Column, choices: Choices, notes: list[str]) -> Values:
    """The column's checked numbers in the years chosen, with their flags honoured."""
    column = column.only(in_chosen_years(column, choices))
    _check_rows(column)
    decimal = choices.decimal or _decimal_mark(column, notes)
    numbers, status = _parsed(column.texts, decimal)
    _check_numbers(column, numbers, decimal)
    for texts in column.flags:
        status = np.maximum(status, texts.map(flags.status_of, np.int8))
    flagged = (status == Status.UNKNOWN) & ~(numbers > 0)
    found = Values(column, np.where(flagged, np.nan, numbers + 0.0), flagged)  # Not −0.
    if (undated := found.known & (column.years == 0)).any():
        cause = "has a value, but no year; write its year, or empty the cell"
        raise column.error(undated.argmax(), cause)
    notes += _on_flags(found, status)
    return found.only(column.years > 0)


def on_times(column: Column) -> list[str]:
    """A note, if dates or seasons were taken for their years."""
    odd = next((time for time in column.times.distinct if not cells.is_plain(time)), None)
    return [f"Times such as {quoted(odd)} were read as years ({year_of(odd)})."] if odd else []


def _check_rows(column: Column) -> None:
    if faults := column.table.faults:
        numbers = column.table.body.numbers[column.rows]
        if len(wrong := numbers[np.isin(numbers, list(faults))]):
            raise faults[int(wrong.min())].error


def _parsed(texts: Texts, decimal: DecimalMark) -> tuple[Array, Positions]:
    """Each cell's number, and the status written in it. What is no number is infinite."""
    mark = "." if decimal == "point" else ","
    plain = texts.distinct.copy()
    status = np.zeros(len(plain), dtype=np.intp)
    for code in [c for c, text in enumerate(plain) if not text.replace(mark, "", 1).isdecimal()]:
        number = cells.value(plain[code], decimal)
        if number is None:
            bare, status[code] = flags.split(plain[code])
            number = cells.value(bare, decimal) if bare else np.nan
        plain[code] = "inf" if number is None else repr(number)
    if decimal == "comma":
        plain = [text.replace(",", ".") for text in plain]
    return np.fromiter(map(float, plain), float, len(plain))[texts.codes], status[texts.codes]


def _check_numbers(column: Column, numbers: Array, decimal: DecimalMark) -> None:
    size = np.abs(numbers)
    if not (wrong := (size > LARGEST_VALUE) | ((size > 0) & (size < SMALLEST_VALUE))).any():
        return
    cell = wrong.argmax()
    text = column.texts.at(cell)
    found = readings(text) or readings(flags.split(text)[0])
    if decimal in found:
        cause = f"is outside the limits of {SMALLEST_VALUE:g} to {LARGEST_VALUE:g}; check it"
    else:
        cause = f"is not written with a decimal {decimal}, as the column is; use one decimal mark"
    raise column.error(cell, f"{quoted(text)} {cause}" if found else _why_no_number(text))


def _why_no_number(text: str) -> str:
    if text == UNCALCULATED:
        return "its formula has no saved value; open the workbook in a spreadsheet and save it"
    if text.startswith("#"):
        return f"holds the spreadsheet error {quoted(text)}; mend the formula, or empty the cell"
    if re.fullmatch(r"[\d.,' ]+[^\W\d_]+\.?", text):
        return (
            f"{quoted(text)} is not a number; convert any mixed units to one, "
            "and keep units out of the cells"
        )
    return f"{quoted(text)} is not a number; write the number alone, or NA if it is not known"


def _on_flags(found: Values, status: Positions) -> list[str]:
    if not status.any():
        return []
    column = found.column
    strange = (
        t for f in column.flags for t in f.distinct if flags.status_of(t) is Status.UNFAMILIAR
    )
    meanings = (
        (found.flagged, "as not available or confidential. That is missing, and not zero"),
        (
            found.known & (status == Status.UNKNOWN),
            "as not available or confidential, but has a number there, which is used",
        ),
        (found.known & (status == Status.QUALIFIED), "as estimated, provisional or the like"),
        ((found.numbers == 0) & (status == Status.NEGLIGIBLE), "as negligible, which is zero"),
        (
            found.known & (status == Status.UNFAMILIAR),
            f"with {some(map(quoted, strange), 4)}, of unknown meaning. The numbers are used",
        ),
    )
    return [
        f"{quoted(column.name)} is flagged in {spans(found.years(marked))} {meaning}."
        for marked, meaning in meanings
        if marked.any()
    ]


def _decimal_mark(column: Column, notes: list[str]) -> DecimalMark:
    """The mark that the column's numbers prove, or else the one that the file points to."""
    distinct = column.texts.distinct
    sample = list(islice((t for t in distinct if "." in t or "," in t), SAMPLE))
    marked = {text: text if readings(text) else flags.split(text)[0] for text in sample}
    shown = [mark for bare in marked.values() for mark in marks_shown([bare])]
    doubtful = next((text for text, bare in marked.items() if is_ambiguous(bare)), None)
    if shown or not doubtful:
        return max(shown, key=shown.count, default="point")
    own: DecimalMark = "point" if "." in doubtful else "comma"
    mark = _mark_of_file(column.table, [t for t in distinct[:SAMPLE] if readings(t)], own)
    point, comma = (f"{number:.10g}" for number in readings(marked[doubtful]).values())
    if mark is None:
        cause = f"is ambiguous: give --decimal point for {point}, or --decimal comma for {comma}"
        cell = (column.texts.codes == distinct.index(doubtful)).argmax()
        raise column.error(cell, f"{quoted(doubtful)} {cause}")
    if (mark, own) != ("point", "point") or column.table.grid.separator != ",":
        reading = f"{quoted(doubtful)} was read as {point if mark == 'point' else comma}"
        notes.append(f"In {quoted(column.name)}, {reading}; if that is wrong, give --decimal.")
    return mark


def _mark_of_file(table: Table, texts: list[str], own: DecimalMark) -> DecimalMark | None:
    """The decimal mark for a column whose `own` mark always comes before three digits."""
    if any(text.isdecimal() and len(text) > 3 for text in texts):
        return own  # Thousands are not grouped in this column.
    if len(table.decimal_marks) == 1:
        return next(iter(table.decimal_marks))
    if table.grid.separator == "," or table.key is not None:
        return "point"
    usual = "comma" if table.grid.separator == ";" else "point"
    uniform = all(is_ambiguous(text) for text in texts if text != "0")
    return own if own == usual and uniform else None
