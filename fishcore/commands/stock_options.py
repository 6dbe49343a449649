"""The options of `read` and `assess`. Each is also a key of the TOML file beside the data."""

import argparse
from pathlib import Path
from typing import Any

from fishcore.commands import Commands

_NOT_SETTINGS = ("command", "file", "json", "out", "all", "jobs")


def add_commands(commands: Commands) -> None:
    read = commands.add_parser(
        "read",
        help="show a catch file as fishcore understands it",
        description="Print a catch file as CSV, as fishcore understands it.",
        usage="%(prog)s FILE [--stock NAME] [options]",
    )
    assess = commands.add_parser(
        "assess",
        help="assess a stock from a catch file",
        description="Estimate a stock's sustainable yield and status, with a production model.",
        usage="%(prog)s FILE [--stock NAME] [--out DIR] [options]",
    )
    _add_assessing(assess)
    for command in (read, assess):
        command.add_argument("file", type=Path, metavar="FILE", help="a CSV, TSV or xlsx file")
        _add_reading(command)


def settings_in(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, under their keys in a TOML file."""
    given = vars(args).items()
    return {key: value for key, value in given if value is not None and key not in _NOT_SETTINGS}


def _add_assessing(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--out", type=Path, metavar="DIR", help="write a report there, as HTML and PDF")
    add("--json", action="store_true", help="print the result as JSON")
    add("--all", action="store_true", help="give the summary of many stocks, even for one")
    add("--jobs", type=int, metavar="N", help="stocks at once (default: all cores)")

    add = command.add_argument_group("the fit").add_argument
    add(
        "--method",
        choices=("auto", "observation", "state-space", "catch-only"),
        help="default: auto, which picks by the data and says why",
    )
    add("--model", choices=("schaefer", "fox", "pella-tomlinson"), help="default: schaefer")
    add("--start", choices=("unfished", "free"), help="the biomass in the first year")
    add("--resilience", metavar="CLASS", help="high, medium, low or very-low: a prior for r")
    add("--seed", type=int, metavar="N", help="for the random draws (default: 0)")


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("what to read").add_argument
    add("--stock", metavar="NAME", help="one of the file's stocks, or a name for its only one")
    add("--unit", help="the catch's unit; picks the rows in that unit, and converts nothing")
    add("--first-year", type=int, metavar="YEAR", help="leave out earlier years")
    add("--last-year", type=int, metavar="YEAR", help="leave out later years")
    add("--sheet", metavar="NAME", help="one of a workbook's sheets")

    add = command.add_argument_group("columns, where their names do not say").add_argument
    add("--stock-column", metavar="NAME")
    add("--year-column", metavar="NAME")
    add("--catch-column", metavar="NAME", action="append", help="repeat it to add columns up")
    add("--index-column", metavar="NAME", action="append", help="repeat it for several indices")
    add("--se-column", metavar="NAME", action="append", help="once for each index, in order")
    add("--effort-column", metavar="NAME", help="gives the index catch / effort")

    add = command.add_argument_group("companion files").add_argument
    add("--index-file", type=Path, metavar="FILE", help="indices by year, such as JABBA's")
    add("--se-file", type=Path, metavar="FILE", help="their standard errors, under the same names")
    add("--id-file", type=Path, metavar="FILE", help="CMSY's ID file, with years and priors")
    add("--settings", type=Path, metavar="TOML", help="in place of the TOML file beside FILE")

    add = command.add_argument_group("where the file is ambiguous").add_argument
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--se-scale", choices=("log", "cv", "absolute"), help="what the standard errors are")
