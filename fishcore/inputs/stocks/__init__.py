"""Read a stock's catches and indices from the files that people have.

A file passes through these steps, each in the modules named:

1. bytes to rows of cells: `opening`, with `decoding` and `delimited`, or `workbook`;
2. rows to a table: `table` finds the header, and `body` the data below it;
3. a table to stocks and their columns: `grouping`, and a `layout` (`tall`, `wide` or `spict`);
4. columns to their meanings: `roles`, by the vocabulary in `headers`;
5. cells to checked numbers: `column`, `catches`, `indices` and `standard_errors`.

`stock_file` runs them. A choice that could be wrong leaves a note, and a doubt is refused.
"""

from os import PathLike
from pathlib import Path
from typing import Any

from fishcore.inputs.series import Series
from fishcore.inputs.stocks.settings import settings_for
from fishcore.inputs.stocks.stock_file import StockFile


def read_stock(path: str | PathLike[str], **options: Any) -> Series:
    """One stock of a file. `options` are the flags of `fishcore read`, such as `stock="cod"`."""
    return open_stocks(path, **options).only()


def open_stocks(path: str | PathLike[str], **options: Any) -> StockFile:
    """A file of any number of stocks, each of which can be read, or fail, by itself."""
    return StockFile(Path(path), settings_for(Path(path), options))
