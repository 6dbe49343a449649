"""The options of `audit`."""

from pathlib import Path

from fishcore.commands import Commands
from fishcore.studies.findings import KEYS


def add_commands(commands: Commands) -> None:
    audit = commands.add_parser("audit", help="recompute every claim of the five sources")
    audit.add_argument("--json", action="store_true", help="print every claim as JSON")
    audit.add_argument("--sources", type=Path, metavar="DIR", help="check against the texts in DIR")
    audit.add_argument("--study", choices=KEYS, help="audit one study, and list all its claims")
