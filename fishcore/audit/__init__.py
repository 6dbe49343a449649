"""The ledger of what the sources state, checked against the studies."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fishcore.audit.verdicts import Audit, run

__all__ = ["Audit", "run"]


def __getattr__(name: str) -> Any:
    """Imported when first used, so that `fishcore check` does not wait for SymPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.verdicts"), name)
