"""Push a built site to a remote's `gh-pages` branch, without touching the checkout."""

import os
import subprocess
import tempfile
from pathlib import Path

from fishcore import provenance
from fishcore.errors import FishcoreError
from fishcore.publish.output import owned

BRANCH = "gh-pages"


def check_remote(root: Path, remote: str) -> bool:
    """Whether `remote` has the branch already. Fails if there is no such remote."""
    _git(root, "rev-parse", "--git-dir")
    return bool(_git(root, "ls-remote", "--heads", "--", remote, f"refs/heads/{BRANCH}"))


def check_identity(root: Path) -> None:
    """Fail unless git knows whose name to put on a commit."""
    try:
        for role in ("AUTHOR", "COMMITTER"):
            _git(root, "var", f"GIT_{role}_IDENT")
    except FishcoreError:
        remedy = "set them with `git config user.name NAME` and `git config user.email ADDRESS`"
        raise FishcoreError(
            f"nothing was published: git has no name and address for the commit; {remedy}"
        ) from None


def push(root: Path, site: Path, remote: str) -> bool:
    """Push the files that we built in `site`, and no others. Returns whether they differed.

    The branch keeps its history and its CNAME, the file in which GitHub stores a custom domain.
    """
    parent, built = None, owned(site)
    if check_remote(root, remote):
        _git(root, "fetch", "--quiet", "--", remote, f"refs/heads/{BRANCH}")
        parent = _git(root, "rev-parse", "FETCH_HEAD")
    with tempfile.TemporaryDirectory(prefix="fishcore-") as scratch:
        apart = {
            "GIT_DIR": _git(root, "rev-parse", "--absolute-git-dir"),
            "GIT_INDEX_FILE": str(Path(scratch, "index")),
            "GIT_WORK_TREE": str(site.resolve()),
        }
        _git(site, "update-index", "--add", "-z", "--stdin", stdin="\0".join(built), **apart)
        if parent and "CNAME" not in built:
            _git(site, "reset", "--quiet", parent, "--", "CNAME", **apart)
        tree = _git(site, "write-tree", **apart)
    if parent and tree == _git(root, "rev-parse", f"{parent}^{{tree}}"):
        return False
    message = f"Publish the site from {provenance.commit(root) or 'an uncommitted project'}"
    commit = _git(root, "commit-tree", tree, *(["-p", parent] if parent else []), "-m", message)
    _git(root, "push", "--quiet", "--", remote, f"{commit}:refs/heads/{BRANCH}")
    return True


def _git(folder: Path, *arguments: str, stdin: str = "", **environment: str) -> str:
    done = subprocess.run(
        ["git", *arguments],
        cwd=folder,
        env=os.environ | environment,
        input=stdin,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise FishcoreError(f"nothing was published: git {arguments[0]}: {done.stderr.strip()}")
    return done.stdout.strip()
