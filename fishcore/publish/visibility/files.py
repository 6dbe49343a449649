"""Which of the project's files may be copied into the site."""

from collections.abc import Container
from pathlib import Path


def refusal(root: Path, name: str, withheld: Container[str], *, listed: bool = False) -> str:
    """Why the file `name` may not be published, or nothing if it may.

    A symbolic link is judged as the file that it leads to. A hidden file must be `listed`.
    """
    target, inside = (root / name).resolve(), root.resolve()
    if name.startswith("site/assets/") and target.is_relative_to((root / "site/assets").resolve()):
        target = inside / name  # Projects may share a theme through a link.
    if not target.is_relative_to(inside):
        return "leads out of the project"
    real = target.relative_to(inside).as_posix()
    if name in withheld or real in withheld:
        return "belongs to a page that is held back"
    if ("/." in f"/{name}" and not listed) or ("/." in f"/{real}" and real != name):
        return "is a hidden file"
    return ""
