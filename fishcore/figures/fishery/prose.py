"""The equation and the sentences of a fishery's page, which depend on its laws."""

from fishcore.figures.markup import Markdown, bullets, callout, escape
from fishcore.studies.chances import estimated, share
from fishcore.studies.fishery import Report, Study
from fishcore.wording import capitalised, counted, listed, number

_LOGISTIC = r"r y \left(1 - \frac{y}{K}\right)"
_GROWTH = {
    "logistic": ("logistic", _LOGISTIC),
    "schaefer": ("Schaefer's, or logistic", _LOGISTIC),
    "threshold": (
        "logistic with a survival threshold",
        r"-r y \left(1 - \frac{y}{T}\right) \left(1 - \frac{y}{K}\right)",
    ),
    "fox": ("Fox's", r"r y \ln \frac{K}{y}"),
    "pella-tomlinson": (
        "Pella and Tomlinson's",
        r"\frac{r}{p} \, y \left(1 - \left(\frac{y}{K}\right)^{p}\right)",
    ),
}
_HARVEST = {
    "none": ("There is no fishing; below, we ask what a constant effort would do.", ""),
    "constant-effort": ("A constant effort takes a fixed share of the stock.", " - E y"),
    "constant-yield": ("A quota takes a fixed catch, for as long as there are fish.", " - h"),
    "sigmoid": (
        "The catch is small from a thin stock, and nears a ceiling from a thick one.",
        r" - \frac{c y^2}{q + y^2}",
    ),
    "hockey-stick": (
        "Effort is full above a trigger stock, and falls in a line to nothing at a limit.",
        r" - E y \min\left(1, \max\left(0, \frac{y - L}{U - L}\right)\right)",
    ),
}


def answer(study: Study, report: Report) -> Markdown:
    box = callout("note", "The answer", f"{report.outcome} {report.risk}", report.advice[0])
    return Markdown(f"{escape(study.file.description or '')}\n\n{box}")


def model(study: Study) -> Markdown:
    name, growth = _GROWTH[study.file.growth.law]
    fishing, harvest = _HARVEST[study.file.harvest.law]
    return Markdown(
        f"The growth of the stock $y$ is {name}. {fishing}\n\n"
        f"$$\n\\frac{{dy}}{{dt}} = {growth}{harvest}\n$$"
    )


def advice(report: Report) -> Markdown:
    return callout("tip", "Advice", bullets(report.advice, numbered=len(report.advice) > 1))


def equilibria(study: Study) -> str:
    if not study.equilibria:
        return "There is no equilibrium: the catch exceeds growth at every stock."
    count = counted(len(study.equilibria), "equilibrium", "equilibria")
    points = (f"{study.terms.amount(p.stock)} ({p.stability})" for p in study.equilibria)
    return f"The fishery has {count}: {listed(points)}."


def fates(study: Study) -> str:
    groups: dict[str, list[str]] = {}
    for start, end in zip(study.file.starts, study.destinations, strict=True):
        fate = f"settles at {number(end)}" if end else "dies out"
        groups.setdefault(fate, []).append(number(start))
    clauses = (
        f"a stock of {listed(starts, 'or')} {study.terms.stock} {fate}"
        for fate, starts in groups.items()
    )
    return capitalised("; ".join(clauses)) + "."


def best_yield(study: Study) -> str:
    terms, stock = study.terms, float(study.growth.msy_stock)
    lead = (
        f"The largest sustainable yield is {number(study.growth(stock))} {terms.catch}, from a "
        f"stock of {terms.amount(stock)}."
    )
    if terms.lever == "quota":
        return lead
    if study.reaches_msy:
        return f"{lead} The {terms.lever} that gives it is {terms.setting(study.target_lever)}."
    return f"{lead} No effort reaches it, because the rule stops fishing at a higher stock."


def safe_lever(study: Study) -> str:
    terms, safe, tolerance = study.terms, study.safe_lever, share(study.file.risk.tolerance)
    if safe is None:
        return f"No {terms.lever} keeps the risk under {tolerance}, not even none."
    if safe.value >= study.levers[-1]:
        return f"The risk stays within {tolerance} for every {terms.lever} in the figure."
    return (
        f"The largest {terms.lever} that keeps it under {tolerance} is {estimated(safe)} "
        f"{terms.lever_unit}."
    )


def short_horizon(study: Study) -> Markdown:
    """A warning if the runs end before the stock has had time to respond."""
    needed, terms = study.settling_time / 2, study.terms
    if study.file.risk.horizon >= needed:
        return Markdown("")
    return callout(
        "warning",
        "The horizon is short for this stock",
        f"The runs last {terms.span(study.file.risk.horizon)}, but the stock takes over "
        f"{terms.span(needed)} to settle. A low risk may only mean that a collapse comes later. "
        "Set a longer horizon, or use a longer unit of time.",
    )
