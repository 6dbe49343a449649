"""A two-page project with the real theme, which builds in seconds."""

import shutil
from contextlib import chdir

import pytest

from fishcore.cli import main
from tests.support import BUILD, fishcore, themed, write

HOME = """---
title: Home
---

```{python}
from pathlib import Path

extra = Path("data/extra.txt")
```

Extra is `{python} extra.read_text() if extra.exists() else "absent"`.
"""

SUMS = """---
title: Sums
subtitle: A small page
---

```{python}
from pathlib import Path

import pandas as pd

from fishcore.pages import Page, Plot, Table, callout, literal, percent, start_plot

word = Path("data/word.txt").read_text(encoding="utf-8")
callout("tip", "In short", word)
```

## Method {#sec-method}

The word is `{python} word`, at `{python} percent(0.5)`, says @team133.
Run `make`. See @fig-line, @tbl-words, @eq-line and @sec-method, or go [home](/index.qmd).

$$
y = 2x
$$ {#eq-line}

```{python}
figure, axes = start_plot("x", literal(word))
rows = pd.DataFrame({"Word": [word]})
Page("sums").show(
    Plot(name="line", caption=word, figure=figure, alt=word, data=rows),
    Table(name="words", caption=word, rows=rows),
)
```
"""


@pytest.fixture(scope="session")
def _small_project(root, tmp_path_factory):
    folder = themed(root, tmp_path_factory.mktemp("small") / "pêche du jour")
    write(folder, {"index.qmd": HOME, "analyses/sums.qmd": SUMS, "data/word.txt": "cod"})
    fishcore(folder, *BUILD)
    return folder


@pytest.fixture
def project(_small_project, tmp_path):
    """The small project, built, at a path with a space and an accent."""
    return shutil.copytree(_small_project, tmp_path / _small_project.name)


@pytest.fixture
def bare(root, tmp_path):
    """A project with one page and no code, not yet built."""
    return write(
        themed(root, tmp_path / "bare"), {"index.qmd": "---\ntitle: Home\n---\n\nHello.\n"}
    )


@pytest.fixture
def said(bare, capsys):
    """Builds the bare project in this process, and gives its messages."""

    def build(status=0):
        with chdir(bare):
            ended = main(BUILD)
        messages = capsys.readouterr().err
        assert ended == status, messages
        return messages

    return build
