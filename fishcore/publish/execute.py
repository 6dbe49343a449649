"""Run a document once, and get Markdown with every result in place, for any renderer."""

import ast
import json
import re
import sys
from pathlib import Path

from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from fishcore.errors import FishcoreError, InputError
from fishcore.publish.document import INLINE, Cell, Prose, parse
from fishcore.publish.kernel import Runner, fresh_kernel
from fishcore.publish.layout import FILES, MARKDOWN
from fishcore.publish.project import Document
from fishcore.wording import markdown_text

_PRELUDE = """
import gc as _gc
from fishcore.publish.reads import Recorder as _Recorder

_gc.set_threshold(100_000)  # A kernel's life is short, and collecting often takes 4% of it.
_recorder = _Recorder()
"""


def execute(document: Document, folder: Path, into: Path) -> dict[str, str]:
    """Run `document` in `folder`, put its Markdown and files in `into`, and return its reads."""
    blocks = parse(document)
    (into / FILES).mkdir(parents=True)
    reads = into / "reads.json"
    with fresh_kernel(folder, into / FILES) as run:
        page = _Page(document, run)
        page.results(_PRELUDE, 1)
        parts = [page.cell(b) if isinstance(b, Cell) else page.prose(b) for b in blocks]
        page.results(f"_recorder.save({str(reads)!r})", 1)
    (into / MARKDOWN).write_text("".join(parts), encoding="utf-8")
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
