"""A Quarto project: its folders, its settings, its documents and the order of its navigation."""

import re
import shutil
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path, PurePosixPath
from typing import Any

from fishcore.errors import InputError
from fishcore.provenance import PACKAGE, TEMPLATE
from fishcore.publish.cache import fingerprint
from fishcore.publish.document import Document, front_matter, read
from fishcore.publish.options import as_list, from_yaml, lookup, merged, unsupported

THEME = "site"
"""The project's templates, filters, references and assets."""

ASSETS = "site/assets"
"""Published at the same address, but for hidden files."""

WORK = ".fishcore"
"""The cache and the lock."""

FILES = ".fishcore/files"
"""What running pages write for the site. `Page.write` and site/filters/page.lua name it too."""

PAGES = ".fishcore/pages"
"""The address of each page, filed under the name of its source. `exhibits.page` reads it."""

OUTPUTS = "outputs.json"
"""What a page's cells showed."""

REPORT = "report.pdf"
"""The whole report."""

CONFIG = "_quarto.yml"

SUFFIX = re.compile(r"\.(qmd|ipynb|md)$")


@dataclass(frozen=True)
class Entry:
    """A place in the navigation. A page without a `label` goes by its title."""

    name: str
    section: str = ""
    label: str = ""
    is_page: bool = True
    """If not, `name` is an outside address, or a file of the project."""


@dataclass(frozen=True)
class Project:
    root: Path
    config: dict[str, Any]
    documents: tuple[Document, ...]
    """In the order of `navigation`."""
    navigation: tuple[Entry, ...]
    drafts: tuple[Document, ...] = ()
    unsupported: tuple[tuple[str, str], ...] = ()
    """Each option that we do not follow, after the file that sets it."""

    @property
    def website(self) -> dict[str, Any]:
        return next((it for it in lookup(self.config, "website") if isinstance(it, dict)), {})

    @property
    def title(self) -> str:
        return str(self.website.get("title", "Report"))

    @property
    def output(self) -> Path:
        return self.root / str([*lookup(self.config, "project.output-dir"), "_site"][0])

    @property
    def chapters(self) -> list[Document]:
        """The pages of the whole report."""
        return [it for it in self.documents if it.options.get("in-report", not it.generated)]

    @property
    def resources(self) -> list[str]:
        """The files that are published whether or not a page links to them."""
        own = (it for page in self.documents for it in page.options.get("resources", ()))
        drafts = (f"!{draft.origin}" for draft in self.drafts)
        return self.matching([*lookup(self.config, "project.resources"), *own, *drafts])

    def with_drafts(self) -> "Project":
        listed = (*self.navigation, *(Entry(draft.name, "Drafts") for draft in self.drafts))
        return replace(self, documents=self.documents + self.drafts, navigation=listed, drafts=())

    def matching(self, patterns: Iterable[str]) -> list[str]:
        """The files that these paths, folders and globs name. One with a `!` takes some away.

        A hidden file has to be named in full, and the output is never among them.
        """
        found: dict[str, None] = {}
        for pattern in sorted(patterns, key=lambda it: "!" in it):
            plain = re.sub(r"(^|(?<=/))!|\*(?<=\*\*)$", "", pattern).strip("/") or "*"
            glob = [self.root / plain] if (self.root / plain).exists() else self.root.glob(plain)
            for path in (it for match in sorted(glob) for it in (match, *sorted(match.rglob("*")))):
                name = path.relative_to(self.root).as_posix()
                hidden = name != plain and re.search(r"(^|/)(\.[^./]|__pycache__)", name)
                if "!" in pattern:
                    found.pop(name, None)
                elif path.is_file() and not hidden and not path.is_relative_to(self.output):
                    found[name] = None
        return list(found)

    def gather(self, names: Iterable[str], into: Path, *folders: Path) -> dict[str, str]:
        """Copy the named files that `into` lacks, from `folders` or else from the project.

        Returns what was read, for the cache. Nothing hidden or outside the project is taken.
        """
        reads = {}
        for name in names:
            if (into / name).exists() or re.search(r"(^|/)\.", name):
                continue
            reads[f"file:{name}"] = fingerprint(self.root, f"file:{name}")
            if source := next((it for it in (*folders, self.root) if (it / name).is_file()), None):
                (into / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source / name, into / name)
        return reads

    def list_pages(self) -> None:
        """Tell running pages which others are in the site, so that none gives a draft away."""
        shutil.rmtree(self.root / PAGES, ignore_errors=True)
        for document in self.documents:
            if not document.options["draft"]:
                (self.root / PAGES / document.origin).parent.mkdir(parents=True, exist_ok=True)
                (self.root / PAGES / document.origin).write_text(f"/{document.name}.qmd", "utf-8")


def find_root(start: Path | None = None) -> Path | None:
    """The project that the working directory is in."""
    start = (start or Path.cwd()).resolve()
    return next((folder for folder in (start, *start.parents) if (folder / CONFIG).is_file()), None)


def template_root() -> Path:
    """The project that ships with fishcore: inside the installed package, or its checkout."""
    return TEMPLATE if TEMPLATE.is_dir() else PACKAGE.parent


def read_config(root: Path) -> dict[str, Any]:
    return from_yaml(read(root / CONFIG), CONFIG)


def load(root: Path, generated: Sequence[Document] = ()) -> Project:
    """The project at `root`. Pages that the sidebar leaves out are listed after it."""
    config = read_config(root)
    notes = [(CONFIG, name) for name in unsupported(config, "project", CONFIG)]
    bare = Project(root, config, (), ())
    if not (root / THEME / "templates").is_dir():
        raise InputError.at(root / THEME, "", "is missing; copy it from a new `fishcore init DIR`")
    if root.is_relative_to(bare.output.resolve()) or bare.output.is_relative_to(root / THEME):
        raise InputError.at(CONFIG, "project.output-dir", "must be a folder of its own")
    found: dict[str, Document] = {}
    drafts = bare.matching(lookup(config, "website.drafts"))
    for document in (*generated, *_written(bare, notes)):
        if (first := found.get(document.name)) and not first.generated:
            raise InputError.at(document.origin, "", f"has the same address as {first.origin}")
        found[document.name] = first or _with_options(bare, document, drafts, notes)
    public = {name: it for name, it in found.items() if not it.options["draft"]}
    if not public:
        raise InputError.at(CONFIG, "project.render", "matches no document that is not a draft")
    entries = {it.name: it for it in links(lookup(config, "website.sidebar.contents"), public)}
    section = "More" if entries else ""
    entries |= {name: Entry(name, section) for name in public if name not in entries}
    documents = tuple(public[name] for name in entries if name in public)
    hidden = tuple(it for it in found.values() if it.name not in public)
    return Project(root, config, documents, tuple(entries.values()), hidden, tuple(notes))


def _written(project: Project, notes: list[tuple[str, str]]) -> Iterator[Document]:
    patterns = lookup(project.config, "project.render") or ["*.qmd", "[!_]*/*.qmd", "*/*.ipynb"]
    for origin in project.matching(patterns):
        if SUFFIX.search(origin) and not re.search(r"(^|/)_", origin):
            yield Document(SUFFIX.sub("", origin), read(project.root / origin), origin)
        elif origin.lower().endswith(".rmd") or origin in patterns:
            notes.append((CONFIG, f"project.render: {origin}"))


def _with_options(
    project: Project, document: Document, drafts: list[str], notes: list[tuple[str, str]]
) -> Document:
    files = [(it / "_metadata.yml").as_posix() for it in PurePosixPath(document.name).parents[::-1]]
    layers = {
        it: from_yaml(read(project.root / it), it) for it in files if (project.root / it).exists()
    }
    folders = list(layers)
    layers[document.origin] = front_matter(document)
    notes += [(it, name) for it in layers for name in unsupported(layers[it], "page", it)]
    options = merged({CONFIG: project.config, **layers})
    if options.get("date") in ("today", "now", "last-modified"):
        changed = date.fromtimestamp((project.root / document.origin).stat().st_mtime)
        options["_date"] = str(changed if options["date"] == "last-modified" else date.today())
    draft = bool(options.get("draft")) or document.origin in drafts
    return replace(document, options=options | {"draft": draft, "_metadata": folders})


def one_page_each(root: Path, files: Iterable[Path], template: Path, folder: str) -> list[Document]:
    """A document in `folder` for each file, whose path the template gets as `source`."""
    documents: dict[str, Document] = {}
    for file in files:
        plain = unicodedata.normalize("NFKD", file.stem).encode("ascii", "ignore").decode()
        stem = re.sub(r"[^a-z0-9_]+", "-", plain.lower())[:60].strip("-_") or "page"
        name, copies = f"{folder}/{stem}", 1
        while name in documents:
            copies += 1
            name = f"{folder}/{stem}-{copies}"
        source = file.relative_to(root).as_posix()
        values = {"source": source, "page": name}
        documents[name] = Document.from_template(name, template, values, source)
    return list(documents.values())


def links(contents: Any, pages: Iterable[str], section: str = "") -> Iterator[Entry]:
    """The entries of a sidebar or a navbar. Those for pages that are not there are left out."""
    for item in as_list(contents):
        item = item if isinstance(item, dict) else {"href": item}
        target, label = str(item.get("href") or item.get("file") or ""), str(item.get("text") or "")
        within = str(item.get("section") or section)
        pattern = SUFFIX.sub("", target.removeprefix("./").strip("/")).replace("**/*", "*")
        if ":" in target or ("." in pattern and not SUFFIX.search(target)):
            yield Entry(target, within, label or target, is_page=False)
        elif pattern:
            for name in pages:
                paths = (PurePosixPath("/", name), *PurePosixPath("/", name).parents[:-1])
                if target == "auto" or any(path.match(f"/{pattern}") for path in paths):
                    yield Entry(name, within, label)
        yield from links(item.get("contents"), pages, within)
