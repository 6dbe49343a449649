"""A page's content as either renderer leaves it, brought to one form for the page shell."""

import posixpath
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from lxml import html
from lxml.html import HtmlElement


@dataclass(frozen=True)
class Heading:
    anchor: str
    text: str
    level: int


@dataclass(frozen=True)
class Article:
    name: str
    title: str
    subtitle: str
    generator: str
    body: HtmlElement

    @property
    def headings(self) -> list[Heading]:
        found = self.body.xpath(".//h2[@id] | .//h3[@id]")
        return [Heading(h.get("id"), words(h), int(h.tag[1])) for h in found]

    @property
    def markup(self) -> str:
        return "".join(html.tostring(part, encoding="unicode") for part in self.body)


def read(path: Path, name: str) -> Article:
    """The output of site/templates/article.html."""
    page = html.document_fromstring(path.read_text(encoding="utf-8"))
    body = page.get_element_by_id("article")
    for element in body.xpath(".//*[@href or @src or @data-views]"):
        for key in ("href", "src", "data-views"):
            if address := element.get(key):
                element.set(key, relative(address, name))
    for image in body.iter("img"):
        _make_zoomable(image)
    for wide in body.xpath(".//table | .//math[@display='block']"):
        _make_scrollable(wide)
    for listing in body.iter("pre"):
        listing.set("tabindex", "0")
    return Article(
        name,
        title=words(page.get_element_by_id("article-title")),
        subtitle=words(page.get_element_by_id("article-subtitle")),
        generator=page.xpath("string(//meta[@name='generator']/@content)"),
        body=body,
    )


def relative(address: str, page: str) -> str:
    """An address that starts at the site's root, as seen from `page`, so any sub-path works."""
    parts = urlsplit(address)
    if parts.scheme or parts.netloc or not parts.path.startswith("/"):
        return address
    return parts._replace(
        path=posixpath.relpath(parts.path, posixpath.dirname(f"/{page}"))
    ).geturl()


def words(element: HtmlElement) -> str:
    """The text that a reader sees, without code listings or the TeX behind formulas."""
    shown = element.xpath(".//text()[not(ancestor::annotation or ancestor::details)]")
    return " ".join("".join(shown).split())


def _make_zoomable(image: HtmlElement) -> None:
    """On a phone, a tap opens the figure at full size."""
    if not image.xpath("ancestor::a"):
        _wrap(image, "a", {"class": "picture", "href": image.get("src", "")})


def _make_scrollable(element: HtmlElement) -> None:
    """What is too wide scrolls in its own box, by keyboard too, and the page does not."""
    _wrap(element, "div" if element.tag == "table" else "span", {"class": "wide", "tabindex": "0"})


def _wrap(element: HtmlElement, tag: str, attributes: dict[str, str]) -> None:
    wrapper = element.makeelement(tag, attributes)
    wrapper.tail, element.tail = element.tail, None
    element.addprevious(wrapper)
    wrapper.append(element)
