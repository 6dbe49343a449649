"""What must not be published: unresolved references, raw code and dead links."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import unquote, urlsplit

from fishcore.errors import FishcoreError
from fishcore.publish.article import Article, words

# Quarto publishes each of these and exits with success.
_LEFTOVERS = {
    ".//strong[starts-with(., '?@')]": "unresolved reference",
    ".//span[@class='citation']//strong[contains(., '?')]": "unresolved citation",
    ".//code[not(ancestor::pre)][starts-with(., '{python}')]": "inline code that was not run",
    ".//span[contains(@class, 'math')][starts-with(., '$')]": "formula that cannot be read",
}
_NUMPY = re.compile(r"np\.(float|int|bool|str)\w*\([^)]*\)|np\.(True|False)_")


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
    for found in _NUMPY.finditer(words(article.body)):
        if found[0] not in article.title:
            yield f"a NumPy value was not formatted: {found[0]}"
    ids = article.body.xpath(".//@id")
    if len(ids) != len(set(ids)):
        yield f"a label is used twice: {next(name for name in ids if ids.count(name) > 1)}"


def _dead_links(
    site: Path, article: Article, anchors: dict[str, set[str]], later: set[str]
) -> Iterator[str]:
    page = f"{article.name}.html"
    for address in article.body.xpath(".//@href | .//@src | .//@data-views"):
        parts = urlsplit(address)
        if parts.scheme or parts.netloc:
            continue
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(parts.path)))
        target = target if parts.path else page
        if target not in anchors and target not in later and not (site / target).is_file():
            yield f"link to a file that is not in the site: {target}"
        elif (
            parts.fragment and target in anchors and unquote(parts.fragment) not in anchors[target]
        ):
            yield f"link to a label that does not exist: {target}#{parts.fragment}"
