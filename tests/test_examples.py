"""Each public name has a docstring that gives its arguments, and an example that runs."""

import doctest
import inspect
import shutil
import sys

import pytest

import fishcore
from fishcore import management, pages

PUBLIC = {name: getattr(it, name) for it in (fishcore, management, pages) for name in it.__all__}
FILLED_IN_FOR_YOU = ("Data", "Evaluation")


@pytest.fixture
def run_example(root, tmp_path, monkeypatch):
    """Runs a docstring's example in a project's folder. It must have one, and that must pass."""
    shutil.copytree(root / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)

    def run(public, names):
        parser = doctest.DocTestParser()
        example = parser.get_doctest(inspect.getdoc(public), names, public.__name__, None, 0)
        failed, tried = doctest.DocTestRunner().run(example)
        assert (failed, tried > 0) == (0, True)

    return run


@pytest.mark.slow
@pytest.mark.parametrize("name", ["home", "audit", "stock", "stocks", "rules", "which_rule"])
def test_each_module_of_page_parts_shows_its_use(name, run_example):
    run_example(getattr(pages, name), {})


@pytest.mark.parametrize("name", PUBLIC)
def test_its_help_is_enough(name, run_example):
    public = PUBLIC[name]
    run_example(public, vars(sys.modules[public.__module__]).copy())
    if name not in (*FILLED_IN_FOR_YOU, "InputError", "Markdown"):
        arguments = set(inspect.signature(public).parameters) - {"origin"}
        assert [it for it in arguments if it not in public.__doc__] == []
