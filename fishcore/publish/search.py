"""The search index: every section's words, as a script that a page can load from disk."""

import json
from collections.abc import Iterator

from fishcore.publish.article import Article, words


def index_script(articles: list[Article]) -> str:
    sections = [section for article in articles for section in _sections(article)]
    return f"document.currentScript.deliver({json.dumps(sections, separators=(',', ':'))});\n"


def _sections(article: Article) -> Iterator[dict[str, str]]:
    address, heading, text = f"{article.name}.html", "", [article.subtitle]
    for block in article.body.xpath("*"):
        if block.tag in ("h2", "h3") and block.get("id"):
            yield _section(article, address, heading, text)
            address, heading, text = f"{article.name}.html#{block.get('id')}", words(block), []
        else:
            text.append(words(block))
    yield _section(article, address, heading, text)


def _section(article: Article, address: str, heading: str, text: list[str]) -> dict[str, str]:
    return {"address": address, "page": article.title, "heading": heading, "text": " ".join(text)}
