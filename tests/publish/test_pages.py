"""An analyst's everyday pages, from either renderer and from a plain `quarto render`."""

import base64
import csv
import re
import shutil
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest
from nbformat import v4

from tests.support import (
    ROUTES,
    build_by,
    everything_in,
    main_of,
    page_text,
    pdf_alt_texts,
    pdf_text,
    run,
    themed,
    write,
)

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("pages")]

CASES = Path(__file__).with_name("cases")


def notebook():
    picture = {"image/png": base64.b64encode((CASES / "pic.png").read_bytes()).decode()}
    prose = "# A notebook\n\nSee @fig-saved.\n\n![Pasted](attachment:p.png)"
    code = "#| label: fig-saved\n#| fig-cap: Saved picture\nopen('RAN3.txt', 'w')"
    outputs = [
        v4.new_output("stream", text="saved words\n"),
        v4.new_output("display_data", picture),
    ]
    cells = [
        v4.new_markdown_cell(prose, attachments={"p.png": picture}),
        v4.new_code_cell(code, outputs=outputs),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.writes(v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}))


@pytest.fixture(scope="module", params=ROUTES)
def route(request):
    return request.param


@pytest.fixture(scope="module")
def site(root, route, tmp_path_factory):
    project = themed(root, tmp_path_factory.mktemp(route))
    shutil.copytree(CASES, project / "analyses")
    home = "---\ntitle: Home\n---\n\nSee [what is coming](analyses/draft.qmd)."
    write(project, {"index.qmd": home, "analyses/notebook.ipynb": notebook()})
    build_by(route, project)
    return project / "_site"


def page(site, name):
    return main_of(site / f"analyses/{name}.html")


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("mpl", ["See Figure 1.", "Figure 1: A line"]),
        ("df", ["See Table 1.", "Table 1: A table a 0 1 1 2"]),
        ("dfbare", ["a 0 1 1 2"]),
        ("figref", ["See Figure 1.", "Figure 1: A picture"]),
        ("tblref", ["See Table 1.", "Table 1: My caption a b 1 2"]),
        ("relimg", ["A picture"]),
        ("include", ["Included text."]),
        ("listcode", ["Step one: make", "Step two."]),
        ("tabset", ["A a B b"]),
        ("plotdoc", ["Figure 1: cap"]),
        ("h1", ["T h1", "1 Introduction Intro text. 1.1 Sub one", "2.1 Sub two y 3 Results z"]),
        ("notebook", ["A notebook", "See Figure 1.", "saved words", "Figure 1: Saved picture"]),
        (
            "everyday",
            [
                "A. Analyst (Harbour office), B. Biologist · 2024-03-05",
                "Abstract Landings rose until 2012.",
                "As Invented (2020) and Team 133 (2005) say, see Figure 1, Table 1 and 1.",
                "Mind the gap Two years are missing.",
                "Figure 1: Catch in tonnes, by “year”",
                "stock year t sum t mean cod 2010 1.5 1.5",
                "There are 3 rows.",
                "WIDE_COLUMN_13",
                "2 References Invented, Ida. 2020.",
            ],
        ),
    ],
)
def test_a_page_says_the_same_on_the_web_and_in_both_pdfs(site, name, phrases):
    path = site / f"analyses/{name}.html"
    for text in (
        page_text(path),
        pdf_text(path.with_suffix(".pdf")),
        pdf_text(site / "report.pdf"),
    ):
        assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize(
    ("name", "alts"),
    [
        ("mpl", ["A rising line"]),
        ("plotdoc", ["MY ALT TEXT"]),
        ("figref", ["A picture"]),
        ("relimg", ["A picture"]),
    ],
)
def test_a_picture_is_there_once_with_its_alt_text(site, name, alts):
    images = page(site, name).xpath(".//img")
    assert [image.get("alt") for image in images] == alts
    assert all((site / "analyses" / image.get("src")).is_file() for image in images)
    assert pdf_alt_texts(site / f"analyses/{name}.pdf") == alts


def test_nothing_that_was_held_back_is_given_away(site):
    given = everything_in(site)
    secrets = ("UNRELEASED", "draft.html", "draft.pdf", "SECRET", "commented out", "nbformat")
    assert [secret for secret in secrets if secret in given] == []
    assert "See what is coming." in page_text(site / "index.html")


def test_code_that_is_not_to_run_does_not(site, route):
    ran = {path.name for path in site.parent.rglob("RAN*")}
    assert ran == ({"RAN2.txt"} if route == "plain" else set())  # Quarto runs a cell in a comment.
    assert "RAN.txt" in page(site, "evalfalse").text_content()


def test_code_is_folded_as_asked(site):
    assert page(site, "fold").xpath("normalize-space(.//details[not(@open)]//pre)") == "1"
    everyday = page(site, "everyday")
    assert everyday.xpath("string(.//details[@open]/summary)") == "Show the plot's code"
    assert "groupby" in everyday.xpath("string(.//pre[not(ancestor::details)][contains(., 'agg')])")
    assert "Line2D" not in everyday.text_content()
    assert "catch.groupby" in pdf_text(site / "analyses/everyday.pdf")


def test_a_listing_stays_in_its_item(site):
    first, second = page(site, "listcode").xpath(".//ol/li")
    assert (first.xpath("normalize-space(.//pre)"), second.xpath(".//pre")) == ("make", [])
    assert page(site, "everyday").xpath("normalize-space(.//ol/li[1]/pre)") == "3"


def test_a_table_keeps_its_index(site):
    for text in (page_text(site / "analyses/wide.html"), pdf_text(site / "analyses/wide.pdf")):
        assert "stock t cod 3 hake 3" in text
        assert "count 3 mean 2 std 1" in text
    with (site / "exhibits/analyses/p/tbl-idx.csv").open() as download:
        assert list(csv.reader(download)) == [["stock", "t"], ["cod", "3"], ["hake", "3"]]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on the PATH")
@pytest.mark.parametrize("name", ["wide", "everyday"])
def test_no_word_is_printed_over_another_or_past_the_margin(site, name):
    boxes = run(["pdftotext", "-bbox", "-raw", site / f"analyses/{name}.pdf", "-"], site).stdout
    found = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)"', boxes)
    words = [tuple(map(float, box)) for box in found]
    assert max(right for _, _, right in words) < 595.3 - 60
    assert [(a, b) for a, b in pairwise(words) if a[1] == b[1] and a[0] < b[0] < a[2] - 0.5] == []


def test_every_cell_of_a_wide_table_is_printed(site):
    printed = set(pdf_text(site / "analyses/wide.pdf").split())
    for name in ("w12", "w20"):
        assert (
            set(re.split("[,\n]", (site / f"exhibits/analyses/p/tbl-{name}.csv").read_text()))
            - {""}
            <= printed
        )


def test_tabs_switch_by_mouse_and_by_keyboard(site, tab):
    tab.goto((site / "analyses/tabset.html").as_uri())
    shown = tab.get_by_role("tabpanel")
    assert shown.all_inner_texts() == ["a"]
    tab.get_by_role("tab", name="B").click()
    assert shown.all_inner_texts() == ["b"]
    tab.keyboard.press("ArrowRight")
    assert shown.all_inner_texts() == ["a"]
