"""The world's fish as one stock, after Team 133, *Between a Rockfish and a Hard Plaice* (2005)."""

from functools import cached_property

from fishcore.errors import InputError
from fishcore.studies import Findings
from fishcore.studies.ocean import data, text
from fishcore.studies.ocean.parameters import Parameters
from fishcore.studies.ocean.robustness import Results
from fishcore.studies.ocean.scenarios import FEWEST_YEARS

__all__ = ["Parameters", "Study", "load"]


class Study(Results):
    @cached_property
    def findings(self) -> Findings:
        return text.findings(self)


def load(parameters: Parameters) -> Study:
    """The study, on the project's capture table and observations."""
    study = Study(parameters, data.read_capture(data.CAPTURE), data.read_observed(data.OBSERVED))
    base, years = parameters.base_year, study.capture.years
    if base not in years or len(study.table.years) < FEWEST_YEARS:
        raise InputError.at(
            "data/parameters/ocean.toml",
            "base_year",
            f"{data.CAPTURE.as_posix()}/table.csv runs from {years[0]:.0f} to {years[-1]:.0f}, but "
            f"must have the {FEWEST_YEARS} years that end in {base}",
        )
    return study
