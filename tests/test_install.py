"""What is installed, and what it does outside the checkout. The slow tests need a package index."""

import json
import shutil
import sys
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import fishcore as package
from tests.support import (
    FIRST_PROJECT,
    FRESH,
    commit_all,
    contents,
    copy_checkout,
    fishcore,
    imports,
    lend_cache,
    page_text,
    run,
    with_published_inputs,
)


def environment_beside(clone, folder):
    """A new environment with the dependencies that `make` installed in `clone`, and no fishcore."""
    run([sys.executable, "-m", "venv", "--without-pip", folder], clone)
    (theirs,), (ours,) = (env.glob("lib/*/site-packages") for env in (clone / ".venv", folder))
    for entry in theirs.iterdir():
        if "fishcore" not in entry.name:
            (ours / entry.name).symlink_to(entry)
    return folder


@pytest.mark.slow
@pytest.mark.xdist_group("clone")
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_fishcore_does_everything(root, clone, built, tmp_path, source):
    checkout, home = copy_checkout(root, tmp_path / "checkout"), tmp_path / "chez Zoé"
    if source == "wheel":
        run(
            [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, checkout],
            tmp_path,
        )
        (wanted,) = tmp_path.glob("*.whl")
    else:
        commit_all(checkout)
        wanted = f"git+{checkout.as_uri()}"
    pip = [
        environment_beside(clone, home / "env") / "bin/python",
        "-m",
        "pip",
        "install",
        "--quiet",
    ]
    run([*pip, "--constraint", root / "requirements.txt", wanted], home, **FRESH)
    checkout.rename(tmp_path / "gone")

    def installed(folder, *arguments):
        return run([home / "env/bin/fishcore", *arguments], folder, **FRESH)

    project = home / "mon site"
    installed(home, "init", project.name)
    lend_cache(clone.parent, project)  # The audit page names the commit, so it runs here anyway.
    installed(with_published_inputs(project), "build", "--renderer", "builtin")
    lend_cache(project, clone.parent)
    assert "Chinook" in page_text(project / "_site/index.html")
    assert contents(project / "_site") == contents(built / "_site"), "two builds differ"
    assert len(json.loads(installed(home, "audit", "--json").stdout)["claims"]) > 100
    installed(project, "audit", "--study", "trout")
    (example,) = (project / "data/stocks").glob("*.csv")
    installed(home, "assess", example, "--out", "évaluation 1")
    assert {"index.html", "report.pdf"} <= set(contents(home / "évaluation 1"))
    old = shutil.copytree(FIRST_PROJECT, home / "old")
    assert "index.qmd" in installed(old, "upgrade", "--dry-run").stdout


def applying(requirements, extras=()):
    for requirement in map(Requirement, requirements):
        if not requirement.marker or any(
            requirement.marker.evaluate({"extra": e}) for e in ("", *extras)
        ):
            yield requirement


def test_the_pinned_packages_are_exactly_those_that_the_wheel_asks_for(root):
    """So the environment that `make` sets up is the one that `pip install` would."""
    declared = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"][
        "dependencies"
    ]
    seen, queue = set(), list(applying(declared))
    while queue:
        if (requirement := queue.pop()) not in seen:
            seen.add(requirement)
            queue += applying(metadata.requires(requirement.name) or (), requirement.extras)
    needed = {canonicalize_name(requirement.name) for requirement in seen}
    pinned = applying((root / "requirements.txt").read_text("utf-8").splitlines())
    assert {canonicalize_name(requirement.name) for requirement in pinned} == needed


def test_every_package_that_we_import_is_declared(root):
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    declared = [*project["dependencies"], *project["optional-dependencies"]["dev"]]
    known = {canonicalize_name(requirement.name) for requirement in applying(declared)}
    files = [
        file for part in ("fishcore", "tests", "benchmarks") for file in (root / part).rglob("*.py")
    ]
    imported = {
        name.partition(".")[0] for file in files for name in imports(file.read_text("utf-8"))
    }
    owners = metadata.packages_distributions()
    foreign = imported - {*sys.stdlib_module_names, "fishcore", "tests", "benchmarks"}
    assert {
        name for name in foreign if not known & set(map(canonicalize_name, owners[name]))
    } == set()


def test_init_leaves_other_files_alone(tmp_path):
    (tmp_path / ".gitignore").write_text("mine")
    fishcore(tmp_path, "init", ".")
    assert (tmp_path / ".gitignore").read_text() == "mine"
    (tmp_path / "index.qmd").write_text("edited")
    (tmp_path / "_quarto.yml").unlink()
    before = contents(tmp_path)
    assert "index.qmd: is already there" in fishcore(tmp_path, "init", ".", status=2).stderr
    assert contents(tmp_path) == before


def loaded_by(code, folder):
    listing = f"{code}\nimport sys\nprint(*sys.modules)"
    return set(run([sys.executable, "-c", listing], folder).stdout.split())


def test_the_command_line_starts_without_any_library(tmp_path):
    loaded = loaded_by("from fishcore import cli; cli.parser()", tmp_path)
    assert loaded & {"numpy", "pandas", "pydantic", "scipy", "yaml"} == set()
    assert fishcore(tmp_path, "--version").stdout == f"fishcore {package.__version__}\n"


@pytest.mark.slow
@pytest.mark.parametrize("command", ["read", "assess", "audit", "publish"])
def test_a_commands_help_waits_for_no_heavy_library(tmp_path, command):
    loaded = loaded_by(f"import fishcore.cli.{command}", tmp_path)
    assert loaded & {"matplotlib", "pandas", "scipy", "sympy"} == set()


@pytest.mark.slow
def test_the_python_interface_loads_no_plotting_or_rendering(tmp_path):
    loaded = loaded_by("from fishcore import *", tmp_path)
    assert "fishcore.assessment" in loaded
    assert (
        loaded & {"matplotlib", "jinja2", "typst", "fishcore.exhibits.style", "fishcore.publish"}
        == set()
    )
