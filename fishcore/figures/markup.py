"""Markdown from text. A `str` is always text; only a `Markdown` is markup."""

import re
from collections.abc import Iterable
from typing import Literal

from fishcore.wording import markdown_text

_SPACE = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+", re.ASCII)


class Markdown(str):
    """Markup that a page shows as it stands, from a cell or an inline expression."""

    __slots__ = ()

    def _repr_markdown_(self) -> str:
        return str(self)


def escape(value: object) -> Markdown:
    """`value` as markup that shows exactly its text, on one line."""
    if isinstance(value, Markdown):
        return value
    return Markdown(markdown_text(_SPACE.sub(" ", str(value))))


def attribute(text: str) -> str:
    """`text` as a quoted attribute value that neither pandoc nor Quarto interprets."""
    safe = re.sub(r"[^\w .,:;()/+=-]", lambda mark: f"&#{ord(mark[0])};", _SPACE.sub(" ", text))
    return f'"{safe.strip()}"'


def markdown(template: str, /, **values: object) -> Markdown:
    """Our own markup, with `values` put into its `{fields}` as text."""
    return Markdown(template.format(**{name: escape(value) for name, value in values.items()}))


def math(tex: str) -> Markdown:
    """An inline formula."""
    return Markdown(f"${tex}$")


def paragraphs(*blocks: str) -> Markdown:
    """Blocks one below another, leaving out the empty ones."""
    return Markdown("\n\n".join(escape(block) for block in blocks if block))


def bullets(items: Iterable[str], *, numbered: bool = False) -> Markdown:
    """A list."""
    return Markdown("\n".join(f"{'1.' if numbered else '-'} {escape(item)}" for item in items))


def heading(text: str, level: int = 2) -> Markdown:
    """A heading. At level 1 it replaces the page's title."""
    return Markdown(f"{'#' * level} {escape(text)}")


def callout(
    kind: Literal["note", "tip", "important", "warning"], title: str, *blocks: str
) -> Markdown:
    """A titled box."""
    return Markdown(f"::: {{.callout-{kind}}}\n{heading(title)}\n\n{paragraphs(*blocks)}\n:::")
