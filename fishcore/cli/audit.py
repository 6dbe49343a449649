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
from fishcore.cli.read import tolerate_any_text
from fishcore.errors import InputError
from fishcore.formatting import counted, offered, printable, quoted, some
from fishcore.publish.project import ASSETS, Project, find_root, read_config, template_root

if TYPE_CHECKING:
    from fishcore.audit.document import Document
    from fishcore.audit.ledger import Verdict
    from fishcore.audit.slips import Slip
    from fishcore.audit.sources import Check
    from fishcore.audit.verdicts import Audit, Result


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print every claim as JSON")
    add("--study", metavar="KEY", help="audit one study, and list all its claims")
    add(
        "--sources",
        type=Path,
        metavar="DIR",
        help="check against the papers in DIR: PDF, docx, HTML, LaTeX, Markdown or text",
    )
    add("--draft", metavar="KEY", help="print a ledger entry for each number not yet accounted for")
    add("--out", type=Path, metavar="DIR", help="write each paper there, marked with the verdicts")


def run(args: Namespace) -> int:
    from fishcore import audit  # Not at the top, or `--help` would wait for SymPy.
    from fishcore.audit import sources
    from fishcore.audit.marked import page

    tolerate_any_text()
    root = find_root() or template_root()
    _check_options(args, root)
    refused: list[InputError] = []
    texts = sources.read_folder(args.sources, refused) if args.sources else []
    if args.draft:
        return _draft(root, _known(args.draft, "--draft", catalogue.keys(root)), texts, refused)

    found = audit.run(root, _studies(root, args.study))
    accounts = sources.accounts(found, texts) if args.sources else []
    checks = sources.checks(found, accounts) if args.sources else []
    _answer_for(refused, all(check.file for check in checks))
    _report(found, checks, args)
    if args.out:
        for file in page.write(found, accounts, args.out) if accounts else ():
            print(f"Wrote {file}", file=sys.stderr)

    failures = [*found.problems, *(_failure(check) for check in checks if not check.passed)]
    outcome = "The audit failed." if failures else "The audit passed: every verdict is as recorded."
    print(*_unfinished(found), *failures, outcome, sep="\n", file=sys.stderr)
    return 1 if failures else 0


def _check_options(args: Namespace, root: Path) -> None:
    if (args.draft or args.out) and not args.sources:
        raise InputError(f"{'--draft' if args.draft else '--out'} needs --sources DIR, the papers")
    if args.draft and (args.json or args.out or args.study not in (None, args.draft)):
        raise InputError("--draft prints entries for one study, and goes with --sources alone")
    if args.out and args.out.exists() and not args.out.is_dir():
        raise InputError.at(args.out, "", "is a file; --out needs a folder")
    if args.out and (part := _published_part(root, args.out)):
        cause = f"is in {part}/, which is published; marked-up papers are other people's work"
        raise InputError.at(args.out, "", cause)


def _published_part(root: Path, folder: Path) -> str | None:
    published = (Project(root, read_config(root), (), ()).output, root / ASSETS)
    return next(
        (it.name for it in published if folder.resolve().is_relative_to(it.resolve())), None
    )


def _answer_for(refused: list[InputError], sources_found: bool) -> None:
    """A file that could not be read is an error if it may be the paper that is missing."""
    if refused and not sources_found:
        raise InputError("\n".join(map(str, refused)))
    for error in refused:
        print(f"note: {error}", file=sys.stderr)


def _draft(root: Path, study: str, texts: list[Document], refused: list[InputError]) -> int:
    from fishcore.audit import draft, ledger, sources

    entries = ledger.load(root, study, may_be_empty=True)
    candidates = sources.texts_of(root, study, entries, texts)
    _answer_for(refused, bool(candidates))
    candidates = candidates or sources.unclaimed(root, texts)
    if len(candidates) != 1:
        names = some(quoted(text.name) for text in candidates)
        held = f"could be any of {names}" if candidates else "is not among the files"
        raise InputError(f"--sources: the paper of {study} {held}; give the file itself")
    (text,) = candidates
    drafted = draft.drafted(root, study, entries, text)
    print(*(f"\n{entry}" for entry in drafted), sep="\n", end="\n" * bool(drafted))
    count = counted(len(drafted), "entry", "entries")
    said = f"{count} for data/claims/{study}.toml, from {text.name}."
    print(
        *(f"note: {text.name}: {it}" for it in text.layout.notes), said, sep="\n", file=sys.stderr
    )
    return 0


def _report(found: Audit, checks: list[Check], args: Namespace) -> None:
    from fishcore.audit.ledger import Verdict, load_origins
    from fishcore.audit.slips import slips

    if args.json:
        report = {"claims": [_entry(result) for result in found.results]}
        report["slips"] = [_slip(slip) for slip in slips(found)]
        report |= {"sources": [asdict(check) for check in checks]} if checks else {}
        print(json.dumps(report, indent=2, allow_nan=False))
    else:
        places = {name: it for check in checks for name, it in check.places.items()}
        listed = [r for r in found.results if args.study or r.verdict is Verdict.ERRATUM]
        lines = (_line(result, places.get(result.claim.id, [])) for result in listed)
        print(*lines, "", *_scoreboard(found, list(Verdict)), sep="\n")
        if distinct := slips(found):
            print(f"The errata come from {counted(len(distinct), 'distinct slip')}.")
    on_record = load_origins(found.root).source
    for check in (check for check in checks if check.file):
        findings = _findings(check, differs=check.study in on_record and not check.identical)
        print(*findings, sep="\n", file=sys.stderr if args.json else sys.stdout)
    sys.stdout.flush()


def _unfinished(found: Audit) -> Iterator[str]:
    """What the project has that the audit cannot vouch for."""
    if drafts := sum(result.claim.draft for result in found.results):
        yield f"note: {counted(drafts, 'claim is', 'claims are')} in draft, and so unresolved."
    studies = catalogue.keys(found.root)
    for key in (key for key in studies if key not in catalogue.audited(found.root)):
        yield f"note: {key} is not audited, since there is no data/claims/{key}.toml."
    for file in sorted(found.root.glob("data/claims/*.toml")):
        if file.stem not in studies:
            yield (
                f"note: data/claims/{printable(file.name)} belongs to no study, and is not "
                "audited. `fishcore new study` shows the files that one needs."
            )


def _studies(root: Path, wanted: str | None) -> list[str]:
    if wanted is not None:
        return [_known(wanted, "--study", catalogue.keys(root))]
    if not (keys := catalogue.audited(root)):
        cause = "has no study's ledger, so nothing to audit; `fishcore new study KEY` starts one"
        raise InputError.at(root / "data/claims", "", cause)
    return keys


def _known(wanted: str, flag: str, keys: list[str]) -> str:
    if wanted not in keys:
        hint = offered(wanted, keys) if keys else "`fishcore new study KEY` starts one"
        raise InputError(f"{flag}: this project has no study {quoted(wanted)}; {hint}")
    return wanted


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


def _line(result: Result, places: list[str]) -> str:
    computed = f"; computed: {result.ours.shown:.60}" if result.ours.shown else ""
    printed, where = printable(result.claim.printed), f" ({some(places, 3)})" * bool(places)
    return f"{result.verdict:<11}{result.claim.id}{where}  printed: {printed:.60}{computed}"


def _scoreboard(found: Audit, verdicts: list[Verdict]) -> Iterator[str]:
    yield "".join(f"{heading:>12}" for heading in ("", "claims", *verdicts))
    for study in (*found.ledgers, None):
        counts = (len(found.having(verdict, study)) for verdict in (None, *verdicts))
        yield f"{study or 'all':<12}" + "".join(f"{count:>12}" for count in counts)


def _findings(check: Check, *, differs: bool) -> Iterator[str]:
    edition = ", which differs from the text that was audited" * differs
    cells = f"; {check.cells} table cells confirmed" if check.cells else ""
    yield f"\n{check.study} is {check.file}{edition}"
    yield (
        f"  {counted(check.numbers, 'number')}: {check.excluded} excluded, "
        f"{len(check.unaccounted)} unaccounted for{cells}"
    )
    yield from (f"  note: {line}" for line in check.notes)
    yield from (f"  not found: {line}" for line in check.not_found)
    yield from (f"  unaccounted for: {line}" for line in check.unaccounted)


def _failure(check: Check) -> str:
    if check.file is None:
        return f"{check.study}: no text in the folder is this source; --study KEY audits just one"
    return (
        f"{check.study}: {counted(len(check.not_found), 'entry', 'entries')} not found in "
        f"{check.file}, and {counted(len(check.unaccounted), 'number')} unaccounted for"
    )
