"""The failures that a user is told about in a line or two, without a traceback."""

from os import PathLike


class FishcoreError(Exception):
    """Work that could not be finished. The command line exits with `exit_status`."""

    exit_status = 1


class InputError(FishcoreError, ValueError):
    """A file or an option is wrong. The message reads `file: place: cause`."""

    exit_status = 2

    @classmethod
    def at(cls, file: str | PathLike[str], place: str, cause: str) -> "InputError":
        """The error for `cause` at a key, row or line of `file`; `place` may be empty."""
        return cls(": ".join(part for part in (str(file), place, cause) if part))
