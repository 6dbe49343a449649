"""Run a page's code once, in a fresh Jupyter kernel, and keep what each cell showed."""

import json
import os
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import groupby
from pathlib import Path
from queue import Empty
from subprocess import DEVNULL
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from fishcore.errors import FishcoreError, InputError
from fishcore.provenance import PACKAGE
from fishcore.publish import processes
from fishcore.publish.cache import Key
from fishcore.publish.document import Cell, Output
from fishcore.publish.project import FILES, OUTPUTS

Runner = Callable[[str], list[Output]]
"""Runs code and returns its Jupyter outputs, errors included."""

_PRELUDE = """
import gc as _gc
from fishcore.publish.cache import Recorder as _Recorder

_gc.set_threshold(100_000)  # A kernel's life is short, and collecting often takes 4% of it.
_recorder = _Recorder()
"""
_FIGURES = """
import matplotlib as _matplotlib
from IPython.core.pylabtools import select_figure_formats as _select

_matplotlib.rcParams.update({{"figure.figsize": ({0}, {1}), "figure.dpi": {2}}})
get_ipython().config.InlineBackend.figure_formats = {{{3!r}}}
_select(get_ipython(), {3!r}, bbox_inches="tight")
"""


class Kernel:
    """A Python process that works in `folder`. It starts, and imports `modules`, on its own."""

    def __init__(self, folder: Path, modules: Sequence[str] = ()) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="fishcore-")
        self._displays: dict[str, list[Output]] = {}  # The results that code may yet update.
        scratch = self._scratch.name
        self._manager = manager = KernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),  # Leaves only this Python's.
            connection_file=str(Path(scratch, "kernel.json")),
        )
        if os.name == "posix" and len(scratch) < 80:  # A socket's path has about 100 bytes.
            manager.transport, manager.ip = "ipc", str(Path(scratch, "socket"))
        manager.start_kernel(cwd=folder, env=_environment(scratch), stderr=DEVNULL)
        self._client = manager.client()
        self._client.start_channels(stdin=False, hb=False, control=False)
        self._client.execute(_PRELUDE + "".join(f"__import__({it!r})\n" for it in modules), True)

    @contextmanager
    def session(self) -> Iterator[Runner]:
        """The kernel's one use."""
        try:
            with processes.running(self._manager.provisioner.pid):  # type: ignore[union-attr]
                while not self._message():  # What it says is lost until we have once heard it.
                    self._client.kernel_info()
                yield self._run
        finally:
            self.close()

    def close(self) -> None:
        self._client.stop_channels()
        self._manager.shutdown_kernel(now=True)
        self._scratch.cleanup()

    def _run(self, code: str) -> list[Output]:
        request = self._client.execute(code, False, False, allow_stdin=False, stop_on_error=False)
        outputs: list[Output] = []
        while True:
            message = self._message()
            if message.get("parent_header", {}).get("msg_id") != request:
                continue
            kind, content = message["msg_type"], message["content"]
            if content.get("execution_state") == "idle":
                return outputs
            name = content.pop("transient", {}).get("display_id")
            for earlier in self._displays.get(name, ()):  # In this cell, or in one before it.
                earlier.update(data=content["data"], metadata=content["metadata"])
            if kind == "clear_output":
                outputs.clear()
            elif kind == "stream" and outputs and outputs[-1].get("name") == content["name"]:
                outputs[-1]["text"] += content["text"]
            elif kind in ("stream", "display_data", "execute_result", "error"):
                outputs.append(content | {"output_type": kind})
                if name:
                    self._displays.setdefault(name, []).append(outputs[-1])

    def _message(self) -> dict[str, Any]:
        with suppress(Empty):
            return self._client.get_iopub_msg(timeout=0.2)
        if not self._manager.is_alive():
            raise ChildProcessError("its Python process died")
        return {}


def _environment(scratch: str) -> dict[str, str]:
    paths = [str(PACKAGE.parent)] if (PACKAGE.parent / "pyproject.toml").exists() else []
    paths += filter(None, [os.environ.get("PYTHONPATH")])
    return os.environ | {
        "IPYTHONDIR": scratch,  # No start-up files of the user's.
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYTHONPATH": os.pathsep.join(paths),
        "PYTHONHASHSEED": "0",
        # Pages already run side by side, and one thread gives the same sums on every run.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }


def run_cells(
    kernel: Kernel, cells: Sequence[Cell], origin: str, into: Path, parts: Path, key: Key
) -> dict[str, str]:
    """Put the cells' outputs and the files that they write in `into`, and return their reads."""
    reads, outputs, figures, place = into / "reads.json", [], None, origin
    try:
        with kernel.session() as run:
            begin = f"_recorder.begin({str(into / FILES)!r}, {str(parts)!r}, {key!r})"
            _checked(run(begin), place, origin)
            for inline, group in groupby(cells, lambda cell: cell.inline):
                batch = list(group)
                place = batch[0].place
                if inline:
                    outputs += _evaluated(run, batch, origin)
                    continue
                for cell in batch:
                    place = cell.place
                    if cell.figures != figures:  # Otherwise whatever the page's code has set holds.
                        figures = cell.figures
                        _checked(run(_FIGURES.format(*figures)), place, origin)
                    shown = run(cell.code)
                    may_fail = cell.options.get("error") or "raises-exception" in cell.names
                    outputs.append(shown if may_fail else _checked(shown, place, origin))
            _checked(run(f"_recorder.save({str(reads)!r})"), place, origin)
    except ChildProcessError as error:
        raise FishcoreError(f"{place}: {error}") from None
    (into / OUTPUTS).write_text(json.dumps(outputs), encoding="utf-8")
    found: dict[str, str] = json.loads(reads.read_text(encoding="utf-8"))
    reads.unlink()
    return found


def _evaluated(run: Runner, cells: Sequence[Cell], origin: str) -> list[list[Output]]:
    """Inline expressions, in one request: a hundred would take half a second."""
    call = "display(eval({!r}), metadata={{'inline': True}})"
    shown = run("\n".join(call.format(f"({cell.code})") for cell in cells))
    values = [[output] for output in shown if "inline" in output.get("metadata", ())]
    place = cells[min(len(values), len(cells) - 1)].place
    _checked(shown, place, origin)
    if len(values) < len(cells):
        raise FishcoreError(f"{place}: an inline expression gave something other than text")
    return values


def _checked(outputs: list[Output], place: str, origin: str) -> list[Output]:
    for output in outputs:
        if output.get("ename") == InputError.__name__:
            cause = output["evalue"]
            raise InputError(cause if cause.startswith(origin) else f"{origin}: {cause}")
        if "ename" in output:
            is_missing = output["ename"] == FileNotFoundError.__name__
            hint = "; code runs in the project's folder, not the page's" * is_missing
            raise FishcoreError(f"{place}: {output['ename']}: {output['evalue'][:500]}{hint}")
        if output.get("name") == "stderr":
            print(f"{origin}: {output['text'].rstrip()}", file=sys.stderr)
    return outputs
