"""The sentences of the audit page that depend on its results."""

from fishcore.audit import Audit
from fishcore.audit.ledger import Verdict
from fishcore.figures.audit import ranking
from fishcore.figures.markup import Markdown, bullets, callout, markdown, paragraphs
from fishcore.wording import capitalised, counted


def answer(audit: Audit) -> Markdown:
    """The opening of the page. A failed audit comes before all else."""
    return paragraphs(_alarm(audit), callout("note", "The answer", _tally(audit), *_weight(audit)))


def _alarm(audit: Audit) -> Markdown:
    if audit.passed:
        return Markdown("")
    return callout(
        "important",
        "The audit fails",
        "The code, the published inputs or a ledger has changed since the verdicts were recorded. "
        "Until that is explained, treat this page and the studies with caution.",
        bullets(audit.problems),
    )


def _tally(audit: Audit) -> str:
    count = {verdict: len(audit.having(verdict)) for verdict in Verdict}
    return (
        f"The sources make {counted(len(audit.results), 'claim')}. We reproduce "
        f"{count[Verdict.REPRODUCED]}, and can show the cause of "
        f"{counted(count[Verdict.ERRATUM], 'erratum', 'errata')}. That leaves "
        f"{count[Verdict.UNRESOLVED]} unresolved, and "
        f"{counted(count[Verdict.EXTERNAL], 'fact')} quoted from elsewhere."
    )


def _weight(audit: Audit) -> list[str]:
    weighty = [result for result in ranking.errata(audit) if result.claim.changes]
    if not weighty:
        return ["No erratum changes a conclusion."]
    items = (
        markdown(
            "[{study}](#claim-" + result.claim.id + "): {changes}",
            study=capitalised(result.study),
            changes=result.claim.changes,
        )
        for result in weighty
    )
    lead = counted(len(weighty), "erratum changes", "errata change")
    return [f"In our judgement, {lead} a conclusion:", bullets(items)]
