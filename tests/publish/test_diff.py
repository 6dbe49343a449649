"""`fishcore diff`, between sites that are written out here, and between real builds."""

import json
import shutil

import pytest

from fishcore.cli import main
from tests.support import BUILD, edit, everything_in, fishcore, git, write

PAGE = """<html><body><nav>{nav}</nav><main><h1>Cod</h1><p class="date">{nav}</p>
<div class="box"><div class="box-title">Advice</div><p>Catch {catch} t.</p></div>
<p>The stock is low. Its trend is {trend}.</p><p>This page was built at commit {nav}.</p>
<table><thead><tr><th>Year</th><th>Catch</th></tr></thead><tbody>{rows}</tbody></table>
<img src="cod.png"></main></body></html>"""


def page(nav="a", catch=700, trend="down", rows=((2001, 5), (2002, 6))):
    cells = "".join(f"<tr><td>{year}</td><td>{it}</td></tr>" for year, it in rows)
    return PAGE.format(nav=nav, catch=catch, trend=trend, rows=cells)


@pytest.fixture
def diff(tmp_path, monkeypatch, capsys):
    write(tmp_path, {"_quarto.yml": "", "old/cod.html": page(), "old/cod.png": "1"})
    monkeypatch.chdir(tmp_path)

    def run(files, *arguments, status=0):
        write(tmp_path / "_site", {"cod.png": "1"} | files)
        assert main(["diff", *arguments]) == status
        said = capsys.readouterr()
        return json.loads(said.out) if "--json" in arguments else said.out + said.err

    return run


def test_the_date_the_commit_the_navigation_and_the_order_of_rows_are_no_change(diff):
    changes = diff({"cod.html": page(nav="b", rows=((2002, 6), (2001, 5)))}, "old", "--json")
    assert changes == {"inputs": [], "recommendations": [], "pages": [], "files": []}


def test_each_change_has_its_old_and_its_new(diff):
    new = page(catch=650, trend="up", rows=((2000, 4), (2001, 5), (2002, 7)))
    changes = diff({"cod.html": new, "cod.png": "2"}, "old", "--json")
    assert changes["recommendations"] == [
        {"page": "cod.html", "old": "Catch 700 t.", "new": "Catch 650 t."}
    ]
    (cod,) = changes["pages"]
    assert cod["sentences"][1:] == [{"old": "Its trend is down.", "new": "Its trend is up."}]
    cells = [(it["row"], it["column"], it["old"], it["new"]) for it in cod["cells"]]
    assert cells == [
        ("2000", "Year", None, "2000"),
        ("2000", "Catch", None, "4"),
        ("2002", "Catch", "6", "7"),
    ]
    assert [it["new"] for it in cod["figures"]] == [["cod.png"]]


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("744.8366619219372", "744.8366619219364", False),
        ("0.3", "0.30000000000000004", False),
        ("1234567.1", "1234567.2", True),
        ("1234567890123456", "1234567890123457", True),
        ("0.3", "-0.3", True),
    ],
)
def test_only_another_machines_last_bits_are_no_change(diff, tmp_path, old, new, changed):
    def files(number, name):
        picture = f'<clipPath id="{name}"/><path d="M {number}" clip-path="url(#{name})"/>'
        html = page().replace("cod.png", "cod.svg")
        return {"cod.html": html, "cod.svg": picture, "cod.json": f'{{"catch": {number}}}'}

    write(tmp_path / "old", files(old, "p6053277bf7"))
    changes = diff(files(new, "pc6b3841973"), "old", "--json")
    assert [it["file"] for it in changes["files"]] == ["cod.json", "cod.svg"] * changed
    assert len(changes["pages"]) == changed


def test_new_and_removed_pages_and_files_come_first(diff):
    lines = diff({"eel.html": page(), "raw/hauls.csv": ""}, "old").splitlines()
    assert lines[:3] == ["New page: eel.html", "New file: raw/hauls.csv", "Removed page: cod.html"]


def test_with_no_earlier_site_every_page_is_new(diff, tmp_path):
    assert "New page: cod.html" in diff({"cod.html": page()})
    git(tmp_path, "init", "--quiet")
    git(tmp_path, "init", "--quiet", "--bare", "remote.git")
    git(tmp_path, "remote", "add", "origin", "remote.git")
    assert "none is published yet" in diff({})


def test_the_page_keeps_text_as_text_and_stays_out_of_the_site(diff, tmp_path):
    diff({"cod.html": page(trend="&lt;script&gt;")}, "old", "--out", "changes")
    assert "<ins>&lt;script&gt;.</ins>" in (tmp_path / "changes/index.html").read_text("utf-8")
    assert "which is published" in diff({}, "old", "--out", "_site/changes", status=2)
    write(tmp_path, {"mine/index.html": "Mine."})
    assert "would be lost" in diff({}, "old", "--out", "mine", status=2)
    assert "absent: is not a folder with a site" in diff({}, "absent", status=2)


@pytest.mark.slow
def test_a_file_that_a_page_reads_is_an_input_and_its_name_is_not_published(project, tmp_path):
    shutil.copytree(project / "_site", tmp_path / "old")
    (project / "data/word.txt").write_text("eel")
    fishcore(project, *BUILD)
    changes = json.loads(fishcore(project, "diff", tmp_path / "old", "--json").stdout)
    assert [it["file"] for it in changes["inputs"]] == ["data/word.txt"]
    assert [it["page"] for it in changes["pages"]] == ["analyses/sums.html"]
    edit(project / "analyses/sums.qmd", "from pathlib", "#| echo: false\nfrom pathlib")
    fishcore(project, *BUILD)
    assert "word.txt" not in everything_in(project / "_site")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("quarto"), reason="Quarto is not on the PATH")
def test_another_renderer_is_no_change(project, tmp_path):
    shutil.copytree(project / "_site", tmp_path / "old")
    fishcore(project, "build", "--renderer", "quarto")
    assert fishcore(project, "diff", tmp_path / "old").stdout == "Nothing has changed.\n"
