"""The failures that a user is told about in a line or two, without a traceback."""

import errno
import os


class FishcoreError(Exception):
    """Work that could not be finished. The command line exits with `exit_status`."""

    exit_status = 1


class InputError(FishcoreError, ValueError):
    """A file or an option is wrong. The message reads `file: place: cause`.

    >>> print(InputError.at("cod.csv", "row 3", "the catch is negative"))
    cod.csv: row 3: the catch is negative
    """

    exit_status = 2

    @classmethod
    def at(cls, file: str | os.PathLike[str], place: str, cause: str) -> "InputError":
        """The error for `cause` at a key, row or line of `file`; `place` may be empty."""
        return cls(": ".join(part for part in (str(file), place, cause) if part))


def explained(error: FishcoreError | OSError) -> str:
    """The message for a user. A full disk is named as that, whichever file or program met it."""
    for words in map(os.strerror, (errno.ENOSPC, errno.EDQUOT)):
        if words in str(error):
            from tempfile import gettempdir  # Not at the top, which every command waits for.

            remedy = f"make room where the output goes, and in {gettempdir()}"
            return f"the disk is full ({words}); {remedy}"
    if isinstance(error, OSError) and error.filename:
        files = " to ".join(str(file) for file in (error.filename, error.filename2) if file)
        return f"{files}: {error.strerror}"
    return getattr(error, "strerror", None) or str(error)
