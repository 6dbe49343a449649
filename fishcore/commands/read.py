"""`fishcore read`: a catch file as it is understood."""

import argparse
import sys

from fishcore.commands.stock_options import settings_in
from fishcore.commands.terminal import tell, tolerate_any_text
from fishcore.inputs.stocks import read_stock
from fishcore.inputs.stocks.writing import as_csv


def run(args: argparse.Namespace) -> int:
    tolerate_any_text()
    series = read_stock(args.file, **settings_in(args))
    tell("note", series.notes)
    sys.stdout.write(as_csv(series))
    return 0
