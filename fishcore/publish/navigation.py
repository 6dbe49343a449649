"""What `_quarto.yml` puts round every page: its sidebar, links, logo, stylesheets and footer."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from fishcore.publish.options import Options, as_list, lookup

SUFFIX = re.compile(r"\.(qmd|ipynb|md)$")
"""That of a page's source."""


@dataclass(frozen=True)
class Entry:
    """A place in the navigation. A page without a `label` goes by its title."""

    name: str
    section: str = ""
    label: str = ""
    is_page: bool = True
    """If not, `name` is an outside address, or a file of the project."""


def entries(contents: Any, pages: Collection[str], section: str = "") -> Iterator[Entry]:
    """Those of a sidebar or a navbar, with each pattern replaced by the `pages` that it matches."""
    for item in as_list(contents):
        item = item if isinstance(item, dict) else {"href": item}
        target = str(item.get("href") or item.get("file") or "")
        label, within = str(item.get("text") or ""), str(item.get("section") or section)
        pattern = SUFFIX.sub("", target.removeprefix("./").strip("/")).replace("**/*", "*")
        if ":" in target or ("." in pattern and not SUFFIX.search(target)):
            yield Entry(target, within, label or target, is_page=False)
        elif target == "auto":
            yield from (Entry(name, within) for name in pages)
        elif pattern:
            yield from (Entry(name, within, label) for name in pages if _matches(name, pattern))
        yield from entries(item.get("contents"), pages, within)


def _matches(page: str, pattern: str) -> bool:
    """A folder stands for all the pages below it."""
    path = PurePosixPath("/", page)
    return any(it.match(f"/{pattern}") for it in (path, *path.parents[:-1]))


def address(target: object) -> str:
    """A link written in `_quarto.yml`, as an address from the site's root."""
    path, mark, label = str(target).partition("#")
    return str(target) if ":" in path else f"/{SUFFIX.sub('.html', path).lstrip('/')}{mark}{label}"


def footer(website: Options) -> str:
    """Markdown with a paragraph for each part of the footer, from left to right."""
    parts = [part for part in lookup(website, "page-footer") if isinstance(part, str)]
    for side in ("left", "center", "right"):
        for part in lookup(website, f"page-footer.{side}"):
            if isinstance(part, dict):
                text, target = part.get("text") or part.get("href"), part.get("href")
                part = f"[{text}](<{target}>)" if target else text
            parts.append(str(part))
    return "\n\n".join(parts)
