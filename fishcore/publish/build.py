"""Build a site, or one report, in cached steps: run a page, convert it, print it, assemble.

The heavy libraries are imported by the steps that use them, so a build that finds everything
in the cache loads none.
"""

import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from fishcore import provenance
from fishcore.cores import cores
from fishcore.publish import output
from fishcore.publish.cache import Cache, Key, Product, environment, text_digest
from fishcore.publish.processes import in_parallel
from fishcore.publish.project import (
    CONFIG,
    FILES,
    MARKDOWN,
    REPORT,
    THEME,
    WORK,
    Document,
    Entry,
    Project,
    read_config,
    template_root,
)
from fishcore.publish.renderers import Builtin, Renderer

WHOLE = "+whole"
"""The cache's name for what belongs to no one page."""


def build(project: Project, renderer: Renderer, out: Path | None, jobs: int | None = None) -> Path:
    """Bring the site in `out`, or else in `_site`, up to date, and return its folder.

    Nothing there is touched until every page and PDF has been made and checked.
    """
    start, jobs = time.perf_counter(), jobs or cores()
    site = out or project.root / "_site"
    with turn(project.root):
        cache = Cache(project.root, project.root / WORK / "cache")
        cache.keep_only([WHOLE, *(document.name for document in project.documents)])
        steps = Steps(project, renderer, cache, project.root)
        # Backwards, because the home page is short and so is the best one to end on.
        pages = in_parallel([partial(steps.page, d) for d in project.documents[::-1]], jobs)[::-1]

        chapters = [page for page in pages if not page.document.generated]
        tasks = [partial(steps.website, pages), partial(steps.report, chapters)]
        website, report, *pdfs = in_parallel(tasks + [partial(steps.pdf, p) for p in pages], jobs)

        files = output.files_below(website) | {REPORT: report}
        files |= {f"{page.document.name}.pdf": pdf for page, pdf in zip(pages, pdfs, strict=True)}
        changed = output.install(files, site)
    state = f"built with {renderer.name}" if changed else "up to date"
    print(f"{out or site.name}: {state} ({time.perf_counter() - start:.1f} s)", file=sys.stderr)
    return site


@contextmanager
def turn(root: Path) -> Iterator[None]:
    """Wait for any other build of this project. A killed build's lock ends with it."""
    (root / WORK).mkdir(exist_ok=True)
    lock = FileLock(root / WORK / "lock", is_singleton=True)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        print("Waiting for another build of this project to finish.", file=sys.stderr)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def render(template: Path, values: Mapping[str, str], out: Path) -> None:
    """Run `template` here with `values` put in; write index.html and report.pdf to `out`."""
    output.refuse_obstacles(out, ["index.html", REPORT], output.owned(out))  # Before the work.
    root = template_root()
    config = read_config(root)
    config["website"] = {"title": "fishcore"}
    document = Document.from_template("index", template, values, "the report")
    project = Project(root, config, (document,), (Entry(document.name),))
    with tempfile.TemporaryDirectory(prefix="fishcore-") as scratch:
        cache = Cache(Path.cwd(), Path(scratch))
        steps = Steps(project, Builtin(), cache, Path.cwd(), quiet=True)
        page = steps.page(document)
        files = output.files_below(steps.website([page], alone=True))
        output.install(files | {REPORT: steps.pdf(page)}, out)


@dataclass(frozen=True)
class Converted:
    """A page that has run and been converted."""

    document: Document
    run: Product
    markup: Product

    @property
    def key(self) -> Key:
        return {self.document.origin: self.run.digest + self.markup.digest}


@dataclass
class Steps:
    project: Project
    renderer: Renderer
    cache: Cache
    folder: Path
    """The pages' working directory."""
    quiet: bool = False

    def __post_init__(self) -> None:
        self._environment = environment()
        self._look = {
            **self._environment,
            "the renderer": self.renderer.name,
            CONFIG: text_digest(repr(self.project.config)),
            f"{THEME}/": provenance.tree_digest(self.project.root / THEME),
        }

    def page(self, document: Document) -> Converted:
        run = self._run(document)

        def convert(into: Path, reason: str) -> None:
            with self._progress("render", document.origin), self._scratch([run]) as folder:
                source = folder / f"{document.name}.qmd"
                source.parent.mkdir(parents=True, exist_ok=True)
                (folder / MARKDOWN).rename(source)
                self.renderer.convert(self.project, document, folder)
                (into / document.name).parent.mkdir(parents=True, exist_ok=True)
                for made in (f"{document.name}.{suffix}" for suffix in ("html", "typ", "pdf")):
                    if (folder / made).exists():
                        shutil.copyfile(folder / made, into / made)

        key = {**self._look, "its results": run.digest}
        return Converted(document, run, self.cache.get("markup", document.name, key, convert))

    def pdf(self, page: Converted) -> Path:
        name, origin = page.document.name, page.document.origin
        if (from_renderer := page.markup.folder / f"{name}.pdf").exists():
            return from_renderer

        def make(into: Path, reason: str) -> None:
            from fishcore.publish import pdf

            with self._scratch([page.run, page.markup]) as folder:
                pdf.compile_page(folder, name, into / "page.pdf", origin)

        return self.cache.get("pdf", name, {**self._look, **page.key}, make).folder / "page.pdf"

    def report(self, pages: Sequence[Converted]) -> Path:
        def make(into: Path, reason: str) -> None:
            from fishcore.publish import pdf

            products = [product for page in pages for product in (page.run, page.markup)]
            names = [page.document.name for page in pages]
            with self._progress("print", REPORT), self._scratch(products) as folder:
                pdf.compile_report(self.project, folder, names, into / REPORT)

        return self.cache.get("pdf", WHOLE, self._key(pages), make).folder / REPORT

    def website(self, pages: Sequence[Converted], *, alone: bool = False) -> Path:
        """All of the site but its PDFs."""

        def make(into: Path, reason: str) -> None:
            from fishcore.publish import shell

            for page in pages:
                if (page.run.folder / FILES).is_dir():
                    shutil.copytree(page.run.folder / FILES, into, dirs_exist_ok=True)
            markup = {p.document.name: p.markup.folder / f"{p.document.name}.html" for p in pages}
            shell.finish(self.project, into, markup, alone=alone)

        return self.cache.get("website", WHOLE, self._key(pages), make).folder

    def _run(self, document: Document) -> Product:
        def make(into: Path, reason: str) -> dict[str, str]:
            from fishcore.publish.execute import execute

            self._say(f"run     {document.origin}: {reason}")
            with self._progress("ran", document.origin):
                return execute(document, self.folder, into, self.cache.parts_of(document.name), key)

        key = {**self._environment, "the document": text_digest(document.text)}
        return self.cache.get("run", document.name, key, make)

    def _key(self, pages: Sequence[Converted]) -> Key:
        return {**self._look, "the pages": text_digest(repr([page.key for page in pages]))}

    @contextmanager
    def _scratch(self, products: Sequence[Product]) -> Iterator[Path]:
        """A throwaway project with the theme and the files of `products`."""
        with tempfile.TemporaryDirectory(prefix="fishcore-") as scratch:
            folder = Path(scratch).resolve()
            shutil.copytree(self.project.root / THEME, folder / THEME)
            for product in products:
                shutil.copytree(product.folder, folder, dirs_exist_ok=True)
            yield folder

    @contextmanager
    def _progress(self, verb: str, subject: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self._say(f"{verb:<7} {subject} ({time.perf_counter() - start:.1f} s)")

    def _say(self, line: str) -> None:
        if not self.quiet:
            sys.stderr.write(line + "\n")  # One write, so that two threads' lines do not mix.
