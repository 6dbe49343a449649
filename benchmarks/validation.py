"""Whether the assessments are right: the validation table of docs/assessment-methods.md."""

from dataclasses import astuple, replace

import numpy as np

from benchmarks import catch_only, coverage, reference
from benchmarks.report import row
from fishcore.assessment import assess, simulate
from fishcore.inputs.series import Series

MASSES = ("K", "MSY", "Bmsy")


def optima() -> None:
    msy_gaps, nll_gaps, warned = [], [], []
    for name, model, start, known in reference.optima():
        fit = assess(reference.stock(name), method="observation", model=model, start=start)
        if "degenerate" in known:
            warned.append(bool(fit.fit.faults))
        elif model != "pella-tomlinson":
            msy_gaps.append(abs(fit.estimates["MSY"].value / known["MSY"] - 1))
            nll_gaps.append(abs(fit.nll - known["nll"]))
    msy, nll, label = max(msy_gaps), max(nll_gaps), f"observation: {len(msy_gaps)} known optima"
    row(f"{label}, worst gap in MSY", f"{msy:.3%}", "0.2%", msy <= 0.002)
    row(f"{label}, worst gap in nll", f"{nll:.6f}", "0.001", nll <= 0.001)
    row(
        "observation: degenerate fits that warn",
        f"{sum(warned)} of {len(warned)}",
        "all",
        all(warned),
    )


def posteriors() -> None:
    known = reference.results()
    jags = known["albacore", "MeyerMillar_state_space_JAGS"]
    fit = assess(reference.stock("albacore"), priors=reference.MEYER_MILLAR, **reference.CLASSIC)
    names, ends = ("r", "K", "MSY"), ("median", "lo95", "hi95")
    theirs = [[jags[f"{name}_{end}"] for end in ends] for name in names]
    gaps = np.abs(np.divide([astuple(fit.estimates[name]) for name in names], theirs) - 1)
    median, end = gaps[:, 0].max(), gaps[:, 1:].max()
    row("albacore against JAGS: worst median of r, K, MSY", f"{median:.1%}", "3%", median <= 0.03)
    row("albacore against JAGS: worst interval end", f"{end:.1%}", "10%", end <= 0.1)

    jabba = known["iccat_swos", "JABBA_2.3.1_fox_defaults"]
    low, high = jabba["MSY_lo95"], jabba["MSY_hi95"]
    msy = assess(reference.stock("iccat_swos"), model="fox", start="unfished").estimates["MSY"]
    target = f"{low:,.0f} to {high:,.0f}"
    row(
        "swordfish, Fox: MSY in JABBA's interval",
        f"{msy.value:,.0f}",
        target,
        low < msy.value < high,
    )
    row("swordfish, Fox: our own interval", f"{msy.lower:,.0f} to {msy.upper:,.0f}")


def rescaled(series: Series, catch: float, index: float) -> Series:
    indices = tuple(replace(each, values=each.values * index) for each in series.indices)
    return replace(series, catch=series.catch * catch, indices=indices)


def unit_free(
    series: Series, method: str, catch: float, index: float, draws: int = 1000
) -> list[float]:
    """Every estimate and interval end after a change of units, put back in the first units."""
    fit = assess(rescaled(series, catch, index), method=method, resilience="medium", draws=draws)
    return [
        value / (catch if name in MASSES else 1)
        for name, estimate in (*fit.estimates.items(), *fit.calibrated.estimates.items())
        for value in (estimate.value, estimate.lower, estimate.upper)
    ]


def units() -> None:
    series = simulate(years=25).series
    for method in ("observation", "state-space", "catch-only"):
        factors = ((1, 1), (1e-3, 1), (1e6, 1), (1, 1e-3), (1, 1e6))
        first, *others = (unit_free(series, method, *pair) for pair in factors)
        gap = np.abs(np.divide(others, first) - 1).max()
        row(f"{method}: worst change when the units change", f"{gap:.0e}", "1e-06", gap < 1e-6)


def main() -> None:
    if reference.FOLDER.is_dir():
        optima()
        posteriors()
        catch_only.main()
    else:
        print("No reference folder: the checks against real stocks are left out.")
    units()
    coverage.main()


if __name__ == "__main__":
    main()
