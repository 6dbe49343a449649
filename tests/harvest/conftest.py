import pytest

from fishcore.inputs import toml
from fishcore.studies.harvest import Parameters


@pytest.fixture(scope="module")
def published(root):
    return toml.load(root / "data/published/harvest.toml", Parameters)
