"""The projects that earlier releases made build and audit, as they are and after an upgrade."""

import json
import math
import shutil

import pytest

from tests.conftest import KEYS
from tests.support import BUILD, RENDERERS, contents, fishcore, lend_cache, page_text, pdf_text

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]


def assert_builds_and_audits_with_its_edits(project):
    fishcore(project, *BUILD)
    site = project / "_site"
    assert "Our club stocks 50 fish" in page_text(site / "analyses/trout.html")
    assert "Our club stocks 50 fish" in pdf_text(site / "analyses/trout.pdf")
    r, k, t = 0.84, 4866, 1043
    best = (
        r * (k * k - 4 * k * t + t * t + (k + t) * math.sqrt(k * k - k * t + t * t)) / (9 * k * t)
    )
    chinook = json.loads((site / "results/chinook.json").read_text("utf-8"))
    assert chinook["values"]["msy_effort"] == pytest.approx(best)
    assert f"at an effort of {best:.3f} per year" in page_text(site / "index.html")
    stock = json.loads((site / "stocks/simulated.json").read_text("utf-8"))
    assert (stock["method"], stock["model"]) == ("observation", "fox")
    assert (site / "fisheries/example.pdf").is_file()
    claims = json.loads(fishcore(project, "audit", "--json").stdout)["claims"]
    assert tuple(dict.fromkeys(claim["study"] for claim in claims)) == KEYS
    return claims


def results_of(project):
    files = (project / "_site/results").glob("*.json")
    return {file.stem: json.loads(file.read_text("utf-8")) for file in files}


def test_it_builds_and_audits_before_and_after_an_upgrade(old_project, built):
    as_frozen = contents(old_project)
    assert len(assert_builds_and_audits_with_its_edits(old_project)) == 306
    assert as_frozen.items() <= contents(old_project).items()
    results = results_of(old_project)

    fishcore(old_project, "upgrade")
    lend_cache(built, old_project, but=["*trout"])
    assert_builds_and_audits_with_its_edits(old_project)
    upgraded = results_of(old_project)
    # The upgrade brings FAO's earlier years, without which no ceilings can be fitted.
    assert not results["ocean"]["values"].pop("bounded_growth")
    assert upgraded["ocean"]["values"].pop("bounded_growth")
    advice = upgraded["ocean"]["recommendations"]
    advice[:] = [it for it in advice if "ceilings" not in it]
    assert upgraded == results


def test_the_later_project_builds_and_audits_as_it_is(later_project):
    as_frozen = contents(later_project)
    assert "warning" not in fishcore(later_project, *BUILD).stderr
    assert as_frozen.items() <= contents(later_project).items()
    assert "they can yield 2,433 fish a year" in pdf_text(later_project / "_site/report.pdf")
    assert len(json.loads(fishcore(later_project, "audit", "--json").stdout)["claims"]) == 301


@pytest.mark.parametrize("renderer", RENDERERS)
def test_an_everyday_page_says_what_old_filters_lack_and_works_beside_edited_templates(
    root, old_project, renderer
):
    shutil.rmtree(old_project / "data")
    shutil.rmtree(old_project / "analyses")
    (old_project / "analyses").mkdir()
    for name in ("mpl.qmd", "df.qmd"):
        shutil.copy(root / "tests/publish/cases" / name, old_project / "analyses")
    for name in (
        "index.qmd",
        "_quarto.yml",
        "site/templates/report.typ",
        "site/templates/shell.html",
    ):
        path = old_project / name
        path.write_text("Ours." if name == "index.qmd" else path.read_text("utf-8") + "\n", "utf-8")
    said = fishcore(old_project, "build", "--renderer", renderer).stderr
    assert "analyses/df.qmd: dataframe needs newer filters" in said
    assert "Figure 1: A line" in pdf_text(old_project / "_site/analyses/mpl.pdf")

    fishcore(old_project, "upgrade")
    assert "newer filters" not in fishcore(old_project, "build", "--renderer", renderer).stderr
    assert "Table 1: A table a 0 1 1 2" in pdf_text(old_project / "_site/report.pdf")
