import pytest

from fishcore.inputs import toml
from fishcore.studies.bioeconomic import Parameters, Study


@pytest.fixture(scope="module")
def published(root):
    return toml.load(root / "data/published/bioeconomic.toml", Parameters)


@pytest.fixture(scope="module")
def study(published):
    return Study(published)
