"""How often the 95% intervals of the two index methods hold the truth.

The design was fixed before any result was seen. Stock number i is simulated with seed i from the
Schaefer model, starts unfished, and has one index. Its length, growth rate, fishing history and
errors are drawn as in `simulated`; the observation method gets no process error, as it assumes
none. Every fit has the default priors, and counts whether or not it warns.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.report import row
from fishcore.assessment import Simulated, assess, simulate
from fishcore.assessment.options import Method

STOCKS = 300
QUANTITIES = ("MSY", "B_over_Bmsy")


def simulated(method: Method, seed: int) -> Simulated:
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


def outcome(method: Method, seed: int) -> list[bool]:
    """Whether each interval holds the truth, and then whether the fit warned."""
    stock = simulated(method, seed)
    fit = assess(stock.series, method=method, seed=STOCKS + seed)
    intervals = [(fit.estimates[name], stock.truth[name]) for name in QUANTITIES]
    return [*(each.lower <= truth <= each.upper for each, truth in intervals), bool(fit.warnings)]


def main() -> None:
    for method in ("observation", "state-space"):
        with ProcessPoolExecutor() as pool:
            *shares, warned = np.mean(list(pool.map(partial(outcome, method), range(STOCKS))), 0)
        for name, share in zip(QUANTITIES, shares, strict=True):
            error = np.sqrt(share * (1 - share) / STOCKS)
            measured = f"{share:.1%} ± {error:.1%}"
            label = f"{method}: coverage of {name}, {STOCKS} stocks"
            row(label, measured, "90% to 98%", 0.90 <= share <= 0.98)
        row(f"{method}: share of those fits that warn", f"{warned:.1%}")


if __name__ == "__main__":
    main()
