"""`fishcore rules`: harvest rules in closed loop, on a stock's catch file or a fishery's TOML."""

import argparse
import json
from pathlib import Path
from typing import Any

from fishcore.assessment.settings import open_stocks
from fishcore.cli.assess import add_fit_options, check_folder, number_or_word, present, review_one
from fishcore.cli.read import add_reading_options, settings_in
from fishcore.errors import FishcoreError, InputError
from fishcore.formatting import listed
from fishcore.management.batch import Failure
from fishcore.management.cases import overridden
from fishcore.management.evaluation import Evaluation
from fishcore.management.findings import RuleFindings
from fishcore.management.fisheries import fishery_case
from fishcore.management.sources import is_fishery

_OWN = ("last_advice", "tolerance", "years", "replicates")


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = (
        "Test the advice and other harvest rules in closed loop. FILE is a catch file, as for "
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
    if args.out:
        check_folder(args.out)
    flags = settings_in(args)
    own = {key: flags.pop(key, None) for key in _OWN}
    findings = (_fishery if is_fishery(args.file) else _stock)(args, own, flags)
    present(findings, args)
    return 0


def _fishery(args: argparse.Namespace, own: dict[str, Any], flags: dict[str, Any]) -> RuleFindings:
    seed = flags.pop("seed", None)
    if flags:
        named = listed((f"--{key.replace('_', '-')}" for key in flags), "or")
        raise InputError.at(args.file, "", f"is a fishery, which has no use for {named}")
    return RuleFindings(Evaluation.of(fishery_case(args.file, own, seed)))


def _stock(args: argparse.Namespace, own: dict[str, Any], flags: dict[str, Any]) -> RuleFindings:
    stocks = open_stocks(args.file, **flags)
    rules = overridden(stocks.settings.rules, own, args.file)
    stocks.settings = stocks.settings.model_copy(update={"rules": rules})
    assessed = review_one(stocks)
    if isinstance(assessed.outcome, Failure):
        if args.json:
            print(json.dumps(assessed.as_dict() | {"rules": []}, indent=2))
        cause = assessed.outcome.cause
        raise FishcoreError(f"{args.file}: no rule can be tested, since the fit failed: {cause}")
    return RuleFindings.of(assessed.outcome)
