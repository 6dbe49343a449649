"""Released names of `publish`, from before running a page was parted from writing its results."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import NoReturn

from nbformat import NotebookNode, from_dict

from fishcore.publish import search
from fishcore.publish.article import Article
from fishcore.publish.document import Cell, Document, parse
from fishcore.publish.execute import Kernel, launcher_in, run_cells
from fishcore.publish.preview import Server, snapshot
from fishcore.publish.project import FILES, OUTPUTS
from fishcore.publish.weave import weave
from fishcore.publish.woven import Medium

MARKDOWN = "page.md"


def execute(document: Document, folder: Path, into: Path) -> dict[str, str]:
    blocks = parse(document, folder)
    cells = [block for block in blocks if isinstance(block, Cell) and block.runs]
    (into / FILES).mkdir(parents=True)
    with tempfile.TemporaryDirectory(prefix="fishcore-") as scratch:
        parts = Path(scratch, "parts/page")
        reads = run_cells(Kernel(launcher_in(folder)), cells, document.origin, into, parts, {})
    outputs = json.loads((into / OUTPUTS).read_text(encoding="utf-8"))
    page, _ = weave(document, blocks, outputs, into, Medium.WEB)
    (into / MARKDOWN).write_text(page.text, "utf-8")
    return reads


@contextmanager
def fresh_kernel(folder: Path, output: Path) -> Iterator[Callable[[str], list[NotebookNode]]]:
    with Kernel(launcher_in(folder)).session() as run:
        run(f"__import__('os').environ['FISHCORE_OUTPUT'] = {str(output)!r}")
        yield lambda code: list(map(from_dict, run(code)))


def index_script(articles: list[Article]) -> str:
    return search.script(chain.from_iterable(map(search.sections, articles)))


def serve(site: Path, port: int, watched: Path, rebuild: Callable[[], bool]) -> NoReturn:
    server, built = Server(port, site), None
    while True:
        if (state := snapshot(watched, [site])) != built:
            built = state
            server.reload("" if rebuild() else "See the terminal for the cause.")
        time.sleep(0.5)
