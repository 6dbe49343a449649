"""The audit of a project: every ledger against its study, on the published inputs."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from fishcore.audit import ledger
from fishcore.audit.ledger import Ledger, Verdict
from fishcore.audit.verdicts import Result, judge, parameter_problem
from fishcore.audit.vocabulary import Vocabulary
from fishcore.studies.findings import KEYS


@dataclass(frozen=True)
class Audit:
    root: Path
    ledgers: dict[str, Ledger]
    results: tuple[Result, ...]
    problems: tuple[str, ...]
    """A line for each verdict, recorded value or published input that is not as recorded."""

    @property
    def passed(self) -> bool:
        return not self.problems

    def having(self, verdict: Verdict | None = None, study: str | None = None) -> list[Result]:
        """The results with that verdict and of that study, where either is given."""
        return [
            result
            for result in self.results
            if verdict in (None, result.verdict) and study in (None, result.study)
        ]


def run(root: str | PathLike[str], studies: Iterable[str] = KEYS) -> Audit:
    """Recompute every claim of the project at `root`. A bad entry raises `InputError`."""
    project = Path(root)
    ledgers = {study: ledger.load(project, study) for study in studies}
    results: list[Result] = []
    problems: list[str] = []
    for study, entries in ledgers.items():
        names = Vocabulary(project, study)
        for position, parameter in enumerate(entries.parameter, start=1):
            if problem := parameter_problem(position, parameter, names):
                problems.append(f"{study} {problem}")
        results += [judge(study, claim, names) for claim in entries.claim]
    problems += [f"{result.claim.id}: {result.problem}" for result in results if result.problem]
    return Audit(project, ledgers, tuple(results), tuple(problems))
