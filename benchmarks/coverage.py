"""How often the 95% intervals of the two index methods hold the truth.

Stock number i is simulated with seed i from the Schaefer model, starts unfished, and has one
index. Each method fits that same model with its default priors, and a fit counts whether or not it
warns. The default assessment, which knows neither the shape nor the start, is scored beside them.

`typical` was fixed before any result was seen. Its stocks all lie well inside the priors, so a
correct posterior may cover them more often than 95%. `from_the_priors` was added when the
state-space method did: there a correct posterior covers exactly 95%, so it tells a cautious prior
from a faulty sampler.
"""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from benchmarks.reference import CLASSIC
from benchmarks.report import row
from fishcore.assessment import Simulated, assess, simulate
from fishcore.assessment.production import trajectory
from fishcore.inputs.series import Index
from fishcore.models.growth import Logistic

STOCKS = 300
QUANTITIES = ("MSY", "B_over_Bmsy")

Design = Callable[[str, int], Simulated]


def typical(method: str, seed: int) -> Simulated:
    """Fished beyond Fmsy and then eased. The observation method assumes no shocks, so gets none."""
    random = np.random.default_rng([seed, 1])
    return simulate(
        seed,
        years=int(random.integers(25, 51)),
        growth_rate=np.exp(random.uniform(np.log(0.15), np.log(0.6))),
        peak=random.uniform(1.3, 2.0),
        final=random.uniform(0.5, 1.5),
        observation_sd=random.uniform(0.1, 0.3),
        process_sd=random.uniform(0.03, 0.12) * (method == "state-space"),
    )


def from_the_priors(method: str, seed: int) -> Simulated:
    """The first stock drawn from the default priors that survives a typical stock's catches."""
    series, random = typical(method, seed).series, np.random.default_rng([seed, 2])
    catch = series.catch
    medians = np.log([np.sqrt(0.06 * 1.2), 8 * catch.max(), 0.07, 0.15])
    while True:
        rate, capacity, process_sd, index_sd = random.lognormal(medians, [0.764, 1.0, 0.5, 0.75])
        shocks = random.lognormal(0.0, process_sd, (len(catch) + 1, 1))
        biomass = trajectory(Logistic(rate, capacity), capacity * shocks[0], catch, shocks[1:])[
            :, 0
        ]
        if rate <= 2 and biomass[-1] > 0:
            break
    index = Index("index", biomass[:-1] * random.lognormal(0.0, index_sd, len(catch)))
    truth = {"MSY": rate * capacity / 4, "B_over_Bmsy": 2 * biomass[-2] / capacity}
    return Simulated(replace(series, indices=(index,)), truth, biomass)


def outcome(method: str, design: Design, seed: int) -> list[bool]:
    """Whether each interval holds the truth, and then whether the fit warned."""
    stock = design(method, seed)
    fit = assess(stock.series, method=method, seed=STOCKS + seed, **CLASSIC)
    intervals = [(fit.estimates[name], stock.truth[name]) for name in QUANTITIES]
    return [*(each.lower <= truth <= each.upper for each, truth in intervals), bool(fit.warnings)]


def measure(method: str, design: Design) -> None:
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(partial(outcome, method, design), range(STOCKS)))
    *shares, warned = np.mean(outcomes, axis=0)
    label = f"{method}, {STOCKS} {design.__name__.replace('_', ' ')}"
    for name, share in zip(QUANTITIES, shares, strict=True):
        measured = f"{share:.1%} ± {np.sqrt(share * (1 - share) / STOCKS):.1%}"
        row(f"{label}: covers {name}", measured, "90% to 98%", 0.90 <= share <= 0.98)
    row(f"{label}: warns", f"{warned:.1%}")


def default_outcome(seed: int) -> list[bool]:
    """Whether each of the model's own intervals holds the truth, and then each calibrated one."""
    stock = typical("state-space", seed)
    fit = assess(stock.series, seed=STOCKS + seed, draws=300)
    answers = product((fit.estimates, fit.calibrated.estimates), QUANTITIES)
    return [it[name].lower <= stock.truth[name] <= it[name].upper for it, name in answers]


def measure_default() -> None:
    with ProcessPoolExecutor() as pool:
        shares = np.mean(list(pool.map(default_outcome, range(STOCKS))), axis=0)
    for (whose, name), share in zip(
        product(("own", "calibrated"), QUANTITIES), shares, strict=True
    ):
        row(f"default, {STOCKS} typical: {whose} interval covers {name}", f"{share:.1%}")


def main() -> None:
    measure("observation", typical)
    measure("state-space", typical)
    measure("state-space", from_the_priors)
    measure_default()


if __name__ == "__main__":
    main()
