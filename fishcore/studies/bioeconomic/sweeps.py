"""The levers that the source varies, and the values that it gives them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishcore.models.arrays import Array
from fishcore.models.bioeconomic import OpenAccess

_GRIDS = {"reinvestment": (0.01, 50), "catchability": (0.01, 50), "cost": (0.1, 40)}
LEVERS = tuple(_GRIDS)


@dataclass(frozen=True)
class Sweep:
    """The source's r_c at each of a lever's `settings`, NaN where there is none."""

    settings: Array
    as_published: Array
    as_described: Array


def lever_settings(model: OpenAccess, lever: str) -> Array:
    """The source's evenly spaced settings, rescaled if the model's own lies outside them."""
    spacing, count = _GRIDS[lever]
    own = getattr(model, lever)
    if own > 0 and not spacing <= own <= spacing * count:
        spacing = 2 * own / count
    return spacing + spacing * np.arange(count, dtype=float)


def varied(model: OpenAccess, lever: str, settings: Array) -> OpenAccess:
    change: dict[str, Any] = {lever: settings}
    return replace(model, **change)
