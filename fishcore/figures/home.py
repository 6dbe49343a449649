"""The home page: each study's finding with a picture, and how near each stands to its edge."""

from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

import pandas as pd

from fishcore.figures.exhibits import Plot, Table
from fishcore.figures.markup import Markdown, escape, markdown, paragraphs
from fishcore.figures.page import Page
from fishcore.figures.study_page import StudyPage
from fishcore.studies import edges
from fishcore.studies.findings import KEYS, Findings
from fishcore.wording import percent


@dataclass(frozen=True)
class Card:
    key: str
    findings: Findings
    cover: Plot
    edge: edges.Edge
    edited: bool


def cards() -> dict[str, Card]:
    """One for each study whose page the project still has."""
    return {key: _card(key) for key in KEYS if Path("analyses", f"{key}.qmd").exists()}


def _card(key: str) -> Card:
    package, figures = (import_module(f"fishcore.{part}.{key}") for part in ("studies", "figures"))
    page = StudyPage(key, package.Parameters)
    study = figures.load(page) if hasattr(figures, "load") else package.Study(page.parameters)
    cover = replace(figures.cover(study), name=key)
    return Card(key, study.findings, cover, edges.of(study), page.parameters != page.published)


def finding(page: Page, card: Card | None, title: str, source: str) -> Markdown:
    """A study's answer, its picture, and how far the answer holds. `source` is Markdown."""
    if card is None:
        return Markdown("")
    link = f"/analyses/{card.key}.qmd"
    return paragraphs(
        Markdown("::::: {.finding}"),
        Markdown(f"### [{escape(title)}]({link}) {{#sec-{card.key} .unnumbered}}"),
        Markdown(source),
        Markdown(f"**{escape(card.findings.headline)}**"),
        "These inputs differ from the published ones." if card.edited else "",
        page.show(card.cover),
        markdown(
            "[How far does this hold?]({link}) {verdict}",
            link=Markdown(f"{link}#sec-trust"),
            verdict=card.findings.verdict,
        ),
        Markdown(":::::"),
    )


def edge_table(found: list[edges.Edge]) -> Table:
    rows = {
        "Study": [edge.subject.removeprefix("the ").capitalize() for edge in found],
        "Lever": [edge.lever for edge in found],
        "Setting": [edge.setting for edge in found],
        "Edge": [edge.edge for edge in found],
        "Margin": [None if edge.margin is None else percent(edge.margin, 1) for edge in found],
        "Beyond the edge": [edge.beyond for edge in found],
    }
    return Table(
        name="edges",
        caption="Each model's edge. The margin is the rise in the lever that reaches it; a dash "
        "means that the study finds none. Our addition.",
        rows=pd.DataFrame(rows),
    )


def audit_link(text: str) -> Markdown:
    """`text`, as a link to the audit if the project still has that page."""
    if not Path("analyses/audit.qmd").exists():
        return escape(text)
    return markdown("[{text}](/analyses/audit.qmd)", text=text)
