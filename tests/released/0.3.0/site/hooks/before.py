"""Run by a plain `quarto render`, first."""

import sys

try:
    from fishcore.cli.hooks import before, reporting
except ModuleNotFoundError as error:
    sys.exit(f"{sys.executable} has no {error.name}; set QUARTO_PYTHON to the Python with fishcore")

reporting(before)
