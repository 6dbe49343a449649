"""A Quarto project: its folders, its settings, its documents and the order of its navigation."""

import re
import shutil
import unicodedata
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from glob import escape, glob
from pathlib import Path, PurePosixPath
from typing import Any

from fishcore.errors import InputError
from fishcore.provenance import PACKAGE, TEMPLATE
from fishcore.publish.cache import fingerprint
from fishcore.publish.document import Document, front_matter, read
from fishcore.publish.navigation import NAVBAR, SUFFIX, Entry, as_written, entries
from fishcore.publish.options import from_yaml, ignored, lookup, merged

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


@dataclass(frozen=True)
class Project:
    root: Path
    config: dict[str, Any]
    documents: tuple[Document, ...]
    """In the order of `navigation`."""
    navigation: tuple[Entry, ...]
    drafts: tuple[Document, ...] = ()
    notes: tuple[str, ...] = ()
    """On each setting that will not do what it says."""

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
        return self.matching([*lookup(self.config, "project.resources"), *own])

    def with_drafts(self) -> "Project":
        listed = (*self.navigation, *(Entry(draft.name, "Drafts") for draft in self.drafts))
        return replace(self, documents=self.documents + self.drafts, navigation=listed, drafts=())

    def matching(self, patterns: Sequence[str]) -> list[str]:
        """The files that these paths, folders and globs name, less those of any after a `!`.

        A hidden file has to be asked for by name, and the output is never among them.
        """
        wanted = [file for it in patterns if not it.startswith("!") for file in self._glob(it)]
        unwanted = {file for it in patterns if it.startswith("!") for file in self._glob(it[1:])}
        return [file for file in dict.fromkeys(wanted) if file not in unwanted]

    def _glob(self, pattern: str) -> Iterator[str]:
        pattern = pattern.strip("/")
        pattern = escape(pattern) if (self.root / pattern).exists() else pattern
        for each in (pattern, f"{pattern or '.'}/**"):
            for name in sorted(glob(each, root_dir=self.root, recursive=True)):  # noqa: PTH207
                if (self.root / name).is_file() and not (self.root / name).is_relative_to(
                    self.output
                ):
                    yield Path(name).as_posix()

    def gather(
        self, names: Iterable[str], into: Path, *folders: Path, hidden: Container[str] = ()
    ) -> dict[str, str]:
        """Copy the named files that `into` lacks, from `folders` or else from the project.

        Returns what was read, for the cache. Nothing outside the project is taken, and no hidden
        file but those that are listed.
        """
        reads = {}
        for name in names:
            refused = name.startswith(("../", "/")) or ("/." in f"/{name}" and name not in hidden)
            if refused or (into / name).exists():
                continue
            reads[f"file:{name}"] = fingerprint(self.root, f"file:{name}")
            if source := next((it for it in (*folders, self.root) if (it / name).is_file()), None):
                (into / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source / name, into / name)
        return reads

    def list_pages(self) -> None:
        """Tell running pages which others are in the site, so that none gives a draft away."""
        shutil.rmtree(self.root / PAGES, ignore_errors=True)
        for page in (it for it in self.documents if not it.options.get("draft")):
            (self.root / PAGES / page.origin).parent.mkdir(parents=True, exist_ok=True)
            (self.root / PAGES / page.origin).write_text(f"/{page.name}.qmd", encoding="utf-8")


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
    project, notes = Project(root, config, (), ()), ignored(config, "project", CONFIG)
    if not (root / THEME / "templates").is_dir():
        raise InputError.at(root / THEME, "", "is missing; copy it from a new `fishcore init DIR`")
    if root.is_relative_to(project.output.resolve()) or project.output.is_relative_to(root / THEME):
        raise InputError.at(CONFIG, "project.output-dir", "must be a folder of its own")
    found: dict[str, Document] = {}
    for document in (*generated, *_written(project)):
        if (first := found.get(document.name)) and not first.generated:
            raise InputError.at(document.origin, "", f"has the same address as {first.origin}")
        found[document.name] = first or _with_options(project, document, notes)
    drafts = tuple(it for it in found.values() if it.options.get("draft"))
    public = [name for name in found if found[name] not in drafts]
    if not public:
        raise InputError.at(CONFIG, "project.render", "must list a document that is not a draft")
    listed = {it.name: it for it in entries(lookup(config, "website.sidebar.contents"), public)}
    listed |= {name: Entry(name, "More" if listed else "") for name in public if name not in listed}
    documents = tuple(found[name] for name in listed if name in public)
    notes += _missing(project, {f"{name}.qmd" for name in found})
    return Project(
        root, config, documents, tuple(listed.values()), drafts, (*dict.fromkeys(notes),)
    )


def _written(project: Project) -> Iterator[Document]:
    for origin in project.matching(lookup(project.config, "project.render")):
        if origin.lower().endswith(".rmd"):
            raise InputError.at(origin, "", "is R Markdown, which fishcore cannot run")
        if SUFFIX.search(origin) and "/_" not in f"/{origin}":
            yield Document(SUFFIX.sub("", origin), read(project.root / origin), origin)


def _with_options(project: Project, document: Document, notes: list[str]) -> Document:
    folders = reversed(PurePosixPath(document.name).parents)
    files = project.matching([f"{folder}/_metadata.yml" for folder in folders])
    layers = {file: from_yaml(read(project.root / file), file) for file in files}
    layers[document.origin] = front_matter(document)
    notes += [note for file, layer in layers.items() for note in ignored(layer, "page", file)]
    options = merged({CONFIG: project.config, **layers})
    options["metadata-files"] = [*options.get("metadata-files", ()), *files]
    if document.origin in project.matching(lookup(project.config, "website.drafts")):
        options["draft"] = True
    if options.get("date") in ("today", "now"):
        options["date"] = date.today()
    elif options.get("date") == "last-modified":
        options["date"] = date.fromtimestamp((project.root / document.origin).stat().st_mtime)
    return replace(document, options=options)


def _missing(project: Project, pages: Container[str]) -> Iterator[str]:
    """A note on each path in the settings that leads to no file. A glob may match none."""
    menus = [it for key in ("sidebar.contents", *NAVBAR) for it in lookup(project.website, key)]
    paths = [it.name for it in as_written(menus) if SUFFIX.search(it.name) and ":" not in it.name]
    for key in ("project.render", "project.resources", "website.drafts"):
        paths += lookup(project.config, key)
    for path in paths:
        if not (re.search(r"[*?!]", path) or path in pages or project.matching([path])):
            yield f"{CONFIG}: {path} is not there, and is left out"
        elif path.startswith("../"):
            yield f"{CONFIG}: {path} is outside the project, and is left out"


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
