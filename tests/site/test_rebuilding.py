import json
import re
import shutil

import pytest

from tests.support import BUILD, contents, edit, fishcore, needs_quarto, page_text, pdf_text, reruns

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]


def results(project, key):
    return json.loads((project / f"_site/results/{key}.json").read_text(encoding="utf-8"))


def test_a_smaller_brook_trout_changes_the_advice_everywhere(project):
    assert "brook" in results(project, "trout")["recommendations"][0].lower()
    home = page_text(project / "_site/index.html")
    edit(project / "data/parameters/trout.toml", "= 16.3", "= 4.0")
    assert reruns(fishcore(project, *BUILD)) == dict.fromkeys(
        ["analyses/trout.qmd", "index.qmd"], "data/parameters/trout.toml changed"
    )
    assert "brown" in results(project, "trout")["recommendations"][0].lower()
    assert page_text(project / "_site/index.html") != home
    warning = "These inputs differ from the published ones"
    assert warning in page_text(project / "_site/analyses/trout.html")
    assert warning in pdf_text(project / "_site/analyses/trout.pdf")
    fishcore(project, "audit", "--study", "trout")


def test_a_changed_catch_changes_the_ocean(project):
    before = results(project, "ocean")["values"]
    edit(project / "data/capture/table.csv", "97844928000", "107844928000")
    assert set(reruns(fishcore(project, *BUILD))) == {"analyses/ocean.qmd", "index.qmd"}
    assert results(project, "ocean")["values"] != before


def test_a_wrong_parameter_is_a_short_error(project):
    before = contents(project / "_site")
    edit(project / "data/parameters/chinook.toml", "threshold = 1043", "threshold = 9000")
    message = fishcore(project, *BUILD, status=2).stderr.splitlines()[-1]
    assert "data/parameters/chinook.toml: salmon.threshold: " in message
    assert contents(project / "_site") == before


def test_pages_come_and_go_with_their_files(project):
    (example,) = (project / "data/stocks").glob("*.csv")
    shutil.copy(example, project / "data/stocks/Églefin {{< x >}}.csv")
    (project / "analyses/harvest.qmd").unlink()
    fishcore(project, *BUILD)
    made = contents(project / "_site")
    assert {"stocks/eglefin-x.html", "stocks/eglefin-x.pdf"} <= set(made)
    assert [name for name in made if re.search(r"/harvest[./]", name)] == []


@needs_quarto
def test_quarto_gives_the_same_content(project, site):
    assert reruns(fishcore(project, "build", "--renderer", "quarto")) == {}
    assert set(contents(project / "_site")) == set(contents(site))
    for page in site.rglob("*.html"):
        assert page_text(project / "_site" / page.relative_to(site)) == page_text(page), page
    assert 'content="quarto' in (project / "_site/index.html").read_text(encoding="utf-8")


def test_a_study_in_draft_leaves_the_home_page_too(project):
    edit(project / "analyses/trout.qmd", "title:", "draft: true\ntitle:")
    fishcore(project, *BUILD)
    assert [name for name in contents(project / "_site") if re.search("/trout[./]", name)] == []
    assert "A trout pond" not in page_text(project / "_site/index.html")
    assert "A neighbourhood wants" not in pdf_text(project / "_site/report.pdf")


def test_a_studys_prose_and_a_new_page_run_no_code(project):
    edit(project / "analyses/trout.qmd", "A neighbourhood wants", "A village wants")
    (project / "analyses/notes.qmd").write_text("Notes.")
    assert reruns(fishcore(project, *BUILD)) == {}
    assert "A village wants" in page_text(project / "_site/analyses/trout.html")
