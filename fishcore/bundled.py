"""The program and the fonts that come inside other packages' wheels."""

from importlib.util import find_spec
from pathlib import Path

from fishcore.errors import FishcoreError


def pandoc() -> Path:
    """The pinned pandoc. `pypandoc` itself would prefer a newer one on the PATH."""
    return folder_of("pypandoc") / "files" / "pandoc"


def maths_font() -> Path:
    """STIX Two Math (SIL Open Font License). Browsers misdraw MathML without such a font."""
    return folder_of("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf"


def folder_of(package: str) -> Path:
    """Where a package is installed, without the wait of importing it."""
    found = find_spec(package)
    if found is None or found.origin is None:
        raise FishcoreError(f"the package {package} is missing; install fishcore again")
    return Path(found.origin).parent
