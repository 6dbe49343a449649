"""`fishcore assess`: one stock of a catch file, or all of them."""

import argparse
import sys
import tempfile
from itertools import count
from pathlib import Path

from fishcore.assessment import FitError
from fishcore.assessment.batch import Summary, assess_all
from fishcore.assessment.review import Failure, Review, assess_as_set
from fishcore.commands.stock_options import settings_in
from fishcore.commands.terminal import tell, tolerate_any_text
from fishcore.errors import InputError
from fishcore.figures.stock.findings import Findings, ManyStocks, OneStock, as_json, save
from fishcore.figures.stock.text import as_text
from fishcore.inputs.stocks import open_stocks
from fishcore.inputs.stocks.stock_file import StockFile
from fishcore.publish import output
from fishcore.publish.layout import REPORT
from fishcore.wording import counted


def run(args: argparse.Namespace) -> int:
    tolerate_any_text()
    if args.jobs is not None and args.jobs < 1:
        raise InputError("--jobs must be at least 1")
    if args.out:  # Before the fitting, which may take minutes.
        output.refuse_obstacles(args.out, ["index.html", REPORT], output.owned(args.out))
    stocks = open_stocks(args.file, **settings_in(args))
    findings = _many(stocks, args.jobs) if args.all or len(stocks.names) > 1 else _one(stocks)
    try:
        if args.out:
            _write_report(findings, args.out)
    finally:  # A report that cannot be written must not cost the results.
        sys.stdout.write(as_json(findings) if args.json else as_text(findings))
    return int(findings.failed)


def _one(stocks: StockFile) -> OneStock:
    series = stocks.only()
    tell("note", series.notes)
    try:
        outcome: Review | Failure = Review.of(assess_as_set(series, stocks.settings))
    except InputError as error:
        raise InputError.at(stocks.path, "", str(error)) from None
    except FitError as error:
        outcome = Failure.of(series.name, stocks.settings, error)
    return OneStock(stocks.path, stocks.settings, series, outcome)


def _many(stocks: StockFile, jobs: int | None) -> ManyStocks:
    done, total, told = count(1), len(stocks.names), set[str]()
    tell("note", [f"Assessing {counted(total, 'stock')}. --stock NAME gives one in full."])

    def progress(summary: Summary) -> None:
        tell(f"[{next(done)}/{total}]", [f"{summary.stock}: {summary.status}"])
        tell("  note", (note for note in summary.notes if note not in told))
        told.update(summary.notes)

    return ManyStocks(stocks.path, stocks.settings, assess_all(stocks, jobs, progress))


def _write_report(findings: Findings, out: Path) -> None:
    from fishcore.publish import project, standalone  # Slow to import, and often not needed.

    print("Writing the report...", file=sys.stderr)
    template = project.template_root() / "analyses/_stock.qmd"
    page = "summary" if isinstance(findings, ManyStocks) else "assessment"
    with tempfile.TemporaryDirectory(prefix="fishcore-") as scratch:
        standalone.render(
            template, {"source": str(save(findings, Path(scratch))), "page": page}, out
        )
    print(f"Wrote {out / 'index.html'} and {out / REPORT}", file=sys.stderr)
