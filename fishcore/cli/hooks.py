"""What a plain `quarto render` calls on, from site/hooks, to give the same site as `build`."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

from fishcore.cli import site
from fishcore.errors import FishcoreError, explained
from fishcore.publish import plain


def before() -> None:
    plain.prepare(
        site.load(Path.cwd()),
        whole="QUARTO_PROJECT_RENDER_ALL" in os.environ,
        site=Path(os.environ["QUARTO_PROJECT_OUTPUT_DIR"]),
        inputs=os.environ.get("QUARTO_PROJECT_INPUT_FILES", "").splitlines(),
    )


def after() -> None:
    plain.complete(site.load(Path.cwd()), Path(os.environ["QUARTO_PROJECT_OUTPUT_DIR"]))


def reporting(hook: Callable[[], None]) -> None:
    try:
        hook()
    except (FishcoreError, OSError) as error:
        sys.exit(f"fishcore: {explained(error)}")
