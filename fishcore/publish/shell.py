"""Finish a site: wrap each article in the page shell, and add search, listings and linked files."""

import json
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined, TemplateError
from lxml import html
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from fishcore.errors import InputError
from fishcore.publish import renderers
from fishcore.publish.article import Article, check, read, relative, words
from fishcore.publish.options import lookup, merged
from fishcore.publish.project import ASSETS, CONFIG, REPORT, SUFFIX, THEME, Entry, Project, links

_SHELL = f"{THEME}/templates/shell.html"
_INDEX = "document.currentScript.deliver("

Section = dict[str, str]


def finish(
    project: Project,
    site: Path,
    pages: Mapping[str, Path],
    *,
    alone: bool = False,
    folders: Sequence[Path] = (),
    beside: Path | None = None,
) -> dict[str, str]:
    """Write `pages`, a renderer's HTML by page name, into `site`, and return what was read.

    The PDFs are not written here, but are linked. Other linked files are taken from `folders`
    or the project. A page `alone` has no navigation or search, and its PDF is the whole report.
    The project's other pages stay in the search as they are in the site `beside`.
    """
    drafts = {draft.name for draft in project.drafts}
    found = [read(path, name, drafts) for name, path in pages.items()]
    origins = {document.name: document.origin for document in project.documents}
    index = _indexed(beside, origins)
    index |= {article.name: list(_sections(article)) for article in found}
    shell = _Shell(project, index, alone)

    for source in sorted(site.glob("code/**/*.py")):
        name = source.relative_to(site).as_posix()
        markup = _highlighted(source.read_text(encoding="utf-8"))
        _write(site / f"{name}.html", shell.render(name, name.removeprefix("code/"), markup))
        source.unlink()
    for article in found:
        printed = (
            pages[article.name].with_suffix(".typ").exists() and article.name not in shell.drafts
        )
        pdf = REPORT if alone else f"{article.name}.pdf" if printed else None
        page = shell.render(article.name, article.title, article.markup, article, pdf)
        _write(site / f"{article.name}.html", page)
    if not alone:
        _write(site / "search.js", _script(it for sections in index.values() for it in sections))
        _write(site / ".nojekyll", "")  # GitHub Pages would drop names that start with "_".

    later = {REPORT, *(f"{name}.{suffix}" for name in origins for suffix in ("html", "pdf"))}
    private = later | {f"{name}.{suffix}" for name in drafts for suffix in ("html", "pdf")}
    linked = {target for article in (*found, shell.frame) for target, _ in article.links} - private
    reads = project.gather([*project.matching([ASSETS]), *linked], site, *folders)
    shutil.copyfile(renderers.maths_font(), site / ASSETS / renderers.maths_font().name)
    for name in set(project.resources) - private:
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(project.root / name, site / name)
    later |= {name for name in linked if beside and (beside / name).is_file()}
    check(site, [*found, shell.frame], origins | {shell.frame.name: CONFIG}, later)
    return reads


class _Shell:
    """site/templates/shell.html, with what `_quarto.yml` says of the site as a whole."""

    def __init__(self, project: Project, index: Mapping[str, list[Section]], alone: bool) -> None:
        self.drafts = {it.name for it in project.documents if it.options.get("draft")}
        titles = {it.name: str(it.options.get("title", it.name)) for it in project.documents}
        titles |= {name: sections[0]["page"] for name, sections in index.items() if sections}
        website, entries = project.website, () if alone else project.navigation

        def link(entry: Entry) -> tuple[str, str]:
            target = quote(f"{entry.name}.html") if entry.is_page else entry.name
            return _address(target), entry.label or titles[entry.name]

        logos = [*lookup(website, "navbar.logo"), *lookup(website, "sidebar.logo")]
        navbar = links([*lookup(website, "navbar.left"), *lookup(website, "navbar.right")], titles)
        sections = [(name, list(it)) for name, it in groupby(entries, lambda entry: entry.section)]
        custom: dict[str, Any] = {
            "logo": [_address(it) for it in logos[:1]],
            "favicon": [_address(it) for it in lookup(website, "favicon")],
            "stylesheets": [_address(it) for it in merged({CONFIG: project.config}).get("css", ())],
            "navbar": [link(entry) for entry in navbar],
            "footer": _footer(website),
        }
        outside = [link(entry) for entry in entries if not entry.is_page]
        self._site = custom | {
            "site_title": project.title,
            "home": "index" if "index" in titles else next(iter(titles)),
            "language": project.config.get("lang", "en"),
            "report": REPORT,
            "sidebar": [(name, [link(entry) for entry in listed]) for name, listed in sections],
            "navigation": [  # The sidebar, as the shells of earlier releases take it.
                (name, [(entry.name, link(entry)[1]) for entry in listed if entry.is_page])
                for name, listed in sections
            ],
        }
        loader = FileSystemLoader(project.root / THEME / "templates")
        self._environment = Environment(
            loader=loader,
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        if "stylesheets" not in (project.root / _SHELL).read_text(encoding="utf-8"):
            for name in (
                it for it, value in (custom | {"outside links": outside}).items() if value
            ):
                print(
                    f"note    {_SHELL} is too old to show the {name}; upgrade it", file=sys.stderr
                )
        body = html.fragment_fromstring(custom["footer"], create_parent="div")
        files = (*custom["logo"], *custom["favicon"], *custom["stylesheets"])
        for address in (*files, *(it for it, _ in (*custom["navbar"], *outside))):
            body.append(body.makeelement("a", {"href": address}))
        self.frame = Article("+frame", "", "", "", body)
        """All that the shell links to, to be gathered and checked like a page's links."""

    def render(
        self,
        name: str,
        title: str,
        markup: str,
        article: Article | None = None,
        pdf: str | None = None,
    ) -> str:
        def here(address: str) -> str:
            return relative(address, name)

        page = {"name": name, "title": title, "markup": markup, "article": article, "pdf": pdf}
        footer = self._site["footer"] and html.rewrite_links(self._site["footer"], here)
        page |= {"root": "../" * name.count("/"), "footer": footer}
        try:
            return self._environment.get_template("shell.html").render(self._site | page, here=here)
        except TemplateError as error:
            raise InputError.at(_SHELL, "", str(error)) from None


def _address(target: object) -> str:
    """A link written in `_quarto.yml`, from the site's root."""
    path, mark, label = str(target).partition("#")
    return str(target) if ":" in path else f"/{SUFFIX.sub('.html', path).lstrip('/')}{mark}{label}"


def _footer(website: Mapping[str, Any]) -> str:
    """The footer's parts, side by side. Each is Markdown, or a link."""
    parts = [it for it in lookup(website, "page-footer") if not isinstance(it, dict | bool)]
    parts += [
        it for side in ("left", "center", "right") for it in lookup(website, f"page-footer.{side}")
    ]
    texts = (
        f"[{it.get('text') or it.get('href')}](<{it.get('href', '')}>)"
        if isinstance(it, dict)
        else str(it)
        for it in parts
    )
    if not (source := "\n\n".join(texts)):
        return ""
    done = subprocess.run([renderers.pandoc()], input=source, capture_output=True, encoding="utf-8")
    return html.rewrite_links(f"<div>{done.stdout}</div>", _address)


@lru_cache(maxsize=256)  # A preview would otherwise spend most of its time here.
def _highlighted(code: str) -> str:
    formatter = HtmlFormatter(linespans="line", cssclass="listing", wrapcode=True)
    return highlight(code, PythonLexer(), formatter)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def _script(sections: Iterable[Section]) -> str:
    return f"{_INDEX}{json.dumps(list(sections), separators=(',', ':'))});\n"


def _indexed(site: Path | None, names: Iterable[str]) -> dict[str, list[Section]]:
    """What the search of a finished site holds for each of these pages."""
    try:
        found = (
            json.loads((site / "search.js").read_text("utf-8")[len(_INDEX) : -3]) if site else []
        )
    except (OSError, ValueError):
        found = []
    return {
        name: [it for it in found if it["address"].startswith(f"{name}.html")] for name in names
    }


def _sections(article: Article) -> Iterator[Section]:
    address, heading, text = f"{article.name}.html", "", [article.subtitle]
    for block in article.body.xpath("*"):
        if block.tag in ("h2", "h3") and block.get("id"):
            yield _section(article, address, heading, text)
            address, heading, text = f"{article.name}.html#{block.get('id')}", words(block), []
        else:
            text.append(words(block))
    yield _section(article, address, heading, text)


def _section(article: Article, address: str, heading: str, text: list[str]) -> Section:
    return {"address": address, "page": article.title, "heading": heading, "text": " ".join(text)}
