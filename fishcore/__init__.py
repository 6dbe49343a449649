"""Five fish-harvesting studies, their audit, and assessments of your own stock."""

__version__ = "0.1.0"
