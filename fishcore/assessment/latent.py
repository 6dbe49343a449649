"""The hidden path of a stock given its parameters, for many sets of parameters at once.

With x = ln(B/K):  x[1] ~ N(ln ψ, σ²),  x[t+1] ~ N(ln(P + g(P) − C/K), σ²),  and each year's index
values say that x[t] is near some level, with some precision. Linearised about a path, this is a
normal distribution with a tridiagonal precision matrix, and the matrices of all the sets together
make one long tridiagonal matrix, which LAPACK factorises in a time linear in its length.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

from fishcore.assessment.production import marginal_surplus
from fishcore.models.arrays import Array
from fishcore.models.growth import BoundedGrowth

_NEWTON_STEPS = 2
_RIDGE = 0.1
_STEEPEST_FALL = -50.0
_LEAST_LEFT = 0.02
_LOG_RANGE = (-12.0, 3.0)


@dataclass(frozen=True)
class HiddenPath:
    """Every array has a row for each set of parameters, and one column or one for each year.

    `growth` has a capacity of one, and `catch` is over K. `pull` is the sum of the precisions of
    the year's index values, and `pulled_to` the sum of precision times the x that each implies.
    """

    growth: BoundedGrowth
    exponent: Array | float
    catch: Array
    log_first: Array | float
    variance: Array
    pull: Array
    pulled_to: Array

    def draw(self, noise: Array) -> tuple[Array, Array]:
        """The path that standard normal `noise` stands for, and the log Jacobian of that map.

        The map is the normal approximation about a path near the mode. It need not be accurate:
        the sampler weighs its result with the exact density.
        """
        flat = np.zeros_like(noise)
        path = self._solve(flat, flat + 1, flat)[0]
        path = np.maximum(path, np.log(self.catch + 1e-9))
        for _ in range(_NEWTON_STEPS):
            path += np.clip(self._solve(path, *self._tangent(path))[0] - path, -1.0, 1.0)
        path, pivots = self._solve(path, *self._tangent(path), noise)
        return path, -0.5 * np.log(pivots).sum(axis=1)

    def log_density(self, path: Array) -> Array:
        """Of the path before any index is seen; −∞ if it cannot supply some year's catch."""
        stock = np.exp(path)
        left = stock + self.growth(stock) - self.catch
        shocks = path.copy()
        shocks[:, :1] -= self.log_first
        shocks[:, 1:] -= np.log(np.maximum(left[:, :-1], 1e-100))
        variance = self.variance[:, 0]
        squares = np.einsum("pt,pt->p", shocks, shocks)
        possible = (left.min(axis=1) > 0) & (path.max(axis=1) < _LOG_RANGE[1])
        possible &= path.min(axis=1) > _LOG_RANGE[0]
        return np.where(
            possible, -0.5 * (squares / variance + path.shape[1] * np.log(variance)), -np.inf
        )

    def _tangent(self, path: Array) -> tuple[Array, Array]:
        """The slope and intercept of next year's expected x against this year's."""
        stock = np.exp(np.minimum(path, _LOG_RANGE[1]))
        surplus = self.growth(stock)
        left = np.maximum(stock + surplus - self.catch, _LEAST_LEFT * stock)
        marginal = marginal_surplus(surplus, stock, self.growth.rate, self.exponent)
        slope = np.maximum((stock + marginal) / left, _STEEPEST_FALL)
        return slope, np.log(left) - slope * path

    def _solve(
        self, about: Array, slope: Array, intercept: Array, noise: Array | None = None
    ) -> tuple[Array, Array]:
        """The mean of x under linear dynamics, or a draw; and the pivots of its precision.

        A slight pull towards `about` keeps the matrix definite through years with no index.
        """
        precision = 1 / self.variance
        coupling = -precision * slope
        coupling[:, -1] = 0  # One set's last year does not lead to the next set's first.
        diagonal = self.pull + (precision + _RIDGE) - coupling * slope
        right = self.pulled_to + _RIDGE * about + coupling * intercept
        right[:, :1] += precision * self.log_first
        right[:, 1:] += precision * intercept[:, :-1]
        pivots, below, _ = dpttrf(diagonal.ravel(), coupling.ravel()[:-1])
        right = right.ravel()
        if noise is not None:  # H = L D Lᵀ, so H⁻¹ L √D z has covariance H⁻¹.
            scaled = np.sqrt(pivots) * noise.ravel()
            right += scaled
            right[1:] += below * scaled[:-1]
        path = np.clip(dpttrs(pivots, below, right)[0], *_LOG_RANGE)
        return path.reshape(about.shape), pivots.reshape(about.shape)
