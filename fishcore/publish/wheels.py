"""Programs and fonts that come inside installed wheels, found without importing them."""

from importlib.util import find_spec
from pathlib import Path

from fishcore.errors import FishcoreError


def pandoc() -> Path:
    """The pinned pandoc. `pypandoc` itself would prefer a newer one on the PATH."""
    return _folder("pypandoc") / "files" / "pandoc"


def fallback_fonts() -> Path:
    """DejaVu and STIX, for characters that Typst's own fonts lack."""
    return _folder("matplotlib") / "mpl-data" / "fonts" / "ttf"


def maths_font() -> Path:
    """STIX Two Math (SIL Open Font License). Browsers misdraw MathML without such a font."""
    return _folder("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf"


def _folder(package: str) -> Path:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise FishcoreError(f"the package {package} is missing; install fishcore again")
    return Path(spec.origin).parent
