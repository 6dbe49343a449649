"""The command line. Only the chosen command's code is imported, so that `--help` is instant."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from fishcore import __version__
from fishcore.commands import audit_options, site_options, stock_options
from fishcore.errors import FishcoreError


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="fishcore",
        description="Rebuild and audit five fish-harvesting studies, and assess your own stock.",
        epilog="Exit status: 0 on success, 1 if a build, an audit or a fit failed, 2 on bad input.",
    )
    top.add_argument("--version", action="version", version=f"fishcore {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for options in (site_options, audit_options, stock_options):
        options.add_commands(commands)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    args = parser().parse_args(argv)
    try:
        status: int = import_module(f"fishcore.commands.{args.command}").run(args)
        sys.stdout.flush()
    except FishcoreError as error:
        print(f"fishcore: {error}", file=sys.stderr)
        return error.exit_status
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"fishcore: {where}{error.strerror or error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("fishcore: interrupted", file=sys.stderr)
        return 130
    return status
