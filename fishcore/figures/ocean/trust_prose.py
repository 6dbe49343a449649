"""The sentences of "How far does this hold?" whose wording depends on a result."""

from fishcore.dynamics.risk import Estimate
from fishcore.figures.markup import Markdown, bullets, markdown
from fishcore.studies.ocean import Study
from fishcore.studies.ocean.conclusions import sustainability
from fishcore.studies.ocean.hindsight import Comparison
from fishcore.studies.ocean.phrases import fate, mass, year
from fishcore.wording import capitalised, fixed, percent


def scorecard(study: Study) -> Markdown:
    """What the forecast got right and wrong."""
    seen = study.hindsight
    first, *_, last = study.observed.sustainable
    declines = seen.forecast.baseline.final < seen.forecast.start
    direction = (
        f"The model's stock {'falls' if declines else 'does not fall'} after "
        f"{study.parameters.base_year}, and {sustainability(seen)}."
    )
    collapse = f"The catch {'collapsed' if seen.capture.collapsed else 'did not collapse'}."
    marks = [
        ("the wild catch", seen.capture.right, f"{_compared(seen.capture, seen.year)} {collapse}"),
        ("aquaculture", seen.aquaculture.right, _compared(seen.aquaculture, seen.year)),
        ("the direction", declines == (last.share < first.share), direction),
    ]
    return bullets(
        markdown(
            "**{mark} about {topic}.** {text}",
            mark="Right" if right else "Wrong",
            topic=topic,
            text=text,
        )
        for topic, right, text in marks
    )


def replay(study: Study) -> str:
    path, last = study.hindsight.replay, study.observed.years[-1]
    if path.empty_year is None:
        return f"the stock {fate(path)}. The catches alone do not refute the model."
    return (
        f"the stock {fate(path)}. Yet the world landed {mass(study.observed.capture[-1])} in "
        f"{year(last)}. So the ocean is more productive than r and K allow, or was fuller, or "
        "loses less to bycatch."
    )


def accounting(study: Study) -> str:
    usual, no_bycatch, as_wild, both = (it.history.final for it in study.accountings)
    slips = as_wild - usual, no_bycatch - usual
    cancel = abs(both - usual) < 0.5 * min(map(abs, slips))
    return (
        f"Counting aquaculture as wild catch {_moves(slips[0])} the stock in "
        f"{study.parameters.base_year}, and leaving out the bycatch {_moves(slips[1])} it. Doing "
        f"both, as the source's text describes, {_moves(both - usual)} it"
        f"{': the two slips largely cancel, which hides them' if cancel else ''}."
    )


def spread(study: Study) -> str:
    found = study.spread
    median, early, none = found.quantile(0.5), found.share_before(found.base_year), found.no_crisis
    middle = (
        f"the median crisis year is {median.value:.1f} ± {median.error:.1f}"
        if none.value < 0.5
        else "the median draw has no crisis"
    )
    return (
        f"{capitalised(middle)}. In {_with_error(early)} of the draws the crisis came before "
        f"{found.base_year}, and in {_with_error(none)} there is none by {found.last_year}."
    )


def driver(study: Study) -> str:
    found = study.spread
    if found.driver is None:
        return "Here the outcome is the same in every draw, so no input drives it."
    index = found.indices.total.value.max()
    return f"The {found.driver.name} matters most, with a total index of {fixed(index, 2)}."


def _compared(it: Comparison, when: int) -> str:
    return (
        f"For {when} the model gives {mass(it.forecast[it.check])}, and the outcome was "
        f"{mass(it.observed[it.check])}. That is {_off(it.errors[it.check])}, against "
        f"{_off(it.errors[0])} in {year(it.years[0])}."
    )


def _off(error: float) -> str:
    return f"{percent(abs(error))} too {'high' if error > 0 else 'low'}"


def _moves(change: float) -> str:
    if abs(change) < 5e-4:
        return "does not change"
    return f"adds {mass(change)} to" if change > 0 else f"takes {mass(-change)} off"


def _with_error(share: Estimate) -> str:
    return f"{fixed(100 * share.value, 1)} ± {percent(share.error, 1)}"
