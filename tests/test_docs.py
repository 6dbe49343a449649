"""The README and the docs are run, in a fresh copy of the checkout with nothing beside it."""

import re
import shutil

import pytest

from tests.conftest import ROOT
from tests.support import copy_checkout, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# These would run this test again, or take many minutes. Their recipes are checked, not run.
DRY = re.compile(r"^make (?=test|bench)", re.MULTILINE)

FRESH = {"PYTHONPATH": "", "MAKEFLAGS": "", "PIP_COMPILE": "false"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.fixture(scope="module")
def clone(root, tmp_path_factory):
    folder = copy_checkout(root, tmp_path_factory.mktemp("docs") / "fish core é")
    first = run(["make"], folder, **FRESH)
    assert (folder / "_site/report.pdf").is_file()
    have_quarto = shutil.which("quarto") or (folder / ".venv/bin/quarto").exists()
    assert ("quarto-cli did not install" in first.stderr) == (not have_quarto)
    assert "did not install" not in run(["make"], folder, **FRESH).stderr
    return folder


@pytest.mark.xdist_group("docs")
@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "sh") or blocks(p, "python")], ids=lambda p: p.name
)
def test_its_commands_work(clone, page):
    for block in blocks(page, "sh"):
        script = ". .venv/bin/activate\n" + DRY.sub("make --dry-run ", block)
        run(["bash", "-e", "-o", "pipefail", "-c", script], clone, **FRESH)
    for block in blocks(page, "python"):
        assert run([clone / ".venv/bin/python", "-c", block], clone, **FRESH).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text("utf-8"))
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings]
