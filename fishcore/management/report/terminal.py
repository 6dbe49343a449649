"""An evaluation for the terminal, and as JSON."""

import json
from collections.abc import Iterator

from fishcore.assessment.report.terminal import aligned, wrapped
from fishcore.formatting import fixed, number, percent, printable
from fishcore.management import advice
from fishcore.management.advice import Findings, risk
from fishcore.management.evaluation import Evaluation, Trial


def as_json(findings: Findings) -> str:
    return json.dumps(findings.as_dict(), indent=2, allow_nan=False) + "\n"


def as_text(findings: Findings) -> str:
    found, case = findings.evaluation, findings.evaluation.case
    blocks = [
        wrapped(f"Stock: {case.name}"),
        "\n".join(wrapped(sentence, "- ") for sentence in findings.sentences),
        *map(wrapped, advice.unusable(found)),
        wrapped(f"{advice.meaning_of_safe(case)} Yield is a share of MSY."),
        aligned([["standard setting", *_HEADINGS], *(_row(it.standard) for it in found.results)]),
        aligned(list(_tuned(found))),
        aligned(list(_stressed(found))),
        wrapped(" ".join([advice.assumptions(case), *case.notes, advice.fallbacks(found)])),
    ]
    return "\n\n".join(blocks) + "\n"


_HEADINGS = ("next catch", "risk 3", "Kobe green", "yield", "variation", "years closed")


def _row(found: Trial) -> list[str]:
    scores = found.scores
    return [
        printable(found.rule.name),
        "-" if found.next_catch is None else number(found.next_catch),
        risk(scores.risk3),
        *map(percent, (scores.kobe_green, scores.relative_yield, scores.catch_variation)),
        fixed(scores.years_closed, 1),
    ]


def _tuned(found: Evaluation) -> Iterator[list[str]]:
    yield ["tuned", "setting", "next catch", "risk 3", "yield", "safe"]
    for result in found.results:
        name, catch, *_ = _row(best := result.best)
        numbers = [catch, advice.risk_and_error(best.scores), advice.yield_and_error(best)]
        if result.tuned:
            yield [name, best.rule.setting, *numbers, "yes" if best.safe else "no"]
        else:
            yield [name, "none is safe", "-", "-", "-", "no"]


def _stressed(found: Evaluation) -> Iterator[list[str]]:
    yield ["risk 3 under stress", *(stress.label.lower() for stress in found.unfished.stressed)]
    for result in (*found.results, found.unfished):
        risks = (risk(it.scores.risk3).replace("under ", "<") for it in result.stressed.values())
        yield [printable(result.name), *risks]
