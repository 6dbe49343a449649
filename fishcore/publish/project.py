"""A Quarto project: its folders, its settings, its documents and the order of its navigation."""

import os
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from glob import escape, glob
from itertools import product
from pathlib import Path, PurePosixPath
from typing import Any

from fishcore.errors import InputError
from fishcore.provenance import PACKAGE, TEMPLATE
from fishcore.publish import labels
from fishcore.publish.cache import fingerprint
from fishcore.publish.document import Document, front_matter, read
from fishcore.publish.navigation import NAVBAR, SUFFIX, Entry, as_written, entries
from fishcore.publish.options import as_list, from_yaml, ignored, lookup, merged
from fishcore.publish.visibility import settings
from fishcore.publish.visibility.files import refusal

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
    excluded: tuple[Document, ...] = ()
    """The pages after a `!` in `project.render`, which are not even previewed."""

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

    @cached_property
    def withheld(self) -> set[str]:
        """The files of the pages that are held back, and those that they are made from."""
        return {
            name
            for page in (*self.drafts, *self.excluded)
            for name in (f"{page.name}.html", f"{page.name}.pdf", page.origin, *page.companions)
        }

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

        Returns what was read, for the cache. A file with a `refusal` is not taken, and of the
        hidden files only those that are listed.
        """
        reads: dict[str, str] = {}
        for name in names:
            if (into / name).exists() or name.startswith(("../", "/")):
                continue
            reads |= {it: fingerprint(self.root, it) for it in (f"file:{name}", f"link:{name}")}
            if refusal(self.root, name, self.withheld, listed=name in hidden):
                continue
            if source := next((it for it in (*folders, self.root) if (it / name).is_file()), None):
                (into / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source / name, into / name)
        return reads

    @contextmanager
    def scratch(self, folders: Iterable[Path] = ()) -> Iterator[Path]:
        """A throwaway project with the theme and the files of `folders`."""
        with tempfile.TemporaryDirectory(prefix="fishcore-") as name:
            scratch = Path(name).resolve()
            shutil.copytree(self.root / THEME, scratch / THEME)
            for folder in folders:
                shutil.copytree(folder, scratch, dirs_exist_ok=True)
            yield scratch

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
    settings.refuse_unclear_options(config, "project", CONFIG)
    render, listed_drafts = lookup(config, "project.render"), lookup(config, "website.drafts")
    unwanted = [pattern[1:] for pattern in render if pattern.startswith("!")]
    pages, excluded = dict[str, Document](), list[Document]()
    for document in (*generated, *_written(project, [it for it in render if it[:1] != "!"])):
        if settings.is_listed(document.name, document.origin, unwanted):
            excluded.append(document)
        elif not (first := pages.get(document.name)):
            pages[document.name] = _with_options(project, document, notes)
        elif not first.generated:
            raise InputError.at(document.origin, "", f"has the same address as {first.origin}")
    drafts = tuple(it for it in pages.values() if it.options.get("draft"))
    public = {name: it.origin for name, it in pages.items() if not it.options.get("draft")}
    if not public:
        raise InputError.at(CONFIG, "project.render", "must list a document that is not a draft")
    idle = [
        pattern
        for pattern in (*listed_drafts, *unwanted)
        if not any(settings.is_listed(it.name, it.origin, [pattern]) for it in (*drafts, *excluded))
    ]
    settings.refuse_near_misses([it for it in idle if not project.matching([it])], public, CONFIG)
    listed = {it.name: it for it in entries(lookup(config, "website.sidebar.contents"), public)}
    listed |= {name: Entry(name, "More" if listed else "") for name in public if name not in listed}
    documents = tuple(pages[name] for name in listed if name in public)
    known = [*pages.values(), *excluded]
    notes += _missing(project, {f"{it.name}.qmd" for it in known} | {*listed_drafts} - {*idle})
    notes += _passed_over(project, known)
    navigation = tuple(listed.values())
    return Project(
        root, config, documents, navigation, drafts, (*dict.fromkeys(notes),), (*excluded,)
    )


def _written(project: Project, patterns: Sequence[str]) -> Iterator[Document]:
    """The pages that these paths and globs name. One after a `!` need not even be readable."""
    wanted = set(project.matching(lookup(project.config, "project.render")))
    for origin in project.matching(patterns):
        if origin.lower().endswith(".rmd") and origin in wanted:
            raise InputError.at(origin, "", "is R Markdown, which fishcore cannot run")
        if SUFFIX.search(origin) and "/_" not in f"/{origin}":
            text = read(project.root / origin) if origin in wanted else ""
            yield Document(SUFFIX.sub("", origin), text, origin)


def _with_options(project: Project, document: Document, notes: list[str]) -> Document:
    folders = reversed(PurePosixPath(document.name).parents)
    shared = project.matching(
        [f"{it}/_metadata.{end}" for it in folders for end in ("yml", "yaml")]
    )
    own = front_matter(document)
    named = merged({CONFIG: project.config, document.origin: own}).get("metadata-files", ())
    shared += project.matching(named)
    layers = {file: from_yaml(read(project.root / file), file) for file in shared}
    layers[document.origin] = own
    for file, layer in layers.items():
        settings.refuse_unclear_options(layer, "page", file)
        notes += ignored(layer, "page", file)
    layers = {CONFIG: project.config, **layers}
    options = merged(layers) | {"metadata-files": shared}
    options["hidden-by-format"] = settings.hidden_by_format(layers.values())
    options["active-profiles"] = _profiles(project)
    for layer, key in product(layers.values(), ("", "format.pdf.", "format.typst.")):
        options["pdf-standard"] = lookup(layer, f"{key}pdf-standard") or options.get("pdf-standard")
    language = labels.language_of(options)
    if not (language.lower().startswith("en") or labels.translations(project.root, language)):
        notes.append(f"{labels.FILE} has no labels in {language}, so some stay in English")
    if settings.is_listed(document.name, document.origin, lookup(project.config, "website.drafts")):
        options["draft"] = True
    if options.get("date") in ("today", "now"):
        options["date"] = date.today()
    elif options.get("date") == "last-modified":
        options["date"] = date.fromtimestamp((project.root / document.origin).stat().st_mtime)
    return replace(document, options=options)


def _profiles(project: Project) -> list[str]:
    """Quarto's active profiles, on which a passage may depend. Their own files are not read."""
    chosen = os.environ.get("QUARTO_PROFILE", "").replace(",", " ").split()
    chosen = chosen or lookup(project.config, "profile.default")
    groups = lookup(project.config, "profile.group")
    for group in groups if groups and isinstance(groups[0], list) else filter(None, [groups]):
        chosen += [] if set(chosen) & set(as_list(group)) else as_list(group)[:1]
    for file in project.matching([*(f"_quarto-{it}.yml" for it in chosen), f"{CONFIG}.local"]):
        settings.refuse_profile(from_yaml(read(project.root / file), file), file)
    return chosen


def _passed_over(project: Project, pages: Sequence[Document]) -> Iterator[str]:
    """A note on each document that lies below a folder of pages, but that no pattern names."""
    render = lookup(project.config, "project.render")
    folders = {it.rpartition("/")[0] for it in render if "*" in it and not it.startswith("!")}
    below = [f"{folder}/**/*.{suffix}" for folder in folders - {""} for suffix in ("qmd", "ipynb")]
    for file in sorted(project.matching([*below, *(it for it in render if it.startswith("!"))])):
        if "/_" not in file and SUFFIX.sub("", file) not in {page.name for page in pages}:
            yield f"{file} is not built; to make it a page, add it to project.render in {CONFIG}"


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
