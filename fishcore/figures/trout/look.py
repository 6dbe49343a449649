"""What the trout figures share: their axes, and one line style for each species."""

from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishcore.figures import style
from fishcore.studies.trout import Study
from fishcore.studies.trout.pond import Pond
from fishcore.wording import capitalised

TIME = "Time (months)"
STOCK = "Stock (hundreds)"
DASHES = ("-", "--", "-.", ":", (0, (6, 1)), (0, (3, 1, 1, 1, 1, 1)))


def title(pond: Pond) -> str:
    return style.literal(capitalised(pond.name))


def lines(study: Study) -> Iterator[tuple[Pond, dict[str, Any]]]:
    """Each pond, with the keywords that draw and label its line."""
    for pond, colour, dashes in zip(study.ponds.values(), style.PALETTE, DASHES, strict=False):
        yield pond, {"color": colour, "linestyle": dashes, "label": title(pond)}


def stock_panels(count: int) -> tuple[Figure, list[Axes]]:
    """`count` panels of stock over time, two to a row."""
    columns = min(count, 2)
    rows = -(-count // columns)
    figure, grid = style.panels(rows, columns, TIME, STOCK, 0.8 + 2.2 * rows)
    for spare in grid[count:]:
        spare.remove()
        grid[count - columns].set_xlabel(TIME)
    return figure, grid[:count]
