"""Run a document once in a fresh kernel, and get Markdown with every result in place.

Syntax that we do not know is refused before anything runs.
"""

import ast
import json
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from fishcore.errors import FishcoreError, InputError
from fishcore.formatting import markdown_text
from fishcore.provenance import PACKAGE
from fishcore.publish import processes
from fishcore.publish.project import FILES, MARKDOWN, Document

INLINE = re.compile(r"(?<!`)`\{python\}[ \t]([^`]+)`")

_FENCED = re.compile(r"^(`{3,})([^`\n]*)\n(.*?)^\1[ \t]*$\n?", re.MULTILINE | re.DOTALL)
_OPTION = re.compile(r"^#\|(.*)\n", re.MULTILINE)
_UNKNOWN = {
    r"\{\{<": "shortcodes are not supported",
    r"^[ \t]*```": "a code fence must start its line, and be closed",
    r"^:::+ *\{[^}]*(\.panel-tabset|\.column-|\.content-|layout)": "this layout is not supported",
}

Runner = Callable[[str], list[NotebookNode]]
"""Runs code and returns its Jupyter outputs, errors included."""

_PRELUDE = """
import gc as _gc
from fishcore.publish.cache import Recorder as _Recorder

_gc.set_threshold(100_000)  # A kernel's life is short, and collecting often takes 4% of it.
_recorder = _Recorder({parts!r}, {key!r})
"""


@dataclass(frozen=True)
class Prose:
    line: int
    text: str
    verbatim: bool = False
    """A listing, whose inline expressions are shown and not run."""

    @property
    def expressions(self) -> list[re.Match[str]]:
        return [] if self.verbatim else list(INLINE.finditer(self.text))

    def line_of(self, match: re.Match[str]) -> int:
        return self.line + self.text.count("\n", 0, match.start())


@dataclass(frozen=True)
class Cell:
    line: int
    code: str
    echo: bool = True
    include: bool = True


def parse(document: Document) -> list[Prose | Cell]:
    """The document's blocks, in order."""
    text = document.text
    blocks: list[Prose | Cell] = []
    position = 0
    for fenced in _FENCED.finditer(text):
        blocks.append(_prose(document, position, fenced.start()))
        line, info = _line(text, fenced.start()), fenced[2].strip()
        if info == "{python}":
            blocks.append(_cell(document, line, fenced[3]))
        elif re.match(r"\{\w", info):
            raise _refusal(document, line, f"only {{python}} cells can be run, not {info}")
        else:
            blocks.append(Prose(line, fenced[0], verbatim=True))
        position = fenced.end()
    return [*blocks, _prose(document, position, len(text))]


def _prose(document: Document, start: int, end: int) -> Prose:
    prose = Prose(_line(document.text, start), document.text[start:end])
    for pattern, cause in _UNKNOWN.items():
        if found := re.search(pattern, prose.text, re.MULTILINE):
            raise _refusal(document, prose.line_of(found), cause)
    return prose


def _cell(document: Document, line: int, source: str) -> Cell:
    options = {}
    for option in _OPTION.findall(source):
        key, _, value = (part.strip() for part in option.partition(":"))
        if key not in ("echo", "include") or value not in ("true", "false"):
            cause = f'unknown cell option "{option.strip()}"; echo and include take true or false'
            raise _refusal(document, line, cause)
        options[key] = value == "true"
    return Cell(line, _OPTION.sub("", source).strip("\n"), **options)


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _refusal(document: Document, line: int, cause: str) -> InputError:
    return InputError.at(document.origin, f"line {line}", cause)


@contextmanager
def fresh_kernel(folder: Path, output: Path) -> Iterator[Runner]:
    """A kernel that works in `folder`, whose pages write their files below `output`."""
    with tempfile.TemporaryDirectory(prefix="fishcore-") as scratch:
        manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),  # Leaves only this Python's.
            connection_file=str(Path(scratch, "kernel.json")),
        )
        if os.name == "posix" and len(scratch) < 80:  # A socket's path has about 100 bytes.
            manager.transport, manager.ip = "ipc", str(Path(scratch, "socket"))
        notebook = NotebookNode(cells=[NotebookNode()], metadata=NotebookNode())
        client = NotebookClient(
            notebook, manager, allow_errors=True, record_timing=False, shutdown_kernel="immediate"
        )

        def run(code: str) -> list[NotebookNode]:
            cell = NotebookNode(cell_type="code", source=code, metadata=NotebookNode(), outputs=[])
            return list(client.execute_cell(cell, 0, store_history=False).outputs)

        options = {"cwd": folder, "env": _environment(output, scratch), "stderr": DEVNULL}
        with (
            client.setup_kernel(cleanup_kc=True, **options),
            processes.running(manager.provisioner.pid),  # type: ignore[union-attr]
        ):
            yield run


def _environment(output: Path, scratch: str) -> dict[str, str]:
    paths = [str(PACKAGE.parent)] if (PACKAGE.parent / "pyproject.toml").exists() else []
    paths += filter(None, [os.environ.get("PYTHONPATH")])
    return os.environ | {
        "FISHCORE_OUTPUT": str(output),
        "IPYTHONDIR": scratch,  # No start-up files of the user's.
        "PYTHONPATH": os.pathsep.join(paths),
        "PYTHONHASHSEED": "0",
        # Pages already run side by side, and one thread gives the same sums on every run.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }


def execute(
    document: Document, folder: Path, into: Path, parts: Path, key: Mapping[str, str]
) -> dict[str, str]:
    """Run `document` in `folder`, put its Markdown and files in `into`, and return its reads."""
    blocks = parse(document)
    (into / FILES).mkdir(parents=True)
    reads = into / "reads.json"
    with fresh_kernel(folder, into / FILES) as run:
        page = _Page(document, run)
        page.results(_PRELUDE.format(parts=str(parts), key=key), 1)
        texts = [page.cell(b) if isinstance(b, Cell) else page.prose(b) for b in blocks]
        page.results(f"_recorder.save({str(reads)!r})", 1)
    (into / MARKDOWN).write_text("".join(texts), encoding="utf-8")
    found: dict[str, str] = json.loads(reads.read_text(encoding="utf-8"))
    reads.unlink()
    return found


class _Page:
    def __init__(self, document: Document, run: Runner) -> None:
        self._origin = document.origin
        self._run = run

    def cell(self, cell: Cell) -> str:
        outputs = self.results(cell.code, cell.line)
        if not cell.include:
            return ""
        parts = [_fenced(cell.code, "{.python .cell-code}")] if cell.echo else []
        for output in outputs:
            if output.output_type == "stream":
                parts.append(_fenced(output.text.rstrip(), ""))
            elif "text/markdown" in output.data:
                parts.append(output.data["text/markdown"])
            elif set(output.data) == {"text/plain"}:
                parts.append(_fenced(output.data["text/plain"], ""))
            else:
                cause = (
                    "a cell can show only text or Markdown; pass figures and tables to page.show"
                )
                raise self._failure(cell.line, cause)
        return "\n" + "\n\n".join(parts) + "\n\n"

    def prose(self, prose: Prose) -> str:
        if not prose.expressions:
            return prose.text
        lines = [prose.line_of(expression) for expression in prose.expressions]
        code = "\n".join(f"display(({expression[1]}))" for expression in prose.expressions)
        shown = [output for output in self.results(code, *lines) if "data" in output]
        values = map(self._inline, shown, lines)
        return INLINE.sub(lambda _: next(values), prose.text)

    def results(self, code: str, *lines: int) -> list[NotebookNode]:
        """The outputs of `code`. A failure after n displayed values is reported at `lines[n]`."""
        try:
            outputs = self._run(code)
        except DeadKernelError:
            raise self._failure(lines[0], "its Python process died") from None
        kept: list[NotebookNode] = []
        for output in outputs:
            if output.output_type == "error":
                raise self._raised(lines[min(len(kept), len(lines) - 1)], output)
            if output.get("name") == "stderr":
                print(f"{self._origin}: {output.text.rstrip()}", file=sys.stderr)
            else:
                kept.append(output)
        return kept

    def _inline(self, output: NotebookNode, line: int) -> str:
        text: str = output.data.get("text/markdown", "")
        if "text/markdown" not in output.data:
            text = output.data["text/plain"]
            text = ast.literal_eval(text) if text.startswith(("'", '"')) else text
            text = markdown_text(" ".join(text.split("\n")))
        if not text:  # Quarto would leave the raw code on the page.
            raise self._failure(line, "an inline expression gave empty text")
        return text

    def _raised(self, line: int, error: NotebookNode) -> FishcoreError:
        if error.ename == InputError.__name__:
            named = error.evalue.startswith(self._origin)
            return InputError(error.evalue if named else f"{self._origin}: {error.evalue}")
        return self._failure(line, f"{error.ename}: {error.evalue}")

    def _failure(self, line: int, cause: str) -> FishcoreError:
        return FishcoreError(f"{self._origin}: line {line}: {cause}")


def _fenced(text: str, info: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{info}\n{text}\n{fence}"
