"""What a report is made from: one stock's outcome, or a summary of each of many."""

import json
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fishcore.assessment.batch import Summary, assess_all
from fishcore.assessment.review import Failure, Review, assess_as_set
from fishcore.errors import FishcoreError
from fishcore.inputs.series import Series
from fishcore.inputs.stocks import open_stocks
from fishcore.inputs.stocks.settings import Settings

_SAVED = ".findings"


@dataclass(frozen=True)
class OneStock:
    file: Path
    settings: Settings
    series: Series
    outcome: Review | Failure

    @property
    def title(self) -> str:
        return self.series.name

    @property
    def failed(self) -> bool:
        return isinstance(self.outcome, Failure)

    def as_dict(self) -> dict[str, Any]:
        record = self.outcome.as_dict() | {"reading_notes": list(self.series.notes)}
        truth = self.settings.truth
        return record | ({"truth": truth.model_dump(exclude_none=True)} if truth else {})


@dataclass(frozen=True)
class ManyStocks:
    file: Path
    settings: Settings
    summaries: list[Summary]

    @property
    def title(self) -> str:
        return f"The stocks in {self.file.name}"

    @property
    def failed(self) -> bool:
        return any(summary.status == "failed" for summary in self.summaries)

    def as_dict(self) -> dict[str, Any]:
        return {"stocks": [s.record | {"reading_notes": list(s.notes)} for s in self.summaries]}


Findings = OneStock | ManyStocks


def as_json(findings: Findings) -> str:
    return json.dumps(findings.as_dict(), indent=2, allow_nan=False) + "\n"


def save(findings: Findings, folder: Path) -> Path:
    """Keep findings for `findings_in`, so that a report's own process need not fit them again."""
    path = folder / f"report{_SAVED}"
    path.write_bytes(pickle.dumps(findings))
    return path


def findings_in(source: str) -> Findings:
    """The findings for a data file, or those that `save` left. No data file has that suffix."""
    path = Path(source)
    if path.suffix == _SAVED:
        saved: Findings = pickle.loads(path.read_bytes())
        return saved
    stocks = open_stocks(path)
    if len(stocks.names) > 1:
        return ManyStocks(path, stocks.settings, assess_all(stocks))
    series = stocks.only()
    try:
        outcome: Review | Failure = Review.of(assess_as_set(series, stocks.settings))
    except FishcoreError as error:
        outcome = Failure.of(series.name, stocks.settings, error)
    return OneStock(path, stocks.settings, series, outcome)
