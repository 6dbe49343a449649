import json

import pytest

from tests.support import FISHCORE, contents, edit, fishcore, git, run

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]

PUBLISH = ["publish", "--renderer", "builtin"]


@pytest.fixture
def remote(project, tmp_path):
    git(tmp_path, "init", "--quiet", "--bare", "remote.git")
    git(project, "remote", "add", "origin", tmp_path / "remote.git")
    return tmp_path / "remote.git"


def test_the_branch_holds_the_site_and_keeps_its_history_and_domain(project, remote, tmp_path):
    fishcore(project, *PUBLISH)
    assert "already" in fishcore(project, *PUBLISH).stderr
    assert git(project, "status", "--porcelain") == ""
    pages = tmp_path / "pages"
    git(tmp_path, "clone", "--quiet", "--branch", "gh-pages", "--separate-git-dir=g", remote, pages)
    assert set(contents(pages).items()) ^ set(contents(project / "_site").items()) == {
        (".git", contents(pages)[".git"]),
        (".fishcore-files.json", contents(project / "_site")[".fishcore-files.json"]),
    }

    for name in ("CNAME", "stale.html"):
        (pages / name).write_text("fish.example.org")
    git(pages, "add", ".")
    git(pages, "-c", "user.name=x", "-c", "user.email=x@example.invalid", "commit", "-m", "Domain")
    git(pages, "push", "--quiet")
    fishcore(project, *PUBLISH)
    published = git(remote, "ls-tree", "--name-only", "gh-pages").split()
    assert "CNAME" in published
    assert "stale.html" not in published
    assert git(remote, "rev-list", "--count", "gh-pages") == "3"


def test_a_failed_audit_publishes_nothing(project, remote):
    edit(project / "data/published/chinook.toml", "threshold = 1043", "threshold = 1100")
    assert "the audit fails" in fishcore(project, *PUBLISH, status=1).stderr
    assert git(remote, "branch", "--list") == ""


def test_a_missing_remote_is_named(project):
    assert "'origin'" in fishcore(project, *PUBLISH, status=1).stderr


def test_a_missing_identity_is_named_before_any_work(project, remote):
    git(project, "config", "user.name", "")
    edit(project / "index.qmd", "Five papers", "Some papers")
    nobody = {"GIT_AUTHOR_NAME": "", "GIT_COMMITTER_NAME": ""}
    (said,) = run([*FISHCORE, *PUBLISH], project, status=1, **nobody).stderr.splitlines()
    assert "git config user.name" in said


def test_an_edited_input_is_all_that_differs_from_the_published_site(project, remote, tmp_path):
    assert "New pages: analyses/audit.html" in fishcore(project, *PUBLISH).stdout
    first = git(remote, "rev-parse", "gh-pages")
    edit(project / "data/parameters/trout.toml", "ceiling = 1.2", "ceiling = 1.3")
    git(project, "-c", "user.name=x", "-c", "user.email=x@example.invalid", "commit", "-am", "More")
    said = fishcore(project, *PUBLISH, "--dry-run").stdout
    assert "harvest.ceiling was 1.2, and is 1.3" in said
    assert git(remote, "rev-parse", "gh-pages") == first

    changes = json.loads(fishcore(project, "diff", "--json").stdout)
    edited = {"file": "data/parameters/trout.toml", "key": "harvest.ceiling"}
    assert changes["inputs"] == [edited | {"old": "1.2", "new": "1.3"}]
    assert {it["page"] for it in changes["recommendations"]} == {"analyses/trout.html"}
    trout, home = changes["pages"]  # Not the audit, though it names the new commit.
    assert (trout["page"], home["page"]) == ("analyses/trout.html", "index.html")
    cells = [
        (it["row"], it["old"], it["new"])
        for it in trout["cells"]
        if it["table"] == "tbl-parameters"
    ]
    assert cells == [("Most that anglers can take", "1.2", "1.3")]
    assert "fig-unfished" not in [it["figure"] for it in trout["figures"]]
    assert "fig-rates" in [it["figure"] for it in trout["figures"]]

    assert fishcore(project, *PUBLISH).stdout == said
    assert fishcore(project, "diff").stdout == "Nothing has changed.\n"
