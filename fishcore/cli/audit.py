"""`fishcore audit`: the ledgers' verdicts, and the check against the sources' texts."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from fishcore import catalogue
from fishcore.errors import InputError
from fishcore.formatting import counted, offered, quoted
from fishcore.publish.project import find_root, template_root

if TYPE_CHECKING:
    from fishcore.audit.ledger import Verdict
    from fishcore.audit.slips import Slip
    from fishcore.audit.sources import Check
    from fishcore.audit.verdicts import Audit, Result


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print every claim as JSON")
    parser.add_argument(
        "--sources", type=Path, metavar="DIR", help="check against the texts in DIR"
    )
    parser.add_argument("--study", metavar="KEY", help="audit one study, and list all its claims")


def run(args: Namespace) -> int:
    from fishcore import audit  # Not at the top, or `--help` would wait for SymPy.
    from fishcore.audit import sources
    from fishcore.audit.ledger import Verdict
    from fishcore.audit.slips import slips

    root = find_root() or template_root()
    texts = sources.read_folder(args.sources) if args.sources else None
    found = audit.run(root, _studies(root, args.study))
    checks = [] if texts is None else sources.check(found, texts)

    if args.json:
        report = {"claims": [_entry(result) for result in found.results]}
        report["slips"] = [_slip(slip) for slip in slips(found)]
        report |= {"sources": [asdict(check) for check in checks]} if checks else {}
        print(json.dumps(report, indent=2, allow_nan=False))
    else:
        listed = [r for r in found.results if args.study or r.verdict is Verdict.ERRATUM]
        print(*map(_line, listed), "", *_scoreboard(found, list(Verdict)), sep="\n")
        print(f"The errata come from {counted(len(slips(found)), 'distinct slip')}.")
    for check in checks:
        print(*_findings(check), sep="\n", file=sys.stderr if args.json else sys.stdout)
    sys.stdout.flush()

    failures = [*found.problems, *(_failure(check) for check in checks if not check.passed)]
    outcome = "The audit failed." if failures else "The audit passed: every verdict is as recorded."
    print(*failures, outcome, sep="\n", file=sys.stderr)
    return 1 if failures else 0


def _studies(root: Path, wanted: str | None) -> list[str]:
    keys = catalogue.keys(root)
    if not keys:
        raise InputError.at(root / "data/claims", "", "has no study's ledger, so nothing to audit")
    if wanted is not None and wanted not in keys:
        raise InputError(
            f"--study: this project has no study {quoted(wanted)}; {offered(wanted, keys)}"
        )
    return [wanted] if wanted else keys


def _entry(result: Result) -> dict[str, object]:
    return {
        "id": result.claim.id,
        "study": result.study,
        "where": result.claim.where,
        "printed": result.claim.printed,
        "computed": result.ours.computed,
        "verdict": result.verdict,
        "note": f"{result.claim.what.rstrip('.')}. {result.explanation}".strip(),
    }


def _slip(slip: Slip) -> dict[str, object]:
    return {
        "kind": slip.kind,
        "claims": [result.claim.id for result in slip.results],
        "cause": slip.first.claim.cause,
        "defence": slip.first.claim.defence,
        "changes": slip.changes,
    }


def _line(result: Result) -> str:
    computed = f"; computed: {result.ours.shown:.60}" if result.ours.shown else ""
    return f"{result.verdict:<11}{result.claim.id}  printed: {result.claim.printed:.60}{computed}"


def _scoreboard(found: Audit, verdicts: list[Verdict]) -> Iterator[str]:
    yield "".join(f"{heading:>12}" for heading in ("", "claims", *verdicts))
    for study in (*found.ledgers, None):
        counts = (len(found.having(verdict, study)) for verdict in (None, *verdicts))
        yield f"{study or 'all':<12}" + "".join(f"{count:>12}" for count in counts)


def _findings(check: Check) -> Iterator[str]:
    if check.file is None:
        return
    edition = "" if check.identical else ", which differs from the text that was audited"
    cells = f"; {check.cells} table cells confirmed" if check.cells else ""
    yield f"\n{check.study} is {check.file}{edition}"
    yield (
        f"  {counted(check.numbers, 'number')}: {check.excluded} excluded, "
        f"{len(check.unaccounted)} unaccounted for{cells}"
    )
    yield from (f"  not found: {line}" for line in check.not_found)
    yield from (f"  unaccounted for: {line}" for line in check.unaccounted)


def _failure(check: Check) -> str:
    if check.file is None:
        return f"{check.study}: no text in the folder is this source"
    return (
        f"{check.study}: {counted(len(check.not_found), 'entry', 'entries')} not found in "
        f"{check.file}, and {counted(len(check.unaccounted), 'number')} unaccounted for"
    )
