"""`fishcore rules`: harvest rules in closed loop, on a stock's catch file or a fishery's TOML."""

import argparse
import json
import pickle
import sys
import tempfile
from pathlib import Path
from typing import Any

from fishcore.assessment.review import Failure
from fishcore.assessment.settings import open_stocks
from fishcore.cli.assess import add_fit_options, number_or_word, review_one
from fishcore.cli.read import add_reading_options, settings_in, tolerate_any_text
from fishcore.errors import FishcoreError, InputError
from fishcore.formatting import listed
from fishcore.management.advice import Findings
from fishcore.management.evaluation import Evaluation
from fishcore.management.report.terminal import as_json, as_text
from fishcore.management.sources import fishery_case, is_fishery, overridden
from fishcore.publish import output
from fishcore.publish.project import REPORT

_OWN = ("last_advice", "tolerance", "years", "replicates")


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = (
        "Test harvest rules in closed loop, and recommend one. FILE is a catch file, as for "
        "assess, or the TOML file of a fishery."
    )
    command.usage = "%(prog)s FILE [--last-advice X] [--json] [--out DIR] [options]"
    add = command.add_argument
    add("--out", type=Path, metavar="DIR", help="write a report there, as HTML and PDF")
    add("--json", action="store_true", help="print the result as JSON")

    add = command.add_argument_group("the test").add_argument
    add(
        "--last-advice",
        type=float,
        metavar="X",
        help="the catch last advised, which some rules start from (default: the recent catch)",
    )
    add(
        "--tolerance",
        type=number_or_word,
        metavar="SHARE",
        help="the acceptable risk of being below Blim in any year (default: 0.05)",
    )
    add("--years", type=int, metavar="N", help="how long each rule runs (default: 30)")
    add("--replicates", type=int, metavar="N", help="simulated stocks (default: 1000)")
    add_fit_options(command)
    add_reading_options(command)


def run(args: argparse.Namespace) -> int:
    tolerate_any_text()
    if args.out:
        output.refuse_obstacles(args.out, ["index.html", REPORT], output.owned(args.out))
    flags = settings_in(args)
    own = {key: flags.pop(key, None) for key in _OWN}
    findings = (_fishery if is_fishery(args.file) else _stock)(args, own, flags)
    try:
        if args.out:
            _write_report(findings, args.out)
    finally:  # A report that cannot be written must not cost the results.
        sys.stdout.write(as_json(findings) if args.json else as_text(findings))
    return 0


def _fishery(args: argparse.Namespace, own: dict[str, Any], flags: dict[str, Any]) -> Findings:
    seed = flags.pop("seed", None)
    if flags:
        named = listed((f"--{key.replace('_', '-')}" for key in flags), "or")
        raise InputError.at(args.file, "", f"is a fishery, which has no use for {named}")
    return Findings(Evaluation.of(fishery_case(args.file, own, seed)))


def _stock(args: argparse.Namespace, own: dict[str, Any], flags: dict[str, Any]) -> Findings:
    stocks = open_stocks(args.file, **flags)
    settings = overridden(stocks.settings.rules, own, args.file)
    assessed = review_one(stocks)
    if isinstance(assessed.outcome, Failure):
        if args.json:
            print(json.dumps(assessed.as_dict() | {"rules": []}, indent=2))
        cause = assessed.outcome.cause
        raise FishcoreError(f"{args.file}: no rule can be tested, since the fit failed: {cause}")
    return Findings.of(assessed.outcome, settings)


def _write_report(findings: Findings, out: Path) -> None:
    from fishcore.publish.build import render  # Slow to import, and often not needed.

    print("Writing the report...", file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="fishcore-") as scratch:
        source = Path(scratch, "findings")
        source.write_bytes(pickle.dumps(findings))
        template = Path(__file__).with_name("templates") / "rules.qmd"
        render(template, {"source": str(source), "page": "harvest"}, out)
    print(f"Wrote {out / 'index.html'} and {out / REPORT}", file=sys.stderr)
