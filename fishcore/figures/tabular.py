"""A data frame as a Markdown table and as a CSV download."""

import re
from numbers import Integral, Real

import pandas as pd

from fishcore.figures.markup import Markdown, escape
from fishcore.wording import number, spreadsheet_text

_NUMERIC = re.compile(r"[-+−±<>≈ ]*[\d.,]+(e[-+]?\d+)?%?( (±|to) [−\d.,]+%?)?|–")
_LINK = re.compile(r"\[((?:\\.|[^\]\\])*)\](?:\([^)]*\)(?:\{[^}]*\})?|\{[^}]*\})")


def pipe_table(rows: pd.DataFrame) -> Markdown:
    """The rows in Markdown, with columns of numbers aligned to the right."""
    columns = [[_shown(cell) for cell in column] for _, column in rows.items()]
    rules = ["--:" if all(_NUMERIC.fullmatch(plain(c)) for c in cs) else ":--" for cs in columns]
    lines = [
        map(escape, rows.columns),
        rules,
        *(map(escape, r) for r in zip(*columns, strict=True)),
    ]
    return Markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))


def csv_text(data: pd.DataFrame) -> str:
    """The data as CSV, with no markup, and no text that a spreadsheet would run."""
    safe = data.rename(columns=_stored)
    for position, kind in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(position, safe.iloc[:, position].map(_stored).to_numpy())
    return safe.to_csv(index=False, lineterminator="\n", float_format="%.10g")


def plain(text: str) -> str:
    """The words of a cell, without the links and escapes of any markup."""
    if not isinstance(text, Markdown):
        return text
    words = re.sub(r"(?<!\\)(`|\*\*)", "", _LINK.sub(r"\1", text))
    return re.sub(r"\\([^\w\s]|_)", r"\1", words)


def _shown(cell: object) -> str:
    if isinstance(cell, str):
        return cell or "–"
    if cell is None or cell is pd.NA or cell != cell:
        return "–"
    return (
        number(cell, 4) if isinstance(cell, Real) and not isinstance(cell, Integral) else str(cell)
    )


def _stored(cell: object) -> object:
    return spreadsheet_text(plain(cell)) if isinstance(cell, str) else cell
