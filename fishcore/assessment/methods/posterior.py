"""The posterior density of the state-space model (Meyer and Millar, 1999).

With x = ln(B/K):  x[1] ~ N(ln ψ, σ²),  x[t+1] ~ N(ln(P + g(P) − C/K), σ²),  and each year's index
values say that x[t], or a point on the way to x[t+1], is near some level, with some precision.
Linearised about a path, this is a normal distribution with a tridiagonal precision matrix. The
matrices of many sets of parameters make one long tridiagonal matrix, which LAPACK factorises in a
time linear in its length.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fishcore.assessment.numerics.sampler import Mixture
from fishcore.assessment.priors import ChosenPriors
from fishcore.assessment.production import (
    Ensemble,
    growth_law,
    marginal_surplus,
    step,
    usual_exponent,
)
from fishcore.assessment.scaled_data import ScaledData
from fishcore.models.arrays import Array, Values
from fishcore.models.growth import BoundedGrowth, msy

_NEWTON_STEPS = 2
_RIDGE = 0.1
_STEEPEST_FALL = -50.0
_LEAST_LEFT = 0.02
_LOG_RANGE = (-12.0, 3.0)

_PER_INDEX = ("catchability", "observation_variance")
_ARITHMETIC_LIMITS = {
    "growth_rate": (1e-6, 10.0),
    "carrying_capacity": (1e-3, 1e12),
    "exponent": (1e-3, 30.0),
    "initial_depletion": (1e-4, 10.0),
    "process_variance": (1e-9, 100.0),
    "catchability": (1e-6, 1e6),
    "observation_variance": (1e-9, 1e4),
}
"""Far outside anything plausible, in the sampler's units; they only keep the arithmetic finite."""


@dataclass(frozen=True)
class HiddenPath:
    """A stock's path given its parameters. Arrays have a row for each set of parameters.

    `growth` has a capacity of one, and `catch` is over K. `precision` is summed over the year's
    index values, and `information` is the sum of precision times the x that each value implies.
    A value from within a year is shared between its two ends, which `overlap` then ties together.
    """

    growth: BoundedGrowth
    exponent: Array | float
    catch: Array
    log_first: Array | float
    variance: Array
    precision: Array
    information: Array
    overlap: Array | None = None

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

        A slight ridge towards `about` keeps the matrix definite through years with no index.
        """
        from scipy.linalg.lapack import dpttrf, dpttrs  # Late, as only this method needs SciPy.

        process_precision = 1 / self.variance
        coupling = -process_precision * slope
        coupling[:, -1] = 0  # One set's last year does not lead to the next set's first.
        diagonal = self.precision + (process_precision + _RIDGE) - coupling * slope
        right = self.information + _RIDGE * about + coupling * intercept
        right[:, :1] += process_precision * self.log_first
        right[:, 1:] += process_precision * intercept[:, :-1]
        if self.overlap is not None:
            coupling += self.overlap
        pivots, below, _ = dpttrf(diagonal.ravel(), coupling.ravel()[:-1], True, True)  # In place.
        right = right.ravel()
        if noise is not None:  # H = L D Lᵀ, so H⁻¹ L √D z has covariance H⁻¹.
            scaled = np.sqrt(pivots) * noise.ravel()
            right += scaled
            right[1:] += below * scaled[:-1]
        path = dpttrs(pivots, below, right, overwrite_b=True)[0].clip(*_LOG_RANGE)
        return path.reshape(about.shape), pivots.reshape(about.shape)


@dataclass(frozen=True)
class Posterior:
    """A point is a row of logarithms, in the order of `columns`.

    K is in largest catches. In place of q stands q K over the index's geometric mean, which is
    roughly K/B in that index's years, and which the data fix far better than they fix q.

    A prior on MSY stands in for one on K. Given r and the shape, their logarithms differ by a
    constant, so it needs no Jacobian.
    """

    data: ScaledData
    model: str
    priors: ChosenPriors

    @cached_property
    def columns(self) -> dict[str, slice]:
        always = ("carrying_capacity", *_PER_INDEX)
        keys = [key for key in _ARITHMETIC_LIMITS if key in (*self.priors, *always)]
        widths = [len(self.data.indices) if key in _PER_INDEX else 1 for key in keys]
        ends = np.cumsum(widths).tolist()
        return {key: slice(end - n, end) for key, n, end in zip(keys, widths, ends, strict=True)}

    @cached_property
    def catch(self) -> Array:
        """One for each state. A value from within a year needs that year's end as a state too."""
        return self.data.catch if self.data.timing is None else np.append(self.data.catch, 0.0)

    def in_users_units(self, points: Array) -> dict[str, Array]:
        """The logarithm of each parameter, as its prior sees it."""
        logs = {key: points[:, column] for key, column in self.columns.items()}
        logs["carrying_capacity"] = logs["carrying_capacity"] + np.log(self.data.largest_catch)
        logs["catchability"] = (
            logs["catchability"] + self.data.log_means - logs["carrying_capacity"]
        )
        if "msy" in self.priors:
            values = self._values(points)
            growth = growth_law(self.model, values["growth_rate"], 1.0, values["exponent"])
            logs["msy"] = logs["carrying_capacity"] + np.log(msy(growth))
        return logs

    def guess(self) -> Mixture:
        """About as broad as the priors, with every index reading about half of K."""
        size = self._limits.shape[1]
        centre, spread = np.full(size, 0.7), np.full(size, 0.3)
        rate, capacity = self.columns["growth_rate"], self.columns["carrying_capacity"]
        for key in self.priors.keys() - {"catchability"}:
            middle, width = self.priors[key].distribution.centre_and_spread()
            column = capacity if key == "msy" else self.columns[key]
            centre[column], spread[column] = middle, min(width, 3.0)
        centre[capacity] -= np.log(self.data.largest_catch)
        scale, levels = np.diag(spread**2), self.columns["catchability"]
        scale[levels, levels] += 0.6**2
        if "msy" in self.priors:  # So far K's place holds MSY, and K is about 4 MSY/r.
            shear = np.eye(size)
            shear[capacity, rate] = -1
            centre, scale = shear @ centre, shear @ scale @ shear.T
            centre[capacity] += np.log(4)
        if "catchability" in self.priors:
            centre, scale = self._given_catchability(centre, scale)
        return Mixture(np.ones(1), np.clip(centre, *self._limits)[None], scale[None])

    def __call__(self, points: Array, noise: Array) -> tuple[Array, Array]:
        """The sampler's target: the joint density over that of `noise`, and the path ln(B/K)."""
        data, bounded = self.data, np.clip(points, *self._limits)
        values = self._values(bounded)
        implied = data.log_value - bounded[:, self.columns["catchability"]][:, data.source]
        precision = 1 / (values["observation_variance"][:, data.source] + data.known_variance)
        hidden = HiddenPath(
            growth=growth_law(self.model, values["growth_rate"], 1.0, values["exponent"]),
            exponent=values["exponent"],
            catch=self.catch / values["carrying_capacity"],
            log_first=np.log(values["initial_depletion"]),
            variance=values["process_variance"],
            **self._evidence(precision, implied),
        )
        path, log_jacobian = hidden.draw(noise)
        seen = (
            path[:, data.year] if data.timing is None else np.log(data.when_seen(np.exp(path.T))).T
        )
        misfit = precision * (implied - seen) ** 2 - np.log(precision)
        log_weight = self._log_prior(bounded) + hidden.log_density(path) - 0.5 * misfit.sum(axis=1)
        log_weight += log_jacobian + 0.5 * np.einsum("pt,pt->p", noise, noise)
        return np.where((bounded == points).all(axis=1), log_weight, -np.inf), path

    def ensemble(self, points: Array, paths: Array, random: np.random.Generator) -> Ensemble:
        """The stocks at `points`, carried on to the start of the year after the last catch."""
        values, unit = self._values(points), self.data.largest_catch
        rate, capacity = values["growth_rate"][:, 0], values["carrying_capacity"][:, 0] * unit
        exponent = (values["exponent"] * np.ones((len(points), 1)))[:, 0]
        process_sd = np.sqrt(values["process_variance"][:, 0])
        biomass, catch = np.exp(paths.T) * capacity, self.data.catch * unit
        if self.data.timing is None:
            after = step(growth_law(self.model, rate, capacity, exponent), biomass[-1], catch[-1])
            biomass = np.vstack([biomass, after * random.lognormal(0.0, process_sd)])
        return Ensemble(
            self.model,
            rate,
            capacity,
            exponent,
            biomass,
            catch,
            process_sd,
            catchability=np.exp(self.in_users_units(points)["catchability"].T),
            index_sd=np.sqrt(values["observation_variance"].T),
        )

    def _given_catchability(self, centre: Array, scale: Array) -> tuple[Array, Array]:
        """A normal guess updated by the prior on ln q, which is a difference of two coordinates."""
        middle, width = self.priors["catchability"].distribution.centre_and_spread()
        axes = np.eye(len(centre))
        log_q = axes[self.columns["catchability"]] - axes[self.columns["carrying_capacity"]]
        surprise = middle - self.in_users_units(centre[None])["catchability"][0]
        spread = log_q @ scale @ log_q.T + max(width, 1e-6) ** 2 * np.eye(len(log_q))
        gain = np.linalg.solve(spread, log_q @ scale).T
        return centre + gain @ surprise, scale - gain @ log_q @ scale

    def _values(self, points: Array) -> dict[str, Values]:
        values = np.exp(points)
        fixed = {"exponent": usual_exponent(self.model), "initial_depletion": 1.0}
        return fixed | {key: values[:, column] for key, column in self.columns.items()}

    def _log_prior(self, points: Array) -> Array:
        """Without a prior of its own, ln q is uniform."""
        logs, total = self.in_users_units(points), np.zeros(len(points))
        for key, chosen in self.priors.items():
            total += chosen.distribution.log_density_within_limits(logs[key]).sum(axis=1)
        return total

    def _evidence(self, precision: Array, implied: Array) -> dict[str, Array]:
        """What the index values say of the path, taking x as straight within each year."""
        late, summed, weighted = self.data.timing, self._by_year, precision * implied
        if late is None:
            return {"precision": summed(precision), "information": summed(weighted)}
        early = 1 - late
        return {
            "precision": summed(precision * early**2) + summed(precision * late**2, later=1),
            "information": summed(weighted * early) + summed(weighted * late, later=1),
            "overlap": summed(precision * early * late),
        }

    def _by_year(self, values: Array, later: int = 0) -> Array:
        years, firsts = self._year_groups
        sums = np.zeros((len(values), len(self.catch)))
        sums[:, years + later] = np.add.reduceat(values, firsts, axis=1)
        return sums

    @cached_property
    def _year_groups(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        return np.unique(self.data.year, return_index=True)

    @cached_property
    def _limits(self) -> Array:
        widths = [column.stop - column.start for column in self.columns.values()]
        return np.repeat(
            np.log([_ARITHMETIC_LIMITS[key] for key in self.columns]).T, widths, axis=1
        )
