"""The options of `read` and `assess`."""

from pathlib import Path

from fishcore.commands import Commands


def add_commands(commands: Commands) -> None:
    read = commands.add_parser("read", help="show a catch file as fishcore understands it")
    assess = commands.add_parser("assess", help="assess a stock from a catch file")
    for command in (read, assess):
        command.add_argument("file", type=Path, metavar="FILE")
