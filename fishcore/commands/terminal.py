"""What the stock commands say beside their results."""

import io
import sys
from collections.abc import Iterable

from fishcore.wording import printable


def tolerate_any_text() -> None:
    """A stock's name may have letters that the terminal's encoding lacks."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")


def tell(kind: str, messages: Iterable[str]) -> None:
    for message in messages:
        print(f"{kind}: {printable(message)}", file=sys.stderr)
