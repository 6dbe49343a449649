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


@pytest.mark.parametrize("name", PUBLIC)
def test_its_help_is_enough(name, root, tmp_path, monkeypatch):
    shutil.copytree(root / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    public = PUBLIC[name]
    names = vars(sys.modules[public.__module__]).copy()
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(public), names, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)
    if name not in (*FILLED_IN_FOR_YOU, "InputError", "Markdown"):
        arguments = set(inspect.signature(public).parameters) - {"origin"}
        assert [it for it in arguments if it not in public.__doc__] == []
