"""Released names that need more than a new address, since their arguments have changed."""

from dataclasses import fields, replace
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishcore import catalogue
from fishcore.assessment import Assessment, assess
from fishcore.assessment.options import Request
from fishcore.exhibits.markup import Markdown
from fishcore.exhibits.page import Page
from fishcore.exhibits.style import start_plot
from fishcore.formatting import did_you_mean
from fishcore.inputs.series import Series
from fishcore.studies import TippingPoint, home
from fishcore.studies.page import StudyPage

KEYS = ("chinook", "harvest", "ocean", "bioeconomic", "trout")
Method = Literal["observation", "state-space", "catch-only"]
Model = Literal["schaefer", "fox", "pella-tomlinson"]


def panels(
    rows: int, columns: int, x_label: str, y_label: str, height: float, *, share_y: bool = False
) -> tuple[Figure, list[Axes]]:
    count = rows * columns
    return start_plot(x_label, y_label, height, panels=count, columns=columns, share_y=share_y)


def finding(page: Page, card: home.Card | None, title: str, source: str) -> Markdown:
    return home.findings(page, [replace(card, title=title, source=source)] if card else [])


def edge_of(study: object) -> TippingPoint:
    key = type(study).__module__.rpartition(".")[2]
    point: TippingPoint = catalogue.module(key, "text").tipping_point(study)
    return point


def load_ocean(page: StudyPage[Any]) -> Any:
    return catalogue.module("ocean").load(page.parameters)


def law_argument(table: Any, key: str) -> Any:
    """A key of a fishery's law, which read as None where the law has no such key."""
    return table.arguments.get(key)


def farmed_share(outlook: Any, _name: str) -> Any:
    """The share of demand that farms meet, which counted at most all of it."""
    return lambda farmed: outlook.share_of_demand(outlook.ocean.relief * farmed).clip(max=1)


def conclude_chinook(risk: Any, historical: Any) -> Any:
    hatchery = catalogue.module("chinook", "hatchery").Hatchery(risk.stock, 0.0)
    parts = {"salmon": risk.stock, "salmon_historical": historical, "hatchery": hatchery}
    return _findings_from("chinook", None, risk=risk, **parts)


def conclude_harvest(parameters: Any, shock: Any, frontiers: Any) -> Any:
    return _findings_from("harvest", parameters, shock=shock, frontiers=frontiers)


def _findings_from(key: str, parameters: Any, **computed: Any) -> Any:
    study = catalogue.module(key).Study(parameters)
    vars(study).update(computed)
    return study.findings


def assess_as_set(series: Series, settings: Any) -> Assessment:
    return assess(
        series, **{field.name: getattr(settings, field.name) for field in fields(Request)}
    )


def unknown(name: str, known: set[str]) -> str:
    return f'"{name}"{did_you_mean(name, sorted(known))}'
