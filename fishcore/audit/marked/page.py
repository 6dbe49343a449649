"""A source as a page of its own, with every number marked by its verdict.

The page holds other people's words. It is for the auditor's own screen, and never for the site.
"""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from fishcore import bundled
from fishcore.audit.formats.layout import Span
from fishcore.audit.ledger import Claim, Exclusion, Parameter, PrintedTable
from fishcore.audit.marked.setting import SIGNS, Mark, Setter
from fishcore.audit.sources import Account, Entry
from fishcore.audit.verdicts import Audit, Result
from fishcore.errors import InputError
from fishcore.exhibits.markup import readable
from fishcore.provenance import PRIVATE

PROBLEMS = ("erratum", "unaccounted", "unresolved")


def write(audit: Audit, accounts: list[Account], folder: Path) -> list[Path]:
    """A page for each account. No file is replaced but an earlier page of this kind."""
    names = Counter[str]()
    pages: dict[Path, Account] = {}
    for account in accounts:
        names[study := account.check.study] += 1
        pages[folder / f"{study}{f'-{names[study]}' * (names[study] > 1)}.html"] = account
    for file in pages:
        if file.exists() and PRIVATE.encode() not in file.read_bytes()[:1000]:
            raise InputError.at(file, "", "is not a marked-up source, and would be lost; move it")
    if not folder.exists():
        folder.mkdir(parents=True)
        (folder / ".gitignore").write_text("# Other people's work.\n*\n", encoding="utf-8")
    font = bundled.maths_font()
    if not (folder / font.name).exists():
        (folder / font.name).write_bytes(font.read_bytes())
    for file, account in pages.items():
        file.write_text(page(audit, account), encoding="utf-8")
    return list(pages)


def page(audit: Audit, account: Account) -> str:
    results = {result.claim.id: result for result in audit.results}
    details = [_details(entry, results) for entry, _ in account.entries]
    details.append(
        {"status": "unaccounted", "Reason": "No entry of the ledger covers this number."}
    )
    marks = _marks(account, details)
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    return templates.get_template("page.html").render(
        private=PRIVATE,
        check=account.check,
        font=bundled.maths_font().name,
        signs=SIGNS,
        counts=Counter(mark.status for mark in marks),
        problems=PROBLEMS,
        body=Setter(account.text, marks).body(),
        data={
            "details": details,
            "marks": [(account.text.place((it.start, it.end)), it.entries) for it in marks],
        },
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
