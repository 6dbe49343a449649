"""What the five studies share: each has a lever with an edge, and stands some way from it."""

from dataclasses import dataclass
from functools import singledispatch

from fishcore.studies import bioeconomic, chinook, harvest, ocean, trout
from fishcore.wording import listed, percent

NEAR = 0.15
"""A lever within this share of its edge, or past it, is near."""


@dataclass(frozen=True)
class Edge:
    subject: str
    lever: str
    setting: float
    edge: float | None
    """The setting above which `beyond` happens. None if the study finds no such setting."""
    beyond: str

    @property
    def margin(self) -> float | None:
        """The rise in the lever, as a share of its setting, that reaches the edge."""
        return None if self.edge is None or self.setting == 0 else self.edge / self.setting - 1


@singledispatch
def of(study: object) -> Edge:
    """The edge of a study."""
    raise TypeError(f"no edge is defined for {type(study)}")


@of.register
def _chinook(study: chinook.Study) -> Edge:
    lever, stock = "The best effort (per year)", study.salmon
    return Edge("the salmon", lever, stock.msy_effort, stock.fold_effort, "The stock dies out")


@of.register
def _harvest(study: harvest.Study) -> Edge:
    lever, quota = "An illustrative quota (tonnes a year)", study.parameters.quota
    return Edge("the quota", lever, quota, study.stock.msy, "The stock dies out")


@of.register
def _ocean(study: ocean.Study) -> Edge:
    lever, beyond = "Catch with bycatch (Mt a year)", "No stock can keep up"
    return Edge("the ocean", lever, study.reported_removals, study.msy, beyond)


@of.register
def _bioeconomic(study: bioeconomic.Study) -> Edge:
    lever, rate = "The growth rate (per step)", study.parameters.growth_rate
    beyond = "The fleet or the stock is lost"
    return Edge("the fishery with prices", lever, rate, study.stress.first_loss, beyond)


@of.register
def _trout(study: trout.Study) -> Edge:
    lever, pressure = "Fishing pressure (hundreds a month)", study.parameters.harvest.ceiling
    beyond = "The advised stocking stays low"
    return Edge("the trout pond", lever, pressure, study.trapping_ceiling, beyond)


def summary(edges: list[Edge]) -> str:
    """Which studies stand near their edges, and which past them."""
    margins = {edge.subject: edge.margin for edge in edges if edge.margin is not None}
    near = [f"{name} ({percent(m, 1)})" for name, m in margins.items() if 0 <= m <= NEAR]
    past = [name for name, margin in margins.items() if margin < 0]
    sentences = [
        f"A rise of {percent(NEAR)} or less reaches the edge for {listed(near)}."
        if near
        else f"No study stands within {percent(NEAR)} below its edge."
    ]
    if past:
        sentences.append(f"The edge is already passed for {listed(past)}.")
    return " ".join(sentences)
