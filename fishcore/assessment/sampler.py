"""Markov chains for a few parameters and many standardised states, run in lockstep.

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

_TRIES = 12
_POPULATION = 320
_MOVES_PER_STAGE = 2
_MOST_STAGES = 100
_SETTLING_TRIES = 2
_BURN_IN = 8
_MOST_FITTED = 4000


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
    """A stretch of every chain, shaped (step, chain, coordinate)."""

    points: Array
    states: Array


@dataclass(frozen=True)
class Sampler:
    target: Target
    guess: Mixture
    state_count: int
    random: np.random.Generator

    def population(self) -> Walkers | None:
        """Roughly a sample of the target; None if the guess finds too little that is possible."""
        size = _POPULATION
        points = self.guess.sample(4 * size, self.random)
        noise = self.random.standard_normal((4 * size, self.state_count))
        walkers = Walkers(points, noise, *self.target(points, noise))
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
                walkers = self._advance(walkers, guide, tries=0, heat=heat)
            if heat >= 1:
                break
        return walkers

    def blocks(self, population: Walkers, length: int) -> Iterator[Block]:
        """Successive blocks of `length` steps. The guide is refitted between them."""
        seen = [population.points]
        for move in range(population.points.shape[1]):  # More parameters take longer to spread.
            if move % 2 == 0:
                guide = _guide(seen)
            population = self._advance(population, guide, _SETTLING_TRIES)
            seen.append(population.points)
        walkers = population.rows(np.arange(CHAINS) * (_POPULATION // CHAINS))
        guide = _guide(seen)
        walkers, _ = self._run(walkers, guide, _BURN_IN)
        while True:
            walkers, block = self._run(walkers, guide, length)
            yield block
            seen.append(block.points.reshape(CHAINS * length, -1))
            guide = _guide(seen)

    def _run(self, walkers: Walkers, guide: Mixture, length: int) -> tuple[Walkers, Block]:
        points = np.empty((length, *walkers.points.shape))
        states = np.empty((length, *walkers.states.shape))
        for step in range(length):
            walkers = self._advance(walkers, guide, _TRIES)
            points[step], states[step] = walkers.points, walkers.states
        return walkers, Block(points, states)

    def _advance(self, old: Walkers, guide: Mixture, tries: int, heat: float = 1.0) -> Walkers:
        """Two moves of each walker, with one call of the target between them all.

        First comes a Metropolis–Hastings step of random length, which keeps a walker moving where
        the guide is poor. Then it picks, by importance weight, among where it stands and `tries`
        independent draws from the guide, which mixes fast where the guide is good.
        """
        random, count = self.random, len(old.points)
        stride = np.minimum(1.0, 10 ** random.uniform(-0.8, 0.2, count))
        memory = np.sqrt(1 - stride**2)
        near, far = guide.move(old.points, memory, random), guide.sample(tries * count, random)
        points = np.concatenate([near, far])
        noise = random.standard_normal((len(points), self.state_count))
        noise[:count] = memory[:, None] * old.noise + stride[:, None] * noise[:count]
        new = (points, noise, *self.target(points, noise))
        pool = Walkers(*map(np.concatenate, zip(vars(old).values(), new, strict=True)))
        merit = heat * pool.log_weight - guide.log_density(pool.points)
        if heat < 1:
            merit += (1 - heat) * self.guess.log_density(pool.points)
        rows = np.arange(len(merit)).reshape(-1, count)
        stay = merit[rows[1]] + random.standard_exponential(count) <= merit[rows[0]]
        rows[1, stay] = rows[0, stay]
        winners = np.argmax(merit[rows[1:]] + random.gumbel(size=(tries + 1, count)), axis=0)
        return pool.rows(rows[1 + winners, np.arange(count)])

    def _resampled(self, log_weights: Array) -> NDArray[np.intp]:
        """Systematic resampling."""
        cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
        places = (np.arange(_POPULATION) + self.random.random()) / _POPULATION
        return np.asarray(np.searchsorted(cumulative, places * cumulative[-1], side="right"))


def _guide(seen: list[Array]) -> Mixture:
    """From the later part of a run, in which about every other point is independent."""
    points = np.concatenate(seen[len(seen) // 3 :])
    points = points[:: 1 + len(points) // _MOST_FITTED]
    return Mixture.fitted(points, len(points) / 2)


def _largest_rise(log_ratio: Array, room: float) -> float:
    """The largest step in temperature whose weights leave half of a population effective."""
    possible = log_ratio[np.isfinite(log_ratio)]
    rises = room * np.geomspace(1, 1e-9, 120)
    weights = np.exp(rises[:, None] * (possible - possible.max()))
    effective = weights.sum(axis=1) ** 2 / (weights**2).sum(axis=1)
    enough = effective >= min(len(possible), _POPULATION) / 2
    return float(rises[np.argmax(enough) if enough.any() else -1])
