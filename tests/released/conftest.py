import shutil

import pytest

from tests.support import FIRST_PROJECT


@pytest.fixture
def old_project(tmp_path):
    """A copy of the project that the first release made, with its user's edits."""
    return shutil.copytree(FIRST_PROJECT, tmp_path / "vieux projet")


@pytest.fixture
def later_project(old_project):
    """The project that release 0.3.0 made, unedited."""
    return shutil.copytree(FIRST_PROJECT.with_name("0.3.0"), old_project, dirs_exist_ok=True)
