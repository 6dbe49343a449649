import pytest

from benchmarks import reference
from fishcore.assessment import assess, simulate


@pytest.fixture(scope="session")
def real(shared):
    """The reference module, where its folder is there."""
    return reference


@pytest.fixture(scope="session")
def exact():
    """A stock with no process error, as the observation method assumes."""
    return simulate(1, years=30, process_sd=0.0, observation_sd=0.1)


@pytest.fixture(scope="session")
def likelihood_fit(exact):
    return assess(exact.series, method="observation")
