"""The tables of a stock's report, and of the summary of many stocks."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from fishcore.assessment.batch import Summary
from fishcore.assessment.calibration import QUANTITIES
from fishcore.assessment.diagnostics import Residuals
from fishcore.assessment.numerics.convergence import Convergence
from fishcore.assessment.production import MEANINGS
from fishcore.assessment.projection import COLLAPSE, LIMIT
from fishcore.assessment.report.terms import (
    advised,
    interval,
    mass_unit,
    ranged,
    symbol,
    unit_of,
    verdict,
)
from fishcore.assessment.results import Assessment
from fishcore.assessment.retrospective import Hindcast
from fishcore.assessment.review import Review
from fishcore.exhibits.exhibit import Table
from fishcore.formatting import capitalised, chance, counted, fixed, number, percent, with_interval
from fishcore.inputs.series import Series
from fishcore.models.arrays import Array

_MOST_LISTED = 4
_RESULTS = {True: "passes", False: "fails", None: "too few to test"}

_STORED = ("r", "K", "MSY", "Bmsy", "Fmsy", "B_over_Bmsy", "F_over_Fmsy")


def years(series: Series) -> Table:
    data = series_frame(series)
    shown = data.select_dtypes("number").iloc[:, : 2 + _MOST_LISTED].copy()
    for position in range(1, shown.shape[1]):
        texts = [number(v, 6) if np.isfinite(v) else "" for v in shown.iloc[:, position]]
        shown.isetitem(position, np.array(texts, dtype=object))
    caption = "The data as read."
    if series.filled_years:
        filled = np.isin(series.years, series.filled_years)
        shown.isetitem(1, shown.iloc[:, 1].to_numpy() + np.where(filled, " (filled in)", ""))
    if series.indices:
        caption += " A dash is a year with no observation."
    if data.shape[1] - bool(series.filled_years) > shown.shape[1]:
        caption += " The download has the further columns."
    return Table(name="data", caption=caption, rows=shown, data=data)


def series_frame(series: Series) -> pd.DataFrame:
    columns = [
        pd.Series(series.years, name="Year"),
        pd.Series(series.catch, name=f"Catch ({series.unit})" if series.unit else "Catch"),
        *(pd.Series(index.values, name=index.name) for index in series.indices),
        *(
            pd.Series(index.log_errors, name=f"Log SE of {index.name}")
            for index in series.indices
            if index.log_errors is not None
        ),
        *(
            pd.Series(index.timing, name=f"Time of year of {index.name}").where(index.values > 0)
            for index in series.indices
            if index.timing is not None
        ),
    ]
    if series.filled_years:
        columns.append(
            pd.Series(np.isin(series.years, series.filled_years), name="Catch filled in")
        )
    return pd.concat(columns, axis=1)


def catchabilities(fit: Assessment) -> Table:
    rows = [
        {
            "Index": each.index.name,
            "Values": int(np.isfinite(each.index.values).sum()),
            "Catchability q": number(each.catchability.value),
            "95% interval": interval(each.catchability),
            "Log error": number(each.error.value, 2),
        }
        for each in fit.indices
    ]
    caption = (
        "Catchability is the index per unit of biomass. The log error is the estimated standard "
        "deviation of ln(index), beyond any error that the file states."
    )
    if fit.nll is not None:
        caption += f" The least negative log-likelihood is {fixed(fit.nll, 3)}."
    return Table(name="indices", caption=caption, rows=pd.DataFrame(rows))


def diagnostics(found: Convergence) -> Table:
    rows = [
        (symbol(name), fixed(r_hat, 3), fixed(found.effective[name]))
        for name, r_hat in found.r_hat.items()
    ]
    return Table(
        name="convergence",
        caption="Rank-normalised split R-hat, and the effective number of draws.",
        rows=pd.DataFrame(rows, columns=["Quantity", "R-hat", "Effective draws"]),
    )


def stated(fit: Assessment) -> Table:
    rows = [(capitalised(p.meaning), p.description, p.source) for p in fit.priors]
    frame = pd.DataFrame(rows, columns=["Quantity", "Prior", "From"])
    return Table(
        name="priors",
        caption="The priors. Each can be set in a TOML file beside the data.",
        rows=frame,
        data=frame.assign(Key=[prior.key for prior in fit.priors]),
    )


def narrowing(fit: Assessment) -> Table:
    rows = [
        (symbol(name), _spread(draws), _spread(fit.draws[name]), percent(fit.assumed[name]))
        for name, draws in fit.prior_draws.items()
    ]
    return Table(
        name="assumed",
        caption="Medians and 95% intervals before and after the data. The last column compares "
        "their widths on a log scale: at 100% the data added no precision.",
        rows=pd.DataFrame(rows, columns=["Quantity", "Prior", "Posterior", "Width left"]),
    )


def _spread(draws: Array) -> str:
    return with_interval(*np.quantile(draws, [0.5, 0.025, 0.975]))


def estimates(fit: Assessment, known: dict[str, float]) -> Table:
    rows, data = [], []
    for name, found in fit.estimates.items():
        unit = unit_of(name, fit.series)
        rows.append(
            {
                "Quantity": symbol(name),
                "Meaning": capitalised(MEANINGS[name]) + (f" ({unit})" if unit else ""),
                "Estimate": number(found.value),
                "95% interval": interval(found),
            }
            | ({"True": number(known[name]) if name in known else ""} if known else {})
        )
        data.append({"quantity": name, "unit": unit} | vars(found) | {"true": known.get(name)})
    doubt = " This fit warns, so they cannot be relied on." if fit.status_warnings else ""
    return Table(
        name="estimates",
        caption=f"The model's own estimates. The last catch year is {fit.series.years[-1]}.{doubt}",
        rows=pd.DataFrame(rows),
        data=pd.DataFrame(data).dropna(axis=1, how="all"),
    )


def runs(every: Sequence[Residuals]) -> Table:
    rows = [
        {
            "Index": each.name,
            "Residuals": len(each.values),
            "Root mean square": fixed(each.rmse, 3),
            "Runs": each.runs,
            "p": "" if each.p_value is None else number(each.p_value, 2),
            "Result": _RESULTS[each.random],
        }
        for each in every
    ]
    caption = "The runs test. Here p is the chance of so few runs in a random order."
    return Table(name="runs", caption=caption, rows=pd.DataFrame(rows))


def peels(review: Review) -> Table:
    full, rows = review.assessment.b_over_bmsy.value, []
    for peel in review.retrospective.peels:
        last = peel.last_year - int(review.assessment.series.years[0])
        own = peel.assessment.b_over_bmsy.value[last] if peel.assessment else np.nan
        result = f"Failed. {peel.problem}" if peel.problem else "Sound"
        rows.append((peel.last_year, own, full[last], result))
    return Table(
        name="peels",
        caption="B/Bmsy in each peel's last year, by the peel and by the full fit.",
        rows=pd.DataFrame(rows, columns=["Data to", "Peel", "Full fit", "Result"]),
    )


def skill(every: Sequence[Hindcast]) -> Table:
    rows = [(e.name, len(e.years), "" if e.mase is None else fixed(e.mase, 2)) for e in every]
    forecasts = [
        pd.DataFrame({"index": e.name, "year": e.years, "observed": e.observed}).assign(
            forecast=e.predicted, naive=e.naive
        )
        for e in every
    ]
    return Table(
        name="hindcast",
        caption="Hindcast skill. It rests on few forecasts, so it is a rough guide.",
        rows=pd.DataFrame(rows, columns=["Index", "Forecasts", "MASE"]),
        data=pd.concat(forecasts),
    )


def risks(review: Review) -> Table:
    every = review.projections
    last, unit = every[0].years[-1], mass_unit(review.assessment.series)
    rows, data = [], []
    for each in every:
        found = {
            "Ends below Bmsy": each.below_bmsy,
            f"Below {percent(LIMIT)} of Bmsy": each.below_limit,
            "Collapses": each.collapse,
        }
        rows.append(
            {
                "Policy": each.label + (f" ({number(each.quota)})" if each.quota else ""),
                "Mean catch": number(each.mean_catch),
                f"B/Bmsy in {last}": fixed(each.b_over_bmsy.value[-1], 2),
            }
            | {name: chance(risk.probability) for name, risk in found.items()}
        )
        data.append(
            {"policy": each.label, f"quota ({unit})": each.quota, "mean catch": each.mean_catch}
            | {name: risk.probability for name, risk in found.items()}
            | {f"{name}, standard error": risk.standard_error for name, risk in found.items()}
        )
    error = max(r.standard_error for e in every for r in (e.below_bmsy, e.below_limit, e.collapse))
    return Table(
        name="risks",
        caption=f"The risk of each policy, with catches in {unit} a year. The last two risks are "
        f"for any year after {every[0].years[0]}, and a stock collapses below {percent(COLLAPSE)} "
        f"of K. A risk's Monte Carlo standard error is at most {fixed(100 * error, 1)} points.",
        rows=pd.DataFrame(rows),
        data=pd.DataFrame(data),
    )


def checks(review: Review) -> Table:
    rows = [
        (capitalised(it.name) + " (for information)" * (not it.required), it.result, it.finding)
        for it in review.checks
    ]
    return Table(
        name="checks",
        caption="The checks. The fit sets the catch only if it passes them, and a check that could "
        "not be run is not a pass.",
        rows=pd.DataFrame(rows, columns=["Check", "Result", "Finding"]),
    )


def stocks(summaries: Sequence[Summary]) -> Table:
    rows = [
        {"Stock": s.stock, "Fit": verdict(s)}
        | {symbol(name): ranged(s.answers.get(name)) for name in ("B_over_Bmsy", "F_over_Fmsy")}
        | {"MSY": number(s.answers["MSY"].value) if s.answers else ""}
        | {"Next catch": advised(s), "By rule": (s.advice and s.advice.rule) or ""}
        for s in summaries
    ]
    return Table(
        name="stocks",
        caption="Each stock in its last catch year, calibrated against real stocks, with 95% "
        "intervals in brackets. MSY and the next catch are in the unit of the stock's own catch.",
        rows=pd.DataFrame(rows),
        data=every_number(summaries),
        filterable=True,
    )


def remarks(summaries: Sequence[Summary]) -> Table:
    """Each remark once, with the stocks that it is made of. Failures come first."""
    stocks: dict[tuple[str, str], list[str]] = {}
    for summary in summaries:
        kind = "Failure" if summary.status == "failed" else "Warning"
        for key in (*((kind, w) for w in summary.warnings), *(("Note", n) for n in summary.notes)):
            stocks.setdefault(key, []).append(summary.stock)
    order = sorted(stocks, key=lambda key: ("Failure", "Warning", "Note").index(key[0]))
    columns = ["Stocks", "Kind", "Remark"]
    return Table(
        name="remarks",
        caption="Why stocks failed or warned, and the choices made in reading them. The download "
        "names every stock.",
        rows=pd.DataFrame([(_named(stocks[key]), *key) for key in order], columns=columns),
        data=pd.DataFrame([(name, *key) for key in order for name in stocks[key]], columns=columns),
        filterable=True,
    )


def _named(stocks: list[str]) -> str:
    return ", ".join(stocks) if len(stocks) <= 3 else counted(len(stocks), "stock")


def every_number(summaries: Sequence[Summary]) -> pd.DataFrame:
    rows = []
    for summary in summaries:
        row = {
            key: summary.record.get(key)
            for key in ("stock", "status", "method", "model", "unit", "last_year")
        }
        for name in _STORED:
            found = summary.estimates.get(name)
            row[name] = found and found.value
            row |= {f"{name}_{end}": getattr(found, end, None) for end in ("lower", "upper")}
        rows.append(row | {"warnings": " ".join(summary.warnings)} | _calibrated(summary))
    return pd.DataFrame(rows)


def _calibrated(summary: Summary) -> dict[str, object]:
    """The same columns whether or not the stock has an answer."""
    found, row = summary.calibrated, dict[str, object]()
    for name, end in product(QUANTITIES, ("value", "lower", "upper")):
        column = f"calibrated_{name}_{end}".removesuffix("_value")
        row[column] = getattr(found.estimates[name], end) if found else None
    row |= {key: getattr(found, key, None) for key in ("overfished", "overfishing")}
    return row | {key: getattr(summary.advice, key, None) for key in ("next_catch", "basis")}
