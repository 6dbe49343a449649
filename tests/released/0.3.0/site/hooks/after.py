"""Run by a plain `quarto render`, last."""

from fishcore.cli.hooks import after, reporting

reporting(after)
