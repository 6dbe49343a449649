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
from fishcore.publish.project import Project
from fishcore.publish.renderers import Renderer
from fishcore.publish.steps import WHOLE, Steps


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
        changed = output.install(files, site, overwrite=out is None)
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
