"""The figures, tables and sentences of the bioeconomic study."""

from fishcore.figures.bioeconomic.explorer import explorer
from fishcore.figures.bioeconomic.limits import caps, limit_table
from fishcore.figures.bioeconomic.regimes import bifurcations, critical_rates, regime_maps
from fishcore.figures.bioeconomic.runs import breeding, cover, limit, sensitivities

__all__ = [
    "bifurcations",
    "breeding",
    "caps",
    "cover",
    "critical_rates",
    "explorer",
    "limit",
    "limit_table",
    "regime_maps",
    "sensitivities",
]
