"""One stock's catches and indices of abundance, year by year."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fishcore.models.arrays import Array

if TYPE_CHECKING:
    from fishcore.inputs.priors import Priors


@dataclass(frozen=True)
class Index:
    """An index of abundance, with one value for each year of its series; NaN where unobserved.

    `log_errors` is the standard error of ln(index). It is finite wherever `values` is.
    """

    name: str
    values: Array
    log_errors: Array | None = None


@dataclass(frozen=True)
class Series:
    """A catch for each of a run of consecutive years, in `unit` if the file names one.

    Catches are finite and not negative, and observed index values are positive. `notes` tell the
    user of each choice that was made in reading the file, and `priors` are those that came with it.
    """

    name: str
    years: NDArray[np.int64]
    catch: Array
    indices: tuple[Index, ...] = ()
    unit: str = ""
    notes: tuple[str, ...] = ()
    priors: "Priors | None" = None
