import shutil
from dataclasses import replace

import pytest

from fishcore.inputs import toml
from fishcore.studies.ocean import Parameters, Study, data
from fishcore.studies.ocean.data import FIGURES
from tests.pages import proper_words, written


@pytest.fixture(scope="session")
def study(root, tmp_path_factory):
    """The published study, with the cited figures even where a user has added the whole series."""
    cited = tmp_path_factory.mktemp("observed")
    shutil.copy(root / "data/observed" / data.FIGURES, cited)
    return Study(
        toml.load(root / "data/published/ocean.toml", Parameters),
        data.read_capture(root / "data/published/capture"),
        data.read_observed(cited),
    )


@pytest.fixture(scope="session")
def changed(study):
    """The study with other values under dotted keys."""

    def change(settings):
        contents = study.parameters.model_dump()
        for key, value in settings.items():
            table, _, name = key.rpartition(".")
            (contents[table] if table else contents)[name] = value
        return replace(study, parameters=toml.checked("ocean.toml", contents, Parameters))

    return change


@pytest.fixture
def project(root, tmp_path, monkeypatch):
    """A working directory whose inputs are the published ones."""
    data = tmp_path / "data"
    for folder in ("published", "claims"):
        shutil.copytree(root / "data" / folder, data / folder)
    shutil.copytree(data / "published", data / "parameters")
    shutil.copytree(data / "published/capture", data / "capture")
    (data / "observed").mkdir()
    shutil.copy(root / "data/observed" / FIGURES, data / "observed")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FISHCORE_OUTPUT", str(tmp_path / "out"))
    return tmp_path


@pytest.fixture
def write_page(root, project, monkeypatch):
    """Run the page's code, and return its text."""

    def write(study=None, *, draw=False):
        if study:
            monkeypatch.setattr("fishcore.studies.ocean.load", lambda _: study)
        source = (root / "analyses/ocean.qmd").read_text("utf-8")
        return proper_words(written(source, project / "out", draw=draw))

    return write
