"""The format of `data/origins.toml`: the five sources, and where each published input is from."""

from pathlib import Path

from fishcore.inputs import toml
from fishcore.inputs.schema import Record, Text, Versioned


class Source(Record):
    title: Text
    by: Text
    sha256: Text
    """Of the text that was audited, as `texts.Document.digest` computes it."""


class Origins(Versioned):
    source: dict[str, Source] = {}  # noqa: RUF012  Pydantic copies a default.
    """By study."""
    input: dict[str, Text] = {}  # noqa: RUF012
    """The origin of each file, by its path in the project."""


def load(root: Path) -> Origins:
    return toml.load(root / "data" / "origins.toml", Origins)
