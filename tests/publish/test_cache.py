import shutil

import pytest

from tests.support import BUILD, contents, edit, fishcore, page_text, pdf_text, reruns

pytestmark = pytest.mark.slow

SUMS = "analyses/sums.qmd"


def test_nothing_reruns_when_nothing_changed(project):
    before = contents(project / "_site")
    (project / "data/unread.txt").write_text("no page reads this")
    (project / "data/word.txt").touch()
    build = fishcore(project, *BUILD)
    assert (reruns(build), contents(project / "_site")) == ({}, before)
    assert "up to date" in build.stderr


def test_a_changed_file_reruns_only_its_reader(project):
    (project / "data/word.txt").write_text("eel")
    assert reruns(fishcore(project, *BUILD)) == {SUMS: "data/word.txt changed"}
    assert "The word is eel" in page_text(project / "_site/analyses/sums.html")
    for pdf in ("analyses/sums.pdf", "report.pdf"):
        assert "The word is eel" in pdf_text(project / "_site" / pdf)


def test_a_file_that_appears_reruns_the_page_that_looked_for_it(project):
    (project / "data/extra.txt").write_text("here")
    assert reruns(fishcore(project, *BUILD)) == {"index.qmd": "data/extra.txt was added"}
    assert "Extra is here" in page_text(project / "_site/index.html")


def test_a_file_that_changes_while_its_page_runs_is_read_again(project):
    edit(project / SUMS, "callout(", 'Path("data/word.txt").write_text("eel")\ncallout(')
    fishcore(project, *BUILD)
    assert reruns(fishcore(project, *BUILD)) == {SUMS: "data/word.txt changed"}


def test_a_change_to_fishcores_source_changes_the_page(project, root):
    shutil.copytree(root / "fishcore", project / "fishcore")  # `python -m` finds this one first.
    shutil.copy(root / "pyproject.toml", project)
    edit(project / "fishcore/formatting.py", 'decimals)}%"', 'decimals)} per cent"')
    assert reruns(fishcore(project, *BUILD))[SUMS] == "fishcore's code changed"
    assert "at 50 per cent" in page_text(project / "_site/analyses/sums.html")


def test_a_change_to_the_theme_reruns_no_page(project):
    edit(project / "site/templates/shell.html", "<footer>", "<footer>Ours. ")
    assert reruns(fishcore(project, *BUILD)) == {}
    assert "Ours." in (project / "_site/index.html").read_text(encoding="utf-8")


def test_a_deleted_page_leaves_no_output(project):
    (project / SUMS).unlink()
    fishcore(project, *BUILD)
    assert [name for name in contents(project / "_site") if "sums" in name] == []
    assert "sums" not in (project / "_site/index.html").read_text(encoding="utf-8")
    assert "The word" not in pdf_text(project / "_site/report.pdf")


def test_a_damaged_cache_and_site_are_made_again(project):
    before, cache = contents(project / "_site"), project / ".fishcore/cache"
    edit(cache / "run/analyses+sums/files/outputs.json", "cod", "eel")
    (cache / "run/index/record.json").write_text("{")
    next(cache.glob("pdf/index/files/*.pdf")).write_bytes(b"")
    shutil.rmtree(cache / "markup/index/files")
    (project / "_site/index.html").write_text("defaced")
    assert set(reruns(fishcore(project, *BUILD)).items()) == {
        (SUMS, "its cache was damaged"),
        ("index.qmd", "its cache was damaged"),
    }
    assert contents(project / "_site") == before


PARTS = """
```{python}
from fishcore.pages import Page, remembered

def shout(name):
    with open("calls.log", "a") as log:
        log.write(name)
    word = Path(f"data/{name}.txt").read_text()
    Page("index").write(f"{name}.txt", word)
    return word.upper()
```

`{python} remembered(shout, "a")` and `{python} remembered(shout, "b")`.
"""


def test_a_page_computes_again_only_the_part_whose_file_changed(project):
    (project / "index.qmd").write_text((project / "index.qmd").read_text() + PARTS)
    for name, word in (("a", "cod"), ("b", "dab")):
        (project / f"data/{name}.txt").write_text(word)
    fishcore(project, *BUILD)
    for name, word, text in (("b", "eel", "COD and EEL"), ("a", "ray", "RAY and EEL")):
        (project / f"data/{name}.txt").write_text(word)
        assert reruns(fishcore(project, *BUILD)) == {"index.qmd": f"data/{name}.txt changed"}
        assert text in page_text(project / "_site/index.html")
    assert (project / "calls.log").read_text() == "abba"
    assert (project / "_site/b.txt").read_text() == "eel"
