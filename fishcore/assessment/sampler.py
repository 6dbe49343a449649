"""Metropolis–Hastings for a few parameters and many standardised states, in lockstep chains.

The target is w(θ, z) N(z; 0, I), where w hardly depends on z. Tempering carries a population from
a broad first guess to the target, and the mixture fitted to that population guides the chains.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fishcore.assessment.mixture import Mixture
from fishcore.models.arrays import Array

Target = Callable[[Array, Array], tuple[Array, Array]]
"""From rows of θ and of z to ln w, and the states that z stands for."""

CHAINS = 16
THINNING = 4

_POPULATION = 384
_MOVES_PER_STAGE = 3
_MOST_STAGES = 100
_SETTLING_MOVES = 8
_BURN_IN = 20


@dataclass(frozen=True)
class Walkers:
    """A row for each chain, or for each member of the population."""

    points: Array
    noise: Array
    log_weight: Array
    states: Array

    def rows(self, chosen: NDArray[np.intp]) -> Self:
        return type(self)(*(values[chosen] for values in vars(self).values()))


@dataclass(frozen=True)
class Block:
    """A stretch of every chain, thinned, shaped (draw, chain, coordinate)."""

    points: Array
    states: Array
    acceptance: float


@dataclass(frozen=True)
class Sampler:
    target: Target
    guess: Mixture
    state_count: int
    random: np.random.Generator

    def population(self) -> Walkers | None:
        """Roughly a sample of the target; None if the guess finds too little that is possible."""
        size = _POPULATION
        points = self.guess.move(self.guess.means[[0] * size], np.zeros(size), self.random)
        walkers = self._at(points, self.random.standard_normal((size, self.state_count)))
        if np.isfinite(walkers.log_weight).sum() < 2 * points.shape[1]:
            return None
        heat = 0.0
        for _ in range(_MOST_STAGES):
            log_ratio = walkers.log_weight - self.guess.log_density(walkers.points)
            rise = _largest_rise(log_ratio, 1 - heat)
            heat += rise
            walkers = walkers.rows(self._resampled(rise * log_ratio))
            guide = Mixture.fitted(walkers.points, size / 2)
            for _ in range(_MOVES_PER_STAGE):
                walkers, _ = self._advance(walkers, guide, heat)
            if heat >= 1:
                break
        return walkers

    def blocks(self, population: Walkers, length: int) -> Iterator[Block]:
        """Successive blocks of `length` kept draws a chain. The guide is refitted between them."""
        seen = []
        for _ in range(_SETTLING_MOVES):
            seen.append(population.points)
            guide = Mixture.fitted(np.vstack(seen), _POPULATION * (1 + len(seen) / 4))
            population, _ = self._advance(population, guide)
        walkers = population.rows(np.arange(CHAINS) * (_POPULATION // CHAINS))
        walkers, _ = self._run(walkers, guide, _BURN_IN)
        while True:
            walkers, block = self._run(walkers, guide, length)
            yield block
            seen.append(block.points.reshape(CHAINS * length, -1))
            pooled = np.vstack(seen)
            guide = Mixture.fitted(pooled[:: 1 + len(pooled) // 8000], min(len(pooled), 8000) / 3)

    def _run(self, walkers: Walkers, guide: Mixture, length: int) -> tuple[Walkers, Block]:
        points = np.empty((length, *walkers.points.shape))
        states = np.empty((length, *walkers.states.shape))
        accepted = 0.0
        for draw in range(length):
            for _ in range(THINNING):
                walkers, share = self._advance(walkers, guide)
                accepted += share
            points[draw], states[draw] = walkers.points, walkers.states
        return walkers, Block(points, states, accepted / (length * THINNING))

    def _advance(self, old: Walkers, guide: Mixture, heat: float = 1.0) -> tuple[Walkers, float]:
        """One step of each walker, and the share that moved.

        Half of the proposals are independent draws, which mix fast where the guide is good. The
        rest are steps of assorted lengths, which keep a walker moving where it is not.
        """
        count = len(old.points)
        stride = np.minimum(1.0, 10 ** self.random.uniform(-1, 1, count))
        memory = np.sqrt(1 - stride**2)
        fresh = self.random.standard_normal(old.noise.shape)
        noise = memory[:, None] * old.noise + stride[:, None] * fresh
        new = self._at(guide.move(old.points, memory, self.random), noise)
        both = np.concatenate([old.points, new.points])
        merit = heat * np.concatenate([old.log_weight, new.log_weight]) - guide.log_density(both)
        if heat < 1:
            merit += (1 - heat) * self.guess.log_density(both)
        stay = merit[count:] + self.random.standard_exponential(count) <= merit[:count]
        for mine, theirs in zip(vars(new).values(), vars(old).values(), strict=True):
            mine[stay] = theirs[stay]
        return new, 1 - np.count_nonzero(stay) / count

    def _at(self, points: Array, noise: Array) -> Walkers:
        return Walkers(points, noise, *self.target(points, noise))

    def _resampled(self, log_weights: Array) -> NDArray[np.intp]:
        """Systematic resampling."""
        cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
        places = (np.arange(len(cumulative)) + self.random.random()) / len(cumulative)
        return np.searchsorted(cumulative, places * cumulative[-1], side="right")


def _largest_rise(log_ratio: Array, room: float) -> float:
    """The largest step in temperature whose weights leave half of the population effective."""
    possible = log_ratio[np.isfinite(log_ratio)]
    rises = room * np.geomspace(1, 1e-9, 120)
    weights = np.exp(rises[:, None] * (possible - possible.max()))
    enough = weights.sum(axis=1) ** 2 >= len(possible) / 2 * (weights**2).sum(axis=1)
    return float(rises[np.argmax(enough) if enough.any() else -1])
