"""The record on real stocks, and the fit of all that fishcore learns from them.

Every score is cross-validated: a stock's priors were learnt without its species, and its
calibration without the tenth of the species that it is among. With `--write`, the coefficients
fitted to all the stocks replace those that fishcore ships.
"""

import json
import re
import sys
from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np
from scipy import optimize, stats

from benchmarks import reference
from benchmarks.real_stocks import AS_IS, Trial, learn_priors, stocks, trials
from benchmarks.report import row
from fishcore.assessment.calibration import (
    FEATURES,
    FREEDOM,
    QUANTITIES,
    SAME_WIDTH,
    Calibrated,
    Calibration,
    Correction,
)
from fishcore.assessment.checks import unmet
from fishcore.assessment.learnt import FILE, LEVELS, Learnt, Record, Score, learnt
from fishcore.assessment.next_catch import next_catch, recent_catch
from fishcore.assessment.production import POOLED
from fishcore.models.arrays import Array

CREDIT = (
    "Fitted by benchmarks/calibration.py to the RAM Legacy Stock Assessment Database (Ricard and "
    "others, 2012), to 2017, as extracted by Ovando and others."
)

VARIANTS = {
    POOLED: (AS_IS, "degraded", "degraded, short", "degraded, known start"),
    "state-space": (AS_IS, "degraded"),
    "observation": (AS_IS, "degraded"),
    "catch-only": (AS_IS, "short"),
}
"""For each kind of fit, the forms of each stock's data that it is learnt from."""

TARGETS = {"B_over_Bmsy": 0.34, "F_over_Fmsy": 0.50}
"""For the median absolute log error."""

_FOLDS = 10
_LASSO = 5.0
_FEATURES_USED = {"B_over_Bmsy": 2, "F_over_Fmsy": len(FEATURES), "MSY": 2}
"""Beyond the model's own two ratios, the features helped only F/Fmsy."""

_LEAST_HALF_DOUBT = 0.15
"""No fit to a real stock is very sure, so the data cannot say how far to trust one that is."""


def official(fits: Sequence[Trial], name: str) -> Array:
    return np.array([each.stock.official[name] for each in fits])


def learn(fits: Sequence[Trial]) -> Calibration:
    features = np.array([each.evidence.features for each in fits])
    lowest, highest = np.quantile(features, [0.01, 0.99], axis=0).round(3)
    features = np.clip(features, lowest, highest)
    length = np.array([each.evidence.index_length for each in fits])
    copies = len(fits) / len({each.stock.series.name for each in fits})
    corrections, left = {}, []
    for column, name in enumerate(QUANTITIES):
        errors = np.log(official(fits, name) / [each.evidence.values[column] for each in fits])
        log_sds = np.array([each.evidence.log_sds[column] for each in fits])
        known = np.isfinite(errors)
        data = (it[known] for it in (errors, features, log_sds, length))
        corrections[name] = fit_correction(*data, copies, _FEATURES_USED[name])
        shift, scale = corrections[name].shift_and_scale(features, log_sds, length)
        left.append((errors - shift) / scale)
    whole = np.array(left)[:, np.isfinite(left).all(axis=0)]
    tau = [[stats.kendalltau(one, other).statistic for one in whole] for other in whole]
    correlation = np.sin(np.pi / 2 * np.array(tau)).round(3)  # True of any elliptical distribution.
    return Calibration(corrections, tuple(map(tuple, correlation)), tuple(lowest), tuple(highest))


def fit_correction(
    errors: Array, features: Array, log_sds: Array, length: Array, copies: float, used: int
) -> Correction:
    """By maximum likelihood, with a lasso on every slope but those of the model's own two ratios.

    The first `used` features get a slope. A stock counts once, however many `copies` it has.
    """
    centre, spread = features.mean(axis=0), features.std(axis=0)

    def correction(point: Array) -> Correction:
        slopes = point[5:] / spread
        return Correction(point[4] - centre @ slopes, tuple(slopes), *point[:4])

    def cost(point: Array) -> float:
        shift, scale = correction(point).shift_and_scale(features, log_sds, length)
        misfit = (FREEDOM + 1) / 2 * np.log1p(((errors - shift) / scale) ** 2 / FREEDOM)
        return np.sum(misfit + np.log(scale)) / copies + _LASSO * np.hypot(point[7:], 0.003).sum()

    bounds = [(_LEAST_HALF_DOUBT, 1), (0.1, 2), (SAME_WIDTH, 3), (0, 1)]
    bounds += [(None, None)] * (1 + used) + [(0, 0)] * (len(FEATURES) - used)
    start = np.r_[0.2, 0.4, 1.0, 0.0, np.zeros(1 + len(FEATURES))]
    best = correction(optimize.minimize(cost, start, bounds=bounds).x)
    return Correction(**{key: np.round(it, 3).tolist() for key, it in asdict(best).items()})


def cross_validated(kind: str) -> dict[str, list[Calibrated]]:
    """The calibrated answers to `trials(kind, variant)`, for each variant."""
    species = sorted({stock.species for stock in stocks()})
    fold = {name: place % _FOLDS for place, name in enumerate(species)}
    every = [each for variant in VARIANTS[kind] for each in trials(kind, variant)]
    without = [learn([it for it in every if fold[it.stock.species] != n]) for n in range(_FOLDS)]
    return {
        variant: [without[fold[it.stock.species]](it.evidence) for it in trials(kind, variant)]
        for variant in VARIANTS[kind]
    }


def score(fits: Sequence[Trial], name: str, answers: Sequence[Calibrated] | None = None) -> Score:
    """Of the calibrated `answers`, or else of the model's own."""
    truth = official(fits, name)
    if answers is None:
        column = QUANTITIES.index(name)
        rows = [(it.evidence.values[column], it.rank[name], it.below_one[name]) for it in fits]
    else:
        found = zip((each.estimates[name] for each in answers), truth, strict=True)
        rows = [(each.value, each.below(value), each.below(1)) for each, value in found]
    known = np.isfinite(truth)
    (value, rank, below_one), truth = np.array(rows)[known].T, truth[known]
    return Score(
        error=float(np.median(np.abs(np.log(value / truth)))),
        coverage=tuple(float(np.mean(np.abs(rank - 0.5) <= level / 2)) for level in LEVELS),
        brier=float(np.mean((below_one - (truth < 1)) ** 2)),
    )


def show(label: str, fits: Sequence[Trial], answers: Sequence[Calibrated] | None) -> None:
    for name in QUANTITIES:
        found = score(fits, name, answers)
        held = " ".join(f"{share:.0%}" for share in found.coverage)
        brier = f"; {found.brier:.3f}" * (name in TARGETS)
        row(f"{label}: {name}", f"{found.error:.3f}; {held}{brier}")


def targets(fits: Sequence[Trial], answers: Sequence[Calibrated]) -> None:
    for name, target in TARGETS.items():
        found = score(fits, name, answers)
        error, held, brier = found.error, found.coverage[-1], found.brier
        row(f"{name}: median absolute log error", f"{error:.3f}", f"{target}", error <= target)
        row(f"{name}: 95% intervals that hold", f"{held:.1%}", "90% to 98%", 0.9 <= held <= 0.98)
        row(f"{name}: Brier score", f"{brier:.3f}", "0.19", brier <= 0.19)
        spans = [each.estimates[name].upper / each.estimates[name].lower for each in answers]
        row(f"{name}: median factor spanned by a 95% interval", f"{np.median(spans):.0f}")


def advice(kind: str, answers: Sequence[Calibrated]) -> None:
    """The targets are for the default fit to a stock with an index."""
    fits = trials(kind, AS_IS)
    advised = [
        next_catch(replace(each.standing, calibrated=answer))
        for each, answer in zip(fits, answers, strict=True)
    ]
    catch = np.array([each.value for each in advised], dtype=float)
    over_msy = catch / official(fits, "MSY")
    over_msy = over_msy[np.isfinite(over_msy)]
    healthy = (official(fits, "B_over_Bmsy") >= 1) & (official(fits, "F_over_Fmsy") <= 1)
    depleted = official(fits, "B_over_Bmsy") < 0.5
    rise = catch / [recent_catch(each.stock.series) for each in fits]
    given, above, far = np.mean(catch >= 0), np.mean(over_msy > 1), np.mean(over_msy > 1.5)
    kept = np.nanmedian(rise[healthy])
    for label, measured, target, met in (
        ("stocks with a next_catch", f"{given:.0%}", "80%", given >= 0.8),
        ("those above the official MSY", f"{above:.1%}", "20%", above <= 0.2),
        ("those above it by half", f"{far:.1%}", "5%", far <= 0.05),
        ("healthy stocks: median over recent catch", f"{kept:.2f}", "1", kept >= 1),
    ):
        row(f"{kind}: {label}", measured, *((target, met) if kind == POOLED else ()))
    row(f"{kind}: stocks under half of Bmsy: the same", f"{np.nanmedian(rise[depleted]):.2f}")
    closed = f"{np.sum(catch == 0)}; {np.sum(catch[~depleted] == 0)}"
    row(f"{kind}: closures; those of stocks over half of Bmsy", closed)
    passed = np.mean([not unmet(each.standing.checks) for each in fits])
    row(f"{kind}: fits that pass their checks", f"{passed:.0%}")


def against_a_guess(answers: Sequence[Calibrated]) -> None:
    fits = trials("catch-only", AS_IS)
    for name in TARGETS:
        ours, guess = (
            score(fits, name, answers).error,
            np.nanmedian(abs(np.log(official(fits, name)))),
        )
        row(f"catch-only: {name} against guessing 1", f"{ours:.3f}", f"{guess:.3f}", ours <= guess)


def record(kind: str) -> Record:
    """Prints the scores of one kind of fit, and returns those that fishcore ships."""
    fits, answers = trials(kind, AS_IS), cross_validated(kind)
    show(f"{kind}, the model's own", fits, None)
    for variant, found in answers.items():
        show(f"{kind}, calibrated, {variant}", trials(kind, variant), found)
    if kind == POOLED:
        show("pooled, the model's own, degraded", trials(kind, "degraded"), None)
        real = [pair for pair in zip(fits, answers[AS_IS], strict=True) if pair[0].stock.real_index]
        show(f"pooled, calibrated, {len(real)} real indices", *zip(*real, strict=True))
        targets(fits, answers[AS_IS])
    if kind == "catch-only":
        against_a_guess(answers[AS_IS])
    if fits[0].standing:
        advice(kind, answers[AS_IS])
    own = {name: score(fits, name) for name in TARGETS}
    return Record(len(fits), own, {name: score(fits, name, answers[AS_IS]) for name in TARGETS})


def largest_gap(refitted: Learnt) -> float:
    """On the log scale, between what the shipped and the refitted calibrations make of any fit."""
    gaps = []
    for kind, calibration in refitted.calibrations.items():
        for each in trials(kind, AS_IS):
            pair = (
                it(each.evidence).estimates for it in (calibration, learnt().calibrations[kind])
            )
            ends = [[(it[name].value, it[name].upper) for name in QUANTITIES] for it in pair]
            gaps.append(np.abs(np.log(np.divide(*ends))).max())
    return float(max(gaps))


def main() -> None:
    if not reference.FOLDER.is_dir():
        print("No reference folder: the record on real stocks is left out.")
        return
    print("Median absolute log error; coverage of 50%, 80% and 95% intervals; Brier score.")
    records = {kind: record(kind) for kind in VARIANTS}
    calibrations = {
        kind: learn([each for variant in variants for each in trials(kind, variant)])
        for kind, variants in VARIANTS.items()
    }
    refitted = Learnt(CREDIT, learn_priors(stocks()), calibrations, records)
    if "--write" in sys.argv:
        rounded = json.loads(
            json.dumps(asdict(refitted)), parse_float=lambda it: round(float(it), 4)
        )
        FILE.write_text(_compact(json.dumps(rounded, indent=2)) + "\n", encoding="utf-8")
        learnt.cache_clear()
    gap = largest_gap(refitted)
    row("shipped calibrations against a refit: largest change", f"{gap:.3f}", "0.05", gap < 0.05)


def _compact(text: str) -> str:
    """JSON with each list of numbers on one line."""
    return re.sub(r"\[[^\[\]{}]*\]", lambda found: json.dumps(json.loads(found[0])), text)


if __name__ == "__main__":
    main()
