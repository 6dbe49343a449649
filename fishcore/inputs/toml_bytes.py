"""TOML as editors save it. Apart from `toml`, so that listing stocks need not import pydantic."""

import codecs
import tomllib
from typing import Any


def parse_bytes(raw: bytes) -> dict[str, Any]:
    """Takes UTF-8, with or without a byte-order mark, and UTF-16 as Windows editors save it."""
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return tomllib.loads(raw.decode("utf-16" if wide else "utf-8-sig"))
