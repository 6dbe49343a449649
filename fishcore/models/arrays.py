"""The array types of the numerical code."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

Values = Any
"""A float or an array of floats. Laws broadcast, so one call can serve a whole ensemble."""
