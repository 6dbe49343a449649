"""The marks of an audited source: a verdict for each number and statement."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from fishcore.audit.formats.layout import Span
from fishcore.audit.ledger import Claim, Exclusion, Parameter, PrintedTable
from fishcore.audit.marked.page import Marked
from fishcore.audit.marked.setting import SIGNS, Mark
from fishcore.audit.sources import Account, Entry
from fishcore.audit.verdicts import Audit, Result
from fishcore.exhibits.markup import readable

_STATUSES = ("erratum", "unaccounted", "unresolved", "reproduced", "external", "input", "excluded")


def pages(audit: Audit, accounts: list[Account]) -> dict[str, Marked]:
    """A page for each account, named for its study."""
    results = {result.claim.id: result for result in audit.results}
    names, found = Counter[str](), {}
    for account in accounts:
        names[study := account.check.study] += 1
        found[study + f"-{names[study]}" * (names[study] > 1)] = _marked(account, results)
    return found


def _marked(account: Account, results: Mapping[str, Result]) -> Marked:
    check = account.check
    details = [_details(entry, results) for entry, _ in account.entries]
    details.append(
        {"status": "unaccounted", "Reason": "No entry of the ledger covers this number."}
    )
    marks = _marks(account, details)
    drafts = {n for n, (entry, _) in enumerate(account.entries) if getattr(entry, "draft", False)}
    turns = {"erratum": 0, "unresolved": 0, "unaccounted": 1}
    return Marked(
        account.text,
        f"The source of the study “{check.study}”. The ledger checks {check.checked:,} of its "
        f"{check.numbers:,} numbers. This is other people's work: keep the page to yourself.",
        _STATUSES,
        details,
        marks,
        [1 if drafts.issuperset(it.entries) else turns.get(it.status) for it in marks],
        check.notes + check.not_found,
    )


def _details(entry: Entry, results: Mapping[str, Result]) -> dict[str, Any]:
    """What choosing a number shows, by the headings under which it is shown."""
    match entry:
        case Claim():
            result = results[entry.id]
            return {
                "status": str(result.verdict),
                "Claim": f"{entry.what.rstrip('.')} ({entry.id})",
                "Printed": readable(entry.printed),
                "Ours": result.ours.shown,
                "Reason": result.explanation or ("The two agree." if result.ours.agrees else ""),
                "Expression": None if entry.draft else entry.test,
            }
        case Parameter():
            return {
                "status": "input",
                "Printed": readable(entry.printed),
                "Reason": entry.what or "An input, which the study must take exactly as printed.",
                "Expression": entry.value,
            }
        case PrintedTable():
            if entry.draft:
                return {
                    "status": "unresolved",
                    "Reason": "A draft, which nobody has completed yet.",
                }
            return {"status": "input", "Reason": entry.what, "Expression": entry.rows}
        case Exclusion():
            return {"status": "excluded", "Reason": entry.reason}


def _marks(account: Account, details: list[dict[str, Any]]) -> list[Mark]:
    """One for each number, and one for each statement or formula that has no number in it."""
    text = account.text
    owners: dict[Span, list[int]] = {span: [len(details) - 1] for span in account.left}
    for position, (entry, spans) in enumerate(account.entries):
        for span in spans:
            for marked in text.numbers_in([span]) or [span] * isinstance(entry, Claim):
                owners.setdefault(marked, []).append(position)

    def rank(position: int) -> int:
        return list(SIGNS).index(details[position]["status"])

    marks: list[Mark] = []
    for (start, end), entries in sorted(owners.items()):
        if marks and start < marks[-1].end:  # Two statements that share some words.
            last = marks.pop()
            start, end, entries = last.start, max(end, last.end), [*last.entries, *entries]
        ranked = tuple(sorted(set(entries), key=rank))
        marks.append(Mark(start, end, details[ranked[0]]["status"], ranked))
    return marks
