"""The study's files, read for a page, and a warning when its table is not the published one."""

from pathlib import Path

from fishcore.errors import InputError
from fishcore.figures.markup import Markdown, callout
from fishcore.figures.study_page import StudyPage
from fishcore.inputs import capture, observed
from fishcore.inputs.stocks.grid import some
from fishcore.studies.ocean import Parameters, Study
from fishcore.studies.ocean.study import FEWEST_YEARS
from fishcore.wording import number

CAPTURE = Path("data/capture")
PUBLISHED_CAPTURE = Path("data/published/capture")
OBSERVED = Path("data/observed")


def load(page: StudyPage[Parameters]) -> Study:
    """The study, on the user's parameters, capture table and observations."""
    study = Study(page.parameters, capture.read(CAPTURE), observed.read(OBSERVED))
    base, years = page.parameters.base_year, study.capture.years
    if base not in years or len(study.table.years) < FEWEST_YEARS:
        raise InputError.at(
            f"data/parameters/{page.name}.toml",
            "base_year",
            f"{CAPTURE.as_posix()}/table.csv runs from {years[0]:.0f} to {years[-1]:.0f}, but "
            f"must have the {FEWEST_YEARS} years that end in {base}",
        )
    if study.observed.years[-1] <= base:
        file = OBSERVED / (observed.SERIES if study.observed.whole_series else observed.FIGURES)
        cause = f"has no production after the base year, {base}, to compare the forecast with"
        raise InputError.at(file, "", cause)
    return study


def table_edits(study: Study) -> Markdown:
    """A warning if the capture table, once corrected, is not the published one."""
    ours, theirs = study.capture.cells(), capture.read(PUBLISHED_CAPTURE).cells()

    def spelt(mass: float | None) -> str:
        return "absent" if mass is None else f"{number(mass, 12)} Mt"

    edits = [
        f"{name} for {year} is {now} (published: {before})"
        for name, year in ours | theirs
        if (now := spelt(ours.get((name, year)))) != (before := spelt(theirs.get((name, year))))
    ]
    if not edits:
        return Markdown("")
    return callout(
        "warning",
        "The capture table differs from the published one",
        f"In {CAPTURE.as_posix()}, after its corrections, {some(edits, 6)}. The results on this "
        f"page follow this table up to {study.parameters.base_year}, while the audit keeps to the "
        "published one.",
    )
