"""The papers' own stocks, on their published inputs, each with the rules that its paper ends in."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fishcore.inputs import toml
from fishcore.inputs.rule_settings import RuleSettings
from fishcore.inputs.schema import RiskSettings
from fishcore.management.cases import Case
from fishcore.management.evaluation import Evaluation, Result
from fishcore.management.fisheries import from_law
from fishcore.management.rules import CensusAndClosure, ConstantCatch, ConstantEffort, PhasedQuota
from fishcore.management.tuning import Testbed, Trial
from fishcore.models.growth import Logistic, Threshold
from fishcore.studies import chinook, harvest
from fishcore.studies.ocean.claims import Claims

OCEAN_NOISE = 0.03
"""Our assumption: the sum of all the world's stocks varies much less than any one of them."""


@dataclass(frozen=True)
class PaperStock:
    """`case(size)` is the stock with every shock and error at that multiple of what we assume."""

    key: str
    case: Callable[[float], Case]
    own: tuple[str, ...]
    """The keys of the paper's rules."""
    parameter_error: float

    @cached_property
    def evaluation(self) -> Evaluation:
        return Evaluation.of(self.case(1.0))

    @property
    def own_results(self) -> list[Result]:
        return [it for it in self.evaluation.results if it.standard.rule.key in self.own]

    def with_less_error(self, result: Result, size: float) -> Trial:
        return Testbed(self.case(size)).fresh.trial(result.standard.rule)


def _published(root: Path, key: str) -> Path:
    return root / "data/published" / f"{key}.toml"


def _settings(size: float) -> RuleSettings:
    return RuleSettings(implementation_error=size * RuleSettings().implementation_error)


def salmon(inputs: chinook.Parameters) -> PaperStock:
    """The paper gives no present catch, so we take the one that would hold the stock steady."""
    fish = inputs.salmon
    law = Threshold(fish.growth_rate, fish.carrying_capacity, fish.threshold)

    def case(size: float) -> Case:
        return from_law(
            "Chinook salmon",
            "fish",
            law,
            start=fish.initial_stock,
            catch=float(law(fish.initial_stock)),
            risk=inputs.risk.scaled(size),
            danger=fish.threshold,
            settings=_settings(size),
        )

    return PaperStock("chinook", case, (CensusAndClosure.key,), inputs.risk.parameter_error)


def _harvest(root: Path) -> PaperStock:
    inputs = toml.load(_published(root, "harvest"), harvest.Parameters)

    def case(size: float) -> Case:
        return from_law(
            "The logistic stock",
            "tonnes",
            Logistic(inputs.growth_rate, inputs.carrying_capacity),
            start=inputs.initial_stock,
            catch=inputs.quota,
            risk=inputs.risk.scaled(size),
            danger=inputs.collapse_level * inputs.carrying_capacity,
            settings=_settings(size),
        )

    return PaperStock(
        "harvest", case, (ConstantCatch.key, ConstantEffort.key), inputs.risk.parameter_error
    )


def _ocean(root: Path) -> PaperStock:
    """Every catch includes its bycatch. The quotas are the paper's, summed over its oceans."""
    plan = Claims(root).study.plan
    world, bycatch = plan.outlook, plan.outlook.ocean.bycatch_factor
    quotas = bycatch * plan.quota(np.arange(RuleSettings().years) + 0.5)
    theirs, risk = PhasedQuota(quotas=tuple(quotas.tolist())), RiskSettings(noise=OCEAN_NOISE)

    def case(size: float) -> Case:
        ocean = from_law(
            "The world ocean",
            "Mt",
            world.ocean.growth,
            start=float(world.start),
            catch=float(bycatch * plan.landings[0]),
            risk=risk.scaled(size),
            danger=world.crisis_line,
            settings=_settings(size),
        )
        return replace(
            ocean, rules=tuple(theirs if it.key == theirs.key else it for it in ocean.rules)
        )

    return PaperStock("ocean", case, (PhasedQuota.key,), risk.parameter_error)


def paper_stocks(root: Path) -> list[PaperStock]:
    published = toml.load(_published(root, "chinook"), chinook.Parameters)
    return [salmon(published), _harvest(root), _ocean(root)]
