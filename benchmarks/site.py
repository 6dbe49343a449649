"""How long the site takes to build and to preview, in a new project.

Machines differ threefold, so each target is a share of another time in the same run.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from urllib.request import urlopen

import psutil

from benchmarks.report import row
from fishcore import catalogue
from fishcore.cli import site as commands
from fishcore.publish import article, conservation, pdf
from fishcore.publish.conversion import woven_in
from fishcore.publish.woven import Medium

FISHCORE = [sys.executable, "-m", "fishcore"]
BUILTIN = [*FISHCORE, "build", "--renderer=builtin"]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The peak, over the process and all its children together."""
    log: str


def timed(command: list[str], folder: Path) -> Run:
    environment = os.environ | {"QUARTO_PYTHON": sys.executable}
    with tempfile.TemporaryFile("w+") as log:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log, env=environment)
        while process.returncode is None:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
        seconds = time.perf_counter() - start
        log.seek(0)
        if process.returncode:
            sys.exit(log.read())
        return Run(seconds, peak / 1e6, log.read())


def cold(command: list[str], project: Path) -> Run:
    for folder in (".fishcore", ".quarto", "_site"):
        shutil.rmtree(project / folder, ignore_errors=True)
    return timed(command, project)


def builtin(project: Path) -> Run:
    serial, whole = cold([*BUILTIN, "--jobs=1"], project), cold(BUILTIN, project)
    row("Cold build, built-in renderer", f"{whole.seconds:.1f} s")
    row("  peak memory", f"{whole.megabytes:.0f} MB", "2,000 MB", whole.megabytes <= 2000)
    _share(
        f"  as a share of one page after another ({serial.seconds:.1f} s)",
        whole.seconds,
        serial,
        0.6,
    )
    row("As shares of that cold build:", "")
    conservation_check(project, whole)
    for name, command, target in (
        ("fishcore --help", [*FISHCORE, "--help"], 0.01),
        ("nothing changed", BUILTIN, 0.03),
    ):
        _share(
            f"  {name}", median(timed(command, project).seconds for _ in range(5)), whole, target
        )
    for key in catalogue.keys(project):
        _change_parameter(project, key)
        _share(
            f"  a build, after a parameter of {key}", timed(BUILTIN, project).seconds, whole, 0.2
        )
    return whole


def conservation_check(project: Path, whole: Run) -> None:
    """The check that each page's words arrived, by itself and on one core."""
    start = time.perf_counter()
    for page in commands.load(project).documents:
        entry = page.name.replace("/", "+")
        folder = project / ".fishcore/cache/markup" / entry / "files"
        texts = {
            Medium.WEB: article.text_of(folder / f"{page.name}.html"),
            Medium.PRINT: pdf.text_of(project / f"_site/{page.name}.pdf"),
        }
        for medium, text in texts.items():
            conservation.losses(woven_in(folder, medium), medium, text)
    _share("  the check that nothing is lost", time.perf_counter() - start, whole, 0.05)


def preview(project: Path, whole: Run) -> None:
    """From saving a file until the changed page is served, once the last change has settled."""
    command = [*FISHCORE, "preview", "--renderer=builtin", "--port=0"]
    with subprocess.Popen(command, cwd=project, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.findall(r"http://\S+", _said(server, "watching"))[0]
            for key in catalogue.keys(project):
                for name, change, target in (
                    ("a parameter", _change_parameter, 0.12),
                    ("prose", _change_prose, 0.05),
                ):
                    _settle(server)
                    page = f"{address}analyses/{key}.html"
                    before, start = _article(page), time.perf_counter()
                    change(project, key)
                    log = _said(server, "watching")
                    after, seconds = _article(page), time.perf_counter() - start
                    if after == before or (name == "prose" and re.search(r"(?m)^run ", log)):
                        sys.exit(f"the page did not change, or its code ran again:\n{log}")
                    _share(f"  the preview, after {name} of {key}", seconds, whole, target)
        finally:
            server.send_signal(signal.SIGINT)
            server.communicate()


def _said(server: subprocess.Popen[str], word: str) -> str:
    """The preview's messages, up to the next line that has `word`."""
    log = ""
    for line in server.stderr or ():
        log += line
        if "The build failed" in line:
            break
        if word in line:
            return log
    sys.exit(log)


def _settle(server: subprocess.Popen[str]) -> None:
    """Wait for the PDFs, and for the spare kernels to start."""
    _said(server, "_site: ")
    kernels = psutil.Process(server.pid).children()
    while any(kernel.cpu_percent(0.3) > 10 for kernel in kernels):
        pass


def _article(address: str) -> bytes:
    with urlopen(address) as response:
        return response.read().partition(b"</main>")[0]


def quarto(project: Path) -> None:
    if not shutil.which("quarto"):
        row("Cold build through Quarto", "skipped", "Quarto is not on the PATH")
        return
    ours = cold([*FISHCORE, "build", "--renderer=quarto"], project)
    row("Cold build through Quarto", f"{ours.seconds:.1f} s")
    plain = cold(["quarto", "render"], project)
    _share(
        f"  as a share of plain `quarto render` ({plain.seconds:.1f} s)", ours.seconds, plain, 0.6
    )


def _change_parameter(project: Path, key: str) -> None:
    """Raise the study's first carrying capacity, or else its first decimal value, by 1%."""
    file = project / f"data/parameters/{key}.toml"
    text = file.read_text(encoding="utf-8")
    value = re.search(r"(?m)^carrying_capacity *= *([\d_.e]+)", text)
    value = value or re.search(r"(?m)^\w+ *= *(\d+\.\d+)", text)
    assert value is not None
    raised = f"{text[: value.start(1)]}{1.01 * float(value[1])}{text[value.end(1) :]}"
    file.write_text(raised, encoding="utf-8")


def _change_prose(project: Path, key: str) -> None:
    with (project / f"analyses/{key}.qmd").open("a", encoding="utf-8") as page:
        page.write("\nOne more sentence.\n")


def _share(name: str, seconds: float, of: Run, target: float) -> None:
    share = seconds / of.seconds
    row(name, f"{share:.3f} ({seconds:.1f} s)", str(target), share <= target)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch)
        timed([*FISHCORE, "init", "."], project)
        preview(project, builtin(project))
        quarto(project)


if __name__ == "__main__":
    main()
