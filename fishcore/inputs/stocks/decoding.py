"""From a file's bytes to its text."""

import codecs
import unicodedata
from pathlib import Path

from fishcore.errors import InputError

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_INVISIBLE = ("\ufeff", "\u200b", "\x1a")
_GUESSED = (
    "The file is not UTF-8, so it was read as Western European text (cp1252). "
    "If names look wrong, give --encoding."
)


def decode(path: Path, raw: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """The text, with one kind of line end, and a note if its encoding had to be guessed."""
    known = _marked(raw) or encoding
    notes: tuple[str, ...] = ()
    try:
        text = raw.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"--encoding: {known!r} is not an encoding; try cp1252") from None
    except UnicodeError as error:
        if known:
            cause = f"is not {known} text ({error}); save it as CSV UTF-8"
            raise InputError.at(path, "", cause) from None
        text, notes = raw.decode("cp1252", errors="replace"), (_GUESSED,)
    if "\x00" in text:
        row = text.count("\n", 0, text.index("\x00")) + 1
        cause = (
            "has a NUL character, so it is not a text file or is damaged; save it as CSV or xlsx"
        )
        raise InputError.at(path, f"row {row}", cause)
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n"), notes


def _marked(raw: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero in every other byte of UTF-16."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    even, odd = raw[0:400:2], raw[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and not low.count(0):
            return encoding
    return None
