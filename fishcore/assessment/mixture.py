"""A mixture of multivariate t distributions: the sampler's picture of the posterior."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fishcore.models.arrays import Array

_MOST_COMPONENTS = 5
_EM_STEPS = 10


@dataclass(frozen=True)
class Mixture:
    """Component k has weight `weights[k]`, centre `means[k]` and scale matrix `scales[k]`."""

    weights: Array
    means: Array
    scales: Array

    @classmethod
    def fitted(cls, points: Array, independent: float) -> Self:
        """By expectation–maximisation, with as many components as `independent` points can fix."""
        count, size = points.shape
        components = int(np.clip(independent / (2 * size * (size + 3)), 1, _MOST_COMPONENTS))
        overall = np.cov(points.T) + 1e-12 * np.eye(size)
        along = np.argsort(np.argsort(points @ np.linalg.eigh(overall)[1][:, -1]))
        shares = np.eye(components)[:, along * components // count]
        for _ in range(_EM_STEPS if components > 1 else 1):
            totals = shares.sum(axis=1) + 1e-9
            means = shares @ points / totals[:, None]
            offsets = points - means[:, None]
            scatter = (shares[:, :, None] * offsets).swapaxes(1, 2) @ offsets
            ballast = (
                count / independent
            )  # One point's worth keeps a small component from collapse.
            scales = (scatter + ballast * overall) / (totals + ballast)[:, None, None]
            mixture = cls(totals / totals.sum(), means, scales)
            parts = mixture._log_parts(points)[0]
            shares = np.exp(parts - _log_sum(parts))
        return mixture

    def log_density(self, points: Array) -> Array:
        """Up to a constant."""
        return _log_sum(self._log_parts(points)[0])

    def sample(self, count: int, random: np.random.Generator) -> Array:
        chosen = np.searchsorted(np.cumsum(self.weights)[:-1], random.random(count))
        spread = self._freedom / random.chisquare(self._freedom, count)
        return self.means[chosen] + self._noise(chosen, spread, random)

    def move(self, points: Array, memory: Array, random: np.random.Generator) -> Array:
        """A Crank–Nicolson step from each point, reversible with respect to this mixture.

        A t variate is a normal one with a random scale. Given a component and a scale, drawn from
        their distribution at the point, the step is x′ = μ + ρ (x − μ) + √(1 − ρ²) noise, where ρ
        is `memory`.
        """
        count, size = points.shape
        parts, distances = self._log_parts(points)
        chosen = np.argmax(parts + random.gumbel(size=parts.shape), axis=0)
        distance = distances[chosen, np.arange(count)]
        spread = (self._freedom + distance) / random.chisquare(self._freedom + size, count)
        centres = self.means[chosen]
        noise = self._noise(chosen, spread * (1 - memory**2), random)
        return np.asarray(centres + memory[:, None] * (points - centres) + noise)

    def _noise(self, chosen: NDArray[np.intp], spread: Array, random: np.random.Generator) -> Array:
        """Normal, with each chosen component's scale matrix times `spread` as its covariance."""
        standard = random.standard_normal((len(chosen), self.means.shape[1]))
        shaped = (standard @ self._roots.swapaxes(1, 2))[chosen, np.arange(len(chosen))]
        return np.asarray(np.sqrt(spread)[:, None] * shaped)

    def _log_parts(self, points: Array) -> tuple[Array, Array]:
        """Each component's weighted log density, and its squared Mahalanobis distance."""
        whitened = (points - self.means[:, None]) @ self._whiteners
        distances = np.einsum("kpi,kpi->kp", whitened, whitened)
        power = (self._freedom + points.shape[1]) / 2
        return self._log_heights - power * np.log1p(distances / self._freedom), distances

    @cached_property
    def _freedom(self) -> float:
        """Tails heavy enough to reach what the fit missed, but not to waste many dimensions."""
        return 4.0 + int(self.means.shape[1]) / 3

    @cached_property
    def _roots(self) -> Array:
        return np.asarray(np.linalg.cholesky(self.scales))

    @cached_property
    def _whiteners(self) -> Array:
        return np.ascontiguousarray(np.linalg.inv(self._roots).swapaxes(1, 2))

    @cached_property
    def _log_heights(self) -> Array:
        log_volumes = np.log(np.diagonal(self._roots, axis1=1, axis2=2)).sum(axis=1)
        return np.asarray(np.log(self.weights) - log_volumes)[:, None]


def _log_sum(logs: Array) -> Array:
    """Down the rows; several times faster than SciPy's at these sizes."""
    top = logs.max(axis=0)
    return np.asarray(top + np.log(np.exp(logs - top).sum(axis=0)))
