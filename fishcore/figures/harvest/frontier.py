"""Mean yield against the risk of collapse, for the three strategies."""

import pandas as pd

from fishcore.figures import style
from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.risk import draw_tolerance
from fishcore.studies.chances import chance, estimated, share
from fishcore.studies.harvest import Study
from fishcore.wording import capitalised, counted, number

_YIELD = "Mean yield (tonnes per year)"
_TICKS = (0, 2, 5, 10, 20, 50, 100)


def frontier(study: Study) -> Plot:
    settings = study.parameters.risk
    figure, axes = style.canvas(_YIELD, "Risk of collapse (%)", 4.2)
    rows = []
    for strategy, marks in zip(study.frontiers, ("o-", "s--", "^-."), strict=True):
        sweep = pd.DataFrame(
            {
                "Strategy": strategy.name,
                "Setting": choice.setting,
                "Unit": strategy.unit,
                _YIELD: choice.mean_yield.value,
                "Standard error of yield": choice.mean_yield.error,
                "Risk": choice.risk.value,
                "Standard error of risk": choice.risk.error,
            }
            for choice in strategy.choices
        )
        label = capitalised(strategy.name)
        axes.plot(sweep[_YIELD], 100 * sweep["Risk"], marks, fillstyle="none", label=label)
        rows.append(sweep)
    draw_tolerance(axes, settings.tolerance)
    axes.set_yscale("asinh", linear_width=4)
    axes.set_yticks(_TICKS, map(str, _TICKS))
    axes.minorticks_off()
    axes.set_ylim(-0.5, 110)
    axes.margins(x=0.03)
    style.legend(figure, columns=2)
    return Plot(
        name="frontier",
        caption="Each strategy from no fishing to twice its textbook setting, over "
        f"{counted(settings.horizon, 'year')}. Low and to the right is better. The scale is "
        "stretched at low risks, and standard errors are in the data. Our addition.",
        alt=f"Three curves of risk against mean yield. {study.findings.verdict}",
        figure=figure,
        data=pd.concat(rows),
    )


def best_settings(study: Study) -> Table:
    rows = [
        {
            "Strategy": capitalised(strategy.name),
            "Aim": aim,
            "Setting": f"{number(choice.setting)} {strategy.unit}",
            _YIELD: estimated(choice.mean_yield),
            "Risk": chance(choice.risk),
        }
        for strategy in study.frontiers
        for aim, choice in (("Textbook", strategy.textbook), ("Best safe", strategy.best))
        if choice
    ]
    return Table(
        name="settings",
        caption="Each strategy at its textbook setting, and at the best setting tried with a risk "
        f"of at most {share(study.parameters.risk.tolerance)}, ± one standard error. Our "
        "addition.",
        rows=pd.DataFrame(rows),
    )
