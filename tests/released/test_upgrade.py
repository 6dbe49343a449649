"""`fishcore upgrade`, on the project that the first release made and on newer ones."""

import json
import shutil
from contextlib import chdir

import pytest

import fishcore
from fishcore.cli import init, main, upgrade
from fishcore.cli.init import RECORD
from tests.support import contents, edit

EDITED = {"analyses/trout.qmd", "data/parameters/chinook.toml", "data/stocks/simulated.toml"}


@pytest.fixture
def upgraded(capsys):
    """Runs the command in a project, and gives the files under the first word of each heading."""

    def run(project, *flags, status=0):
        with chdir(project):
            assert main(["upgrade", *flags]) == status
        out, err = capsys.readouterr()
        lists = {}
        for line in out.splitlines():
            if not line.startswith(" "):
                names = lists.setdefault(
                    next((o.name for o in upgrade.Outcome if o in line), ""), []
                )
            else:
                names.append(line.strip())
        return err if status else {kind: names for kind, names in lists.items() if names}

    return run


@pytest.fixture
def new_project(tmp_path):
    assert main(["init", str(tmp_path / "new")]) == 0
    return tmp_path / "new"


@pytest.fixture
def next_release(new_project, tmp_path, monkeypatch):
    """The files of a later release, to change."""
    template = shutil.copytree(new_project, tmp_path / "template")
    monkeypatch.setattr(init, "template_root", lambda: template)
    return template


def files(project):
    return {k: v for k, v in contents(project).items() if not k.startswith(".fishcore/")}


def test_the_old_project_is_what_the_first_release_shipped_but_for_three_edits(old_project):
    shipped = json.loads(upgrade._FIRST_RECORD.read_text())["files"]
    assert set(contents(old_project)) == {*shipped, ".gitignore"}
    assert {
        name for name in shipped if init.fingerprint(old_project / name) != shipped[name]
    } == EDITED


def test_the_later_project_is_what_its_release_shipped_and_upgrades_to_a_new_one(
    later_project, new_project, upgraded
):
    shipped = json.loads((later_project / RECORD).read_text())["files"]
    assert set(contents(later_project)) == {*shipped, RECORD, ".gitignore"}
    assert {name: init.fingerprint(later_project / name) for name in shipped} == shipped
    upgraded(later_project)
    assert files(later_project) == files(new_project)


def test_unedited_files_become_the_new_ones_and_edited_ones_stay(
    old_project, new_project, upgraded
):
    (old_project / "analyses/mine.qmd").write_text("mine")
    before, fresh = files(old_project), files(new_project)
    del fresh[init.WORKFLOW]
    lists = upgraded(old_project)
    assert lists["OFFERED"] == [init.WORKFLOW]
    after = files(old_project)
    edited = {kind: lists[kind] for kind in ("BEHIND", "EDITED") if kind in lists}
    assert {name for names in edited.values() for name in names} == EDITED
    assert (
        lists["REPLACED"]
        == [n for n in init.shipped() if n in before and before[n] != after[n]]
        != []
    )
    assert set(lists["ADDED"]) == fresh.keys() - before.keys() - {RECORD}
    kept = {name: before[name] for name in (*EDITED, "analyses/mine.qmd", ".gitignore")}
    assert after == fresh | kept | {RECORD: after[RECORD]}
    assert (
        contents(old_project / upgrade.NEWER)["analyses/trout.qmd"] == fresh["analyses/trout.qmd"]
    )
    assert json.loads((old_project / RECORD).read_text())["release"] == fishcore.__version__

    assert upgraded(old_project) == edited | {"OFFERED": [init.WORKFLOW]}
    assert files(old_project) == after


def test_a_dry_run_lists_the_same_and_changes_nothing(old_project, upgraded):
    before = contents(old_project)
    planned = upgraded(old_project, "--dry-run")
    assert contents(old_project) == before
    assert upgraded(old_project / "analyses") == planned


def test_a_new_project_records_its_release_and_needs_nothing(new_project, upgraded):
    before = files(new_project)
    assert json.loads((new_project / RECORD).read_text())["release"] == fishcore.__version__
    assert upgraded(new_project) == {}
    assert files(new_project) == before


def test_a_site_of_stocks_stays_one(tmp_path, next_release, upgraded):
    project = tmp_path / "ours"
    assert main(["init", str(project), "--template", "stocks"]) == 0
    before = files(project)
    for name in ("index.qmd", "analyses/sixth.qmd", "analyses/_stock.qmd", "site/new.css"):
        (next_release / name).write_text("later")
    assert upgraded(project) == {"REPLACED": ["analyses/_stock.qmd"], "ADDED": ["site/new.css"]}
    assert upgraded(project) == {}
    assert files(project)["index.qmd"] == before["index.qmd"]


def test_nothing_of_the_users_is_lost_to_a_later_release(new_project, next_release, upgraded):
    for name in ("analyses/new.qmd", "analyses/taken.qmd", "site/new/a.css", "index.qmd"):
        (next_release / name).parent.mkdir(exist_ok=True)
        (next_release / name).write_text("later")
    (next_release / "site/assets/filter.js").unlink()
    for name in ("analyses/taken.qmd", "site/new"):
        (new_project / name).write_text("mine")
    (new_project / "analyses/harvest.qmd").unlink()
    before = files(new_project)
    lists = {
        "BEHIND": ["analyses/taken.qmd", "site/new/a.css"],
        "DELETED": ["analyses/harvest.qmd"],
    }
    assert upgraded(new_project) == lists | {
        "REPLACED": ["index.qmd"],
        "ADDED": ["analyses/new.qmd"],
    }
    after = files(new_project)
    assert {name for name in before if before[name] != after[name]} == {"index.qmd", RECORD}
    assert upgraded(new_project) == lists


def test_an_edit_that_is_undone_no_longer_holds_a_file_back(new_project, next_release, upgraded):
    edit(new_project / "index.qmd", "Five models", "Six models")
    assert upgraded(new_project) == {"EDITED": ["index.qmd"]}
    (next_release / "index.qmd").write_text("later")
    assert upgraded(new_project) == {"BEHIND": ["index.qmd"]}
    edit(new_project / "index.qmd", "Six models", "Five models")
    assert upgraded(new_project) == {"REPLACED": ["index.qmd"]}


def test_line_endings_are_no_edit_and_permissions_stay(old_project, upgraded):
    page = old_project / "index.qmd"
    page.write_bytes(page.read_bytes().replace(b"\n", b"\r\n"))
    page.chmod(0o600)
    mode = page.stat().st_mode  # Windows keeps only whether it may be written.
    assert "index.qmd" in upgraded(old_project)["REPLACED"]
    assert page.stat().st_mode == mode


@pytest.mark.parametrize("linked", ["index.qmd", "site"])
def test_nothing_is_written_through_a_link(old_project, tmp_path, upgraded, linked):
    (tmp_path / "common").mkdir()
    (old_project / linked).symlink_to((old_project / linked).rename(tmp_path / "common" / linked))
    before = contents(tmp_path / "common")
    assert any(name.startswith(linked) for name in upgraded(old_project)["BEHIND"])
    assert contents(tmp_path / "common") == before
    assert (old_project / linked).is_symlink()


def test_an_upgrade_that_fails_midway_can_be_run_again(
    old_project, tmp_path, upgraded, monkeypatch
):
    whole = shutil.copytree(old_project, tmp_path / "whole")
    upgraded(whole)
    with monkeypatch.context() as disk:
        room = iter([None, None, OSError(28, "No space left on device")])

        def copymode(*_):
            if error := next(room):
                raise error

        disk.setattr(shutil, "copymode", copymode)
        assert "No space left" in upgraded(old_project, status=1)
    upgraded(old_project)
    assert files(old_project) == files(whole)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("{", "is damaged"),
        ("[]", "must be a table"),
        ('{"release": "0.1.0"}', "files: is missing"),
        ('{"release": "99.0", "files": {}}', "later than this fishcore"),
        ('{"release": "0.1.0", "files": {}, "template": "x"}', "must be papers or stocks"),
        ('{"format": 2, "release": "0.1.0", "files": {}}', "reads format 1"),
    ],
)
def test_a_record_that_cannot_be_trusted_changes_nothing(old_project, upgraded, record, message):
    (old_project / RECORD).write_text(record)
    before = contents(old_project)
    said = upgraded(old_project, status=2)
    assert RECORD in said
    assert message in said
    assert contents(old_project) == before


def test_only_a_project_made_by_init_is_upgraded(root, tmp_path, upgraded):
    (tmp_path / "_quarto.yml").write_text("project: {}")
    assert "was not made by" in upgraded(tmp_path, status=2)
    assert "update it with git" in upgraded(root, status=2)
