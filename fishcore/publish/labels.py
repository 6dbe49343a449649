"""The theme's own words, such as "Contents", in a page's language."""

import json
from pathlib import Path

from fishcore.errors import InputError
from fishcore.publish.document import read
from fishcore.publish.options import Options

FILE = "site/labels.json"
"""For each language but English, what stands in place of each English label."""


def language_of(options: Options) -> str:
    """A page's or a project's `lang`, such as `fr-CA`. YAML reads Norwegian's `no` as false."""
    return str(options.get("lang", "en") or "no").replace("_", "-")


def translations(root: Path, language: str) -> dict[str, str]:
    """Those for a language, which are none for English, or for one that the project lacks."""
    try:
        known = json.loads(read(root / FILE)) if (root / FILE).is_file() else {}
        return dict(known.get(language.partition("-")[0].lower(), {}))
    except (ValueError, AttributeError, TypeError) as error:
        raise InputError.at(FILE, "", f"must be JSON, with labels by language: {error}") from None
