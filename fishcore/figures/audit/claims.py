"""The tables of claims: the scoreboard, the errata, the unresolved, and the whole ledger."""

import pandas as pd

from fishcore.audit import Audit
from fishcore.audit.ledger import Verdict
from fishcore.audit.verdicts import Result
from fishcore.figures.audit import ranking
from fishcore.figures.exhibits import Table
from fishcore.figures.markup import Markdown, markdown
from fishcore.figures.printed import readable
from fishcore.wording import capitalised, counted


def study_link(audit: Audit, study: str, text: str = "", anchor: str = "") -> str:
    """A link to a study's page, or only its text if the user has deleted that page."""
    page, text = f"analyses/{study}.qmd", text or capitalised(study)
    if not (audit.root / page).exists():
        return text
    return Markdown(f"[{text}](/{page}{'#' if anchor else ''}{anchor})")


def scoreboard(audit: Audit) -> Table:
    rows = [
        {"Source": study_link(audit, study) if study else Markdown("**All**")}
        | {"Claims": len(audit.having(study=study))}
        | {capitalised(verdict): len(audit.having(verdict, study)) for verdict in Verdict}
        for study in (*audit.ledgers, None)
    ]
    return Table(
        name="scoreboard",
        caption="The claims of each source, by verdict.",
        rows=pd.DataFrame(rows, dtype=object),
    )


def errata(audit: Audit) -> Table:
    ranked = ranking.errata(audit)
    rows = [
        (markdown("**{rank}.** {claim}", rank=rank, claim=_compared(result)), _cause(result))
        for rank, result in enumerate(ranked, start=1)
    ]
    return Table(
        name="errata",
        caption=f"The {counted(len(ranked), 'erratum', 'errata')}, ranked.",
        rows=pd.DataFrame(rows, columns=["Claim", "Cause"], dtype=object),
        data=_records(ranked),
    )


def unresolved(audit: Audit) -> Table:
    results = audit.having(Verdict.UNRESOLVED)
    rows = [(_compared(result), result.explanation) for result in results]
    return Table(
        name="unresolved",
        caption=f"The {counted(len(results), 'unresolved claim')}, and what was tried.",
        rows=pd.DataFrame(rows, columns=["Claim", "What we found"], dtype=object),
        data=_records(results),
    )


def ledger(audit: Audit) -> Table:
    rows = [(_entry(result), _verdict(result)) for result in audit.results]
    return Table(
        name="ledger",
        caption=f"All {counted(len(rows), 'claim')}, source by source.",
        rows=pd.DataFrame(rows, columns=["Claim", "Verdict"], dtype=object),
        data=_records(list(audit.results)),
        filterable=True,
    )


def _place(result: Result) -> str:
    return f"{capitalised(result.study)}, {result.claim.where}"


def _what(result: Result) -> str:
    return result.claim.what.rstrip(".")


def _values(result: Result) -> Markdown:
    template = "“{printed}”; ours: {ours}" if result.ours.shown else "“{printed}”"
    if result.claim.holds and result.ours.shown:
        template = "“{printed}” {ours}"
    printed, ours = readable(result.claim.printed), readable(result.ours.shown)
    return markdown(template, printed=printed, ours=ours)


def _compared(result: Result) -> Markdown:
    """A claim in brief, linked to its entry."""
    template = "[{place}](#claim-" + result.claim.id + "). {what}. {values}."
    return markdown(template, place=_place(result), what=_what(result), values=_values(result))


def _entry(result: Result) -> Markdown:
    template = "[**{place}.**]{{#claim-" + result.claim.id + "}} {what}. {more}"
    more = result.explanation
    if result.verdict is Verdict.ERRATUM:
        more = markdown("**Cause.** {cause}", cause=more)
    return markdown(template, place=_place(result), what=_what(result), more=more)


def _verdict(result: Result) -> Markdown:
    verdict = capitalised(result.verdict) + (", not as recorded" if result.problem else "")
    return markdown("**{verdict}.** {values}", verdict=verdict, values=_values(result))


def _cause(result: Result) -> Markdown:
    changes = result.claim.changes
    effect = markdown("**Changes a conclusion.** {changes}", changes=changes) if changes else ""
    return markdown("{cause} {effect}", cause=result.explanation, effect=effect)


def _records(results: list[Result]) -> pd.DataFrame:
    """The download: everything about each claim, with `printed` as the source spells it."""
    return pd.DataFrame(
        {
            "id": [r.claim.id for r in results],
            "study": [r.study for r in results],
            "where": [r.claim.where for r in results],
            "what": [r.claim.what for r in results],
            "printed": [r.claim.printed for r in results],
            "computed": [r.ours.computed for r in results],
            "verdict": [r.verdict.value for r in results],
            "note": [r.explanation for r in results],
            "changes": [r.claim.changes for r in results],
            "recomputed_by": [r.claim.test for r in results],
        },
        dtype=object,
    )
