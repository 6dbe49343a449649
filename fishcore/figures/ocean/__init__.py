"""The figures, tables and sentences of the ocean study."""

from fishcore.figures.ocean.loading import load
from fishcore.figures.ocean.stock import cover

__all__ = ["cover", "load"]
