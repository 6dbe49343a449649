"""`fishcore preview`: after each change, the web pages at once, and then the PDFs."""

import os
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from fishcore.cli import site
from fishcore.cores import cores
from fishcore.errors import FishcoreError, explained
from fishcore.provenance import PACKAGE
from fishcore.publish import output, renderers
from fishcore.publish.build import Steps, turn
from fishcore.publish.cache import environment
from fishcore.publish.preview import Server, snapshot
from fishcore.publish.project import WORK

if TYPE_CHECKING:
    from fishcore.publish.execute import Kernel

_POLL_SECONDS = 0.15
_SPARES = 2
"""Kernels kept ready: one for a page, and one for the home page."""


def add_options(parser: ArgumentParser) -> None:
    site.add_renderer_option(parser)
    parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 picks a free one")


def run(args: Namespace) -> int:
    preview = _Preview(site.current_root(), args.renderer, args.port)
    try:
        preview.watch()
    finally:
        preview.close()
    # fishcore itself has changed, and this process has the old code.
    options = [f"--renderer={args.renderer}", f"--port={preview.server.server_port}"]
    os.execv(sys.executable, [sys.executable, "-m", "fishcore", "preview", *options])


class _Preview:
    """The pages are served from a folder of their own, so that drafts never enter the site."""

    def __init__(self, root: Path, renderer: str, port: int) -> None:
        self._root, self._wanted, self._renderer = root, renderer, renderers.choose(renderer)
        self._pages, self._site = root / WORK / "preview", root / "_site"
        self._spares: list[Kernel] = []
        self._printing: subprocess.Popen[bytes] | None = None
        self._scratch = ExitStack()
        self.server = Server(port, self._pages)

    def watch(self) -> None:
        """Rebuild on every change, until one to fishcore's code or to the installed packages."""
        code, built = environment(), None
        while True:
            if (state := snapshot(self._root, [self._site])) != built:
                if environment() != code:
                    return
                self._stop_printing()
                self._rebuild()
                built = {it: state[it] for it in state if not it.is_relative_to(self._site)}
            elif self._printing and self._printing.poll() is not None:
                self._report_printing(failed=bool(self._printing.returncode))
            time.sleep(_POLL_SECONDS)

    def close(self) -> None:
        self._stop_printing()
        while self._spares:
            self._spares.pop().close()

    def _rebuild(self) -> None:
        try:
            with turn(self._root):
                project = site.load(self._root)
                self._site, self.server.folders = project.output, (self._pages, project.output)
                steps = Steps.of(project.with_drafts(), self._renderer)
                steps.spares = self._spares
                files = output.files_below(steps.website(steps.pages(cores())))
                if output.install(files, self._pages, overwrite=True) or self.server.error:
                    self.server.reload()
        except (FishcoreError, OSError) as error:
            self._fail(f"fishcore: {explained(error)}")
        else:
            self._start_printing()
            self._say("Serving")
        self._start_spares()

    def _start_printing(self) -> None:
        """An ordinary build, in a process that the next change can end."""
        scratch = self._scratch.enter_context(tempfile.TemporaryDirectory(prefix="fishcore-"))
        self._log = self._scratch.enter_context(tempfile.TemporaryFile("w+"))  # noqa: SIM115
        self._printing = subprocess.Popen(
            [sys.executable, "-m", "fishcore", "build", f"--renderer={self._wanted}"],
            cwd=self._root,
            env=os.environ | {"TMPDIR": scratch},
            stderr=self._log,
        )

    def _report_printing(self, *, failed: bool) -> None:
        self._log.seek(0)
        said = self._log.read().strip()
        self._stop_printing()
        if failed:
            self._fail(said[max(0, said.find("fishcore: ")) :])
        else:
            print(said.rpartition("\n")[2], file=sys.stderr)

    def _stop_printing(self) -> None:
        if self._printing:
            self._printing.kill()
            self._printing.wait()
        self._printing = None
        self._scratch.close()

    def _start_spares(self) -> None:
        """Most of a short page's time goes on starting Python and importing the libraries."""
        from fishcore.publish.execute import Kernel

        ours = (file.parent.name for file in PACKAGE.glob("studies/*/plots.py"))
        studies = [key for key in ours if (self._root / f"analyses/{key}.qmd").exists()]
        modules = ["fishcore.pages", *(f"fishcore.studies.{key}.plots" for key in studies)]
        while len(self._spares) < _SPARES:
            self._spares.append(Kernel(self._root, modules))

    def _fail(self, message: str) -> None:
        self.server.reload(message)
        print(message, file=sys.stderr)
        self._say("The build failed. Still serving")

    def _say(self, news: str) -> None:
        line = f"{news} {self.server.address} and watching for changes; Ctrl-C stops."
        print(line, file=sys.stderr)
