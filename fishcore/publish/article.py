"""A page's content as either renderer leaves it: brought to one form, and checked."""

import posixpath
import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from lxml import etree, html
from lxml.html import HtmlElement

from fishcore.errors import FishcoreError
from fishcore.publish.options import rebased

# Quarto publishes each of these and exits with success.
_LEFTOVERS = {
    ".//strong[starts-with(., '?@')]": "unresolved reference",
    ".//span[@class='citation']//strong[contains(., '?')]": "unresolved citation",
    ".//code[not(ancestor::pre)][starts-with(., '{python}')]": "inline code that was not run",
    ".//span[contains(@class, 'math')][starts-with(., '$')]": "formula that cannot be read",
}
_NUMPY = re.compile(r"np\.(float|int|bool|str)\w*\([^)]*\)|np\.(True|False)_")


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
    def links(self) -> list[tuple[str, str]]:
        """The file and the label that each of its addresses within the site leads to."""
        page = f"{self.name}.html"
        found = map(urlsplit, self.body.xpath(".//@href | .//@src | .//@data-views"))
        return [
            (rebased(unquote(it.path), page) if it.path else page, unquote(it.fragment))
            for it in found
            if not (it.scheme or it.netloc)
        ]

    @property
    def markup(self) -> str:
        return "".join(html.tostring(part, encoding="unicode") for part in self.body)


def read(path: Path, name: str, drafts: Container[str] = ()) -> Article:
    """The output of site/templates/article.html, without comments or links to `drafts`."""
    page = html.document_fromstring(path.read_text(encoding="utf-8"))
    body = page.get_element_by_id("article")
    etree.strip_tags(body, etree.Comment)
    for link in body.xpath(".//a[@href]"):
        if rebased(unquote(urlsplit(link.get("href")).path), name).removesuffix(".html") in drafts:
            link.drop_tag()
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
    hidden = "ancestor::*[self::annotation or self::script or self::style or @class='code-fold']"
    shown = element.xpath(f".//text()[not({hidden})]")
    return " ".join("".join(shown).split())


def _make_zoomable(image: HtmlElement) -> None:
    """On a phone, a tap opens the figure at full size."""
    if not image.xpath("ancestor::a") and image.get("alt"):  # Or the link would have no name.
        _wrap(image, "a", {"class": "picture", "href": image.get("src", "")})


def _make_scrollable(element: HtmlElement) -> None:
    """What is too wide scrolls in its own box, by keyboard too, and the page does not."""
    _wrap(element, "div" if element.tag == "table" else "span", {"class": "wide", "tabindex": "0"})


def _wrap(element: HtmlElement, tag: str, attributes: dict[str, str]) -> None:
    wrapper = element.makeelement(tag, attributes)
    wrapper.tail, element.tail = element.tail, None
    element.addprevious(wrapper)
    wrapper.append(element)


def check(site: Path, articles: list[Article], origins: Mapping[str, str], later: set[str]) -> None:
    """Fail on any fault in the articles. Links may lead to the `later` files, not yet made."""
    anchors = {f"{article.name}.html": set(article.body.xpath(".//@id")) for article in articles}
    faults = [
        f"{origins[article.name]}: {fault}"
        for article in articles
        for fault in (*_leftovers(article), *_dead_links(site, article, anchors, later))
    ]
    if faults:
        raise FishcoreError("\n".join(list(dict.fromkeys(faults))[:20]))


def _leftovers(article: Article) -> Iterator[str]:
    for path, fault in _LEFTOVERS.items():
        for element in article.body.xpath(path):
            yield f"{fault}: {words(element)}"
    prose = article.body.xpath(".//text()[contains(., 'np.')][not(ancestor::code)]")
    for found in _NUMPY.finditer(" ".join(prose)):
        if found[0] not in article.title:
            yield f"a NumPy value was not formatted: {found[0]}"
    ids = article.body.xpath(".//@id")
    if len(ids) != len(set(ids)):
        yield f"a label is used twice: {next(name for name in ids if ids.count(name) > 1)}"


def _dead_links(
    site: Path, article: Article, anchors: dict[str, set[str]], later: set[str]
) -> Iterator[str]:
    for target, label in article.links:
        if target not in anchors and target not in later and not (site / target).is_file():
            yield f"link to a file that is not in the site: {target}"
        elif label and target in anchors and label not in anchors[target]:
            yield f"link to a label that does not exist: {target}#{label}"
