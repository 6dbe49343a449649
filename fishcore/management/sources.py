"""From a user's file or assessment to an evaluation."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from fishcore.assessment import Assessment, assess
from fishcore.assessment.settings import open_stocks
from fishcore.errors import InputError
from fishcore.inputs import toml
from fishcore.inputs.rule_settings import RuleSettings
from fishcore.management.cases import Case, UntestableError, from_assessment, from_fishery
from fishcore.management.data import Data
from fishcore.management.evaluation import Evaluation
from fishcore.management.own_rules import from_functions
from fishcore.models.arrays import Values
from fishcore.studies.fishery.model import Study
from fishcore.studies.fishery.parameters import FisheryFile


def evaluate(
    source: Assessment | str | PathLike[str], *rules: Callable[[Data], Values], **settings: Any
) -> Evaluation:
    """Test the standard rules, and any `rules` of your own, on an assessment or on a file.

    The file is a stock's data or a fishery's TOML. Each of `rules` takes a `Data` and returns the
    catch, for all replicates or for each. `settings` are keys of the `[rules]` table.
    """
    if isinstance(source, Assessment):
        case = from_assessment(source, overridden(RuleSettings(), settings, "evaluate"))
    elif is_fishery(path := Path(source)):
        case = fishery_case(path, settings)
    else:
        stocks = open_stocks(path)
        chosen = overridden(stocks.settings.rules, settings, "evaluate")
        case = from_assessment(assess(stocks.only()), chosen)
    return Evaluation.of(replace(case, rules=(*case.rules, *from_functions(rules))))


def overridden(written: RuleSettings, given: Mapping[str, Any], where: str | Path) -> RuleSettings:
    said = {key: value for key, value in given.items() if value is not None}
    return toml.checked(Path(where), written.model_dump() | said, RuleSettings)


def is_fishery(path: Path) -> bool:
    return path.suffix.casefold() == ".toml"


def fishery_case(path: Path, settings: Mapping[str, Any], seed: int | None = None) -> Case:
    written = toml.parse(path)
    if not {"growth", "harvest", "starts"} & written.keys():
        cause = "describes no fishery; for a stock, name its catch file and not its settings"
        raise InputError.at(path, "", cause)
    if seed is not None and isinstance(risk := written.get("risk", {}), dict):
        written["risk"] = risk | {"seed": seed}
    file = toml.checked(path, written, FisheryFile)
    file = file.model_copy(update={"rules": overridden(file.rules, settings, path)})
    try:
        return from_fishery(Study(file))
    except UntestableError as error:
        raise InputError.at(path, "", str(error)) from None
