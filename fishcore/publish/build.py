"""Build a project's site."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from fishcore.cores import cores
from fishcore.publish import output
from fishcore.publish.cache import Cache
from fishcore.publish.layout import REPORT, WORK
from fishcore.publish.processes import in_parallel
from fishcore.publish.project import Document, Project
from fishcore.publish.renderers import Renderer
from fishcore.publish.steps import WHOLE, Converted, Steps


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
        pages = _pages(steps, jobs)
        tasks = [partial(steps.website, pages), partial(steps.report, pages)]
        website, report, *pdfs = in_parallel(tasks + [partial(steps.pdf, p) for p in pages], jobs)

        files = output.files_below(website) | {REPORT: report}
        files |= {f"{page.document.name}.pdf": pdf for page, pdf in zip(pages, pdfs, strict=True)}
        changed = output.install(files, site, overwrite=out is None)
    state = f"built with {renderer.name}" if changed else "up to date"
    print(f"{out or site.name}: {state} ({time.perf_counter() - start:.1f} s)", file=sys.stderr)
    return site


def _pages(steps: Steps, jobs: int) -> list[Converted]:
    """Every page, run and converted, in the order of the navigation."""
    documents, done = steps.project.documents, {}

    def finished() -> list[Converted]:
        return [done[document.name] for document in documents if document.name in done]

    def page(document: Document) -> None:
        done[document.name] = steps.page(document)

    def rehearse() -> None:
        """Give the first core that falls idle a head start on the report."""
        if steps.converting and len(done) < len(documents):
            steps.rehearse_report(finished())

    # Backwards, because the home page is short and so is the best one to end on.
    in_parallel([*(partial(page, document) for document in reversed(documents)), rehearse], jobs)
    return finished()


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
