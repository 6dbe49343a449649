"""The exhibits of "How far does this hold?"."""

import pandas as pd

from fishcore.figures import style
from fishcore.figures.chinook.steady import EFFORT
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.risk import draw_risk, draw_tolerance
from fishcore.studies.chances import chance, estimated
from fishcore.studies.chinook import Study, counts
from fishcore.studies.chinook.stress import as_multiplier, with_recorded_extremes
from fishcore.wording import counted, number


def risk_curve(study: Study) -> Plot:
    risk, stock = study.risk, study.salmon
    curves = (
        ("Noise and error", risk, style.BLUE, "-"),
        ("Noise alone", risk.without("parameter_error"), style.VERMILION, "--"),
        ("Parameter error alone", risk.without("noise"), style.PURPLE, "-."),
    )
    figure, axes = style.canvas(EFFORT, "Risk of collapse (%)", 3.8)
    data = {EFFORT: risk.efforts}
    for label, curve, colour, dashes in curves:
        estimate = curve.by_effort.risk
        draw_risk(axes, risk.efforts, estimate, label, colour, dashes)
        data |= {f"{label}: risk": estimate.value, f"{label}: standard error": estimate.error}
    draw_tolerance(axes, risk.settings.tolerance)
    best = f"Best effort, {number(stock.msy_effort)}"
    axes.axvline(stock.msy_effort, color=style.GREEN, linestyle=":", label=best)
    axes.set_ylim(bottom=0)
    style.legend(figure)
    return Plot(
        name="risk",
        caption=f"The risk of falling below the natural threshold within "
        f"{counted(risk.settings.horizon, 'year')}, at each constant effort up to the fold. Bands "
        "are two standard errors. Our addition.",
        alt=f"Risk against effort: {chance(risk.by_effort.risk[0])} with no fishing, "
        f"{chance(risk.at_msy.risk)} at the best effort, and {chance(risk.by_effort.risk[-1])} at "
        "the fold.",
        figure=figure,
        data=pd.DataFrame(data),
    )


def outlooks(study: Study) -> Table:
    risk, best = study.risk, number(study.salmon.msy_effort)
    policies = [
        ("Best effort, held constant", best, risk.at_msy),
        ("Best effort, with census and closure", f"{best} or 0", risk.under_rules),
    ]
    if risk.safe_effort and risk.at_safe_effort:
        safe = estimated(risk.safe_effort)
        policies.append(("Largest safe constant effort", safe, risk.at_safe_effort))
    rows = [
        {
            "Policy": policy,
            EFFORT: effort,
            "Risk of collapse": chance(outlook.risk),
            "Mean catch (fish per year)": estimated(outlook.mean_yield),
        }
        for policy, effort, outlook in policies
    ]
    caption = "Policies under the same noise and errors, ± one standard error. Our addition."
    return Table(name="outlooks", caption=caption, rows=pd.DataFrame(rows))


def readings(study: Study) -> Table:
    stocks = {
        "As entered": study.salmon,
        "Growth rate as a yearly multiplier": as_multiplier(study.salmon),
        "Lowest and highest counts on record": with_recorded_extremes(study.salmon),
    }
    rows = [
        {
            "Reading": reading,
            "r (per year)": number(stock.law.rate),
            "T (fish)": number(stock.law.threshold),
            "K (fish)": number(stock.law.carrying_capacity),
            "Best effort (per year)": number(stock.msy_effort),
            "Yield (fish per year)": number(stock.msy),
        }
        for reading, stock in stocks.items()
        if stock
    ]
    caption = "The advice under other readings of the same data. Our addition."
    return Table(name="readings", caption=caption, rows=pd.DataFrame(rows))


def recorded_counts() -> Table:
    remarks = {
        counts.HIGHEST: "The highest on record",
        counts.LOWEST: "The lowest on record",
        counts.AFTER_LOWEST: "The year after the lowest",
        counts.TAKEN_AS_THRESHOLD: "The source's threshold",
        counts.TAKEN_AS_CAPACITY: "The source's carrying capacity",
    }
    rows = [
        {"Year": count.year, "Spawners": number(count.spawners), "Remark": remark}
        for count, remark in remarks.items()
    ]
    caption = "Five of NOAA's counts of spawners in the Lower Skagit River. Our addition."
    return Table(name="counts", caption=caption, rows=pd.DataFrame(rows))
