"""From an xlsx workbook to rows of cells."""

import datetime
import io
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl

from fishcore.errors import InputError
from fishcore.inputs.stocks import limits
from fishcore.inputs.stocks.grid import Grid, Row, StoredNumber, offered, quoted
from fishcore.inputs.stocks.numbers import UNCALCULATED


def sheets(path: Path, raw: bytes, wanted: str | None) -> list[Grid]:
    """The sheet that is `wanted`, or else every visible one."""
    try:
        _check_archive(path, raw)
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions, not of data.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            return [
                Grid(path, list(_rows(path, values[name], formulas[name])), sheet=name)
                for name in _names(path, values.worksheets, wanted)
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        cause = f"is a damaged workbook ({type(error).__name__}); open it and save it again"
        raise InputError.at(path, "", cause) from None


def _check_archive(path: Path, raw: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith("xl/workbook") for part in parts):
        raise InputError.at(path, "", "is not an xlsx workbook; unpack it, or save it as xlsx")
    if sum(part.file_size for part in parts) > limits.MOST_WORKBOOK_BYTES:
        cause = limits.too_many("bytes once unpacked", limits.MOST_WORKBOOK_BYTES)
        raise InputError.at(path, "", cause)


def _names(path: Path, every: list[Any], wanted: str | None) -> list[str]:
    if wanted is None:
        return [sheet.title for sheet in every if sheet.sheet_state == "visible"]
    names = [sheet.title for sheet in every]
    if found := [name for name in names if name.strip().casefold() == wanted.strip().casefold()]:
        return found
    raise InputError.at(path, "", f"has no sheet {quoted(wanted)}; {offered(wanted, names)}")


def _rows(path: Path, values: Any, formulas: Any) -> Iterator[Row]:
    values.reset_dimensions()  # Some programs record a size that is smaller than the sheet.
    formulas.reset_dimensions()
    count = 0
    for number, (saved, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), start=1):
        count += len(saved)
        if count > limits.MOST_CELLS:
            raise InputError.at(path, "", limits.too_many("cells", limits.MOST_CELLS))
        if any(cells := list(map(_text, saved, typed))):
            yield Row(number, cells)


def _text(saved: Any, typed: Any) -> str:
    match saved.value:
        case None:
            return UNCALCULATED if (typed.data_type, saved.data_type) == ("f", "n") else ""
        case bool():
            return str(saved.value)
        case int() | float():
            return StoredNumber(saved.value)
        case datetime.date():
            return f"{saved.value:%Y-%m-%d}"
    return unicodedata.normalize("NFC", str(saved.value)).strip()
