import pytest

from fishcore.assessment import assess, simulate
from fishcore.assessment.settings import Settings
from fishcore.management.advice import Review


@pytest.fixture(scope="session")
def review():
    return Review.of(assess(simulate(seed=0).series, resilience="medium", draws=300), Settings())
