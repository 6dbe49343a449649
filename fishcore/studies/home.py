"""The home page: each study's finding, its picture, and how near it is to a tipping point."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from fishcore import catalogue
from fishcore.exhibits.exhibit import Plot, Table
from fishcore.exhibits.markup import Markdown, escape, markdown, paragraphs
from fishcore.exhibits.page import Page, address_of
from fishcore.formatting import listed, percent
from fishcore.studies import Findings, TippingPoint
from fishcore.studies.page import StudyPage

NEAR = 0.15
"""A lever within this share of its tipping point, or past it, is near."""


@dataclass(frozen=True)
class Card:
    """What a study shows on the home page. `source` is Markdown."""

    key: str
    title: str
    source: str
    findings: Findings
    cover: Plot
    tipping_point: TippingPoint
    edited: bool


@dataclass(frozen=True)
class Brief:
    """A card as it stands on the page, in a form that can be kept from one build to the next."""

    finding: Markdown
    picture: Markdown
    tipping_point: TippingPoint


def studies() -> list[str]:
    """The key of each study whose page is in the site."""
    return [key for key in catalogue.keys(Path()) if address_of(f"analyses/{key}.qmd")]


def cards() -> dict[str, Card]:
    return {key: _card(key) for key in studies()}


def brief(page: Page, key: str) -> Brief:
    """Compute one study, and draw its picture."""
    card = _card(key)
    picture = paragraphs(
        markdown(
            "### {title} {{#sec-{key}-picture .unnumbered}}", title=card.title, key=Markdown(key)
        ),
        Markdown(card.source),
        page.show(card.cover),
    )
    return Brief(_finding(card, ".brief"), picture, card.tipping_point)


def _card(key: str) -> Card:
    package, text, plots = (catalogue.module(key, part) for part in ("", "text", "plots"))
    page = StudyPage(key, package.Parameters)
    study = getattr(package, "load", package.Study)(page.parameters)
    return Card(
        key,
        text.TITLE,
        text.SOURCE,
        study.findings,
        replace(plots.cover(study), name=key),
        text.tipping_point(study),
        edited=page.parameters != page.published,
    )


def findings(page: Page, cards: Iterable[Card]) -> Markdown:
    """Each study's answer, its picture, and how far the answer holds."""
    return paragraphs(
        *(_finding(card, "", Markdown(card.source), page.show(card.cover)) for card in cards)
    )


def _finding(card: Card, marks: str, source: str = "", picture: str = "") -> Markdown:
    link = f"/analyses/{card.key}.qmd"
    return paragraphs(
        Markdown(f"::::: {{.finding {marks}}}"),
        Markdown(f"### [{escape(card.title)}]({link}) {{#sec-{card.key} .unnumbered}}"),
        source,
        Markdown(f"**{escape(card.findings.headline)}**"),
        "These inputs differ from the published ones." if card.edited else "",
        picture,
        markdown(
            "[How far does this hold?]({link}) {verdict}",
            link=Markdown(f"{link}#sec-trust"),
            verdict=card.findings.verdict,
        ),
        Markdown(":::::"),
    )


def tipping_table(found: list[TippingPoint], name: str = "edges") -> Table:
    rows = {
        "Study": [point.subject.removeprefix("the ").capitalize() for point in found],
        "Lever": [point.lever for point in found],
        "Setting": [point.setting for point in found],
        "Tipping point": [point.threshold for point in found],
        "Margin": [None if point.margin is None else percent(point.margin, 1) for point in found],
        "Beyond it": [point.beyond for point in found],
    }
    return Table(
        name=name,
        caption="Each model's tipping point. The margin is the rise in the lever that reaches it; "
        "a dash means that the study finds none. Our addition.",
        rows=pd.DataFrame(rows),
    )


def audit_link(text: str) -> Markdown:
    """`text`, as a link to the audit if the project still has that page."""
    if not Path("analyses/audit.qmd").exists():
        return escape(text)
    return markdown("[{text}](/analyses/audit.qmd)", text=text)


def tipping_summary(found: list[TippingPoint]) -> str:
    """Which studies stand near their tipping points, and which past them."""
    margins = {point.subject: point.margin for point in found if point.margin is not None}
    near = [f"{name} ({percent(m, 1)})" for name, m in margins.items() if 0 <= m <= NEAR]
    past = [name for name, margin in margins.items() if margin < 0]
    sentences = [
        f"A rise of {percent(NEAR)} or less reaches the tipping point for {listed(near)}."
        if near
        else f"No study stands within {percent(NEAR)} below its tipping point."
    ]
    if past:
        sentences.append(f"The tipping point is already passed for {listed(past)}.")
    return " ".join(sentences)
