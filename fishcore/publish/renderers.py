"""The two ways from a page that has run to HTML and Typst, and the wheels that they draw on."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, Protocol

import yaml

from fishcore.bundled import folder_of, pandoc
from fishcore.errors import FishcoreError, InputError
from fishcore.publish import processes
from fishcore.publish.document import Document
from fishcore.publish.options import lookup
from fishcore.publish.project import CONFIG, Project

_FILTERS = ("site/filters/tables.lua", "site/filters/page.lua")
_FORMATS: dict[str, dict[str, Any]] = {
    "html": {"template": "site/templates/article.html", "theme": "none", "minimal": True},
    "typst": {"template": "site/templates/article.typ", "citeproc": True},
}


class Renderer(Protocol):
    @property
    def name(self) -> str: ...

    def convert(self, project: Project, document: Document, folder: Path) -> None:
        """Write `<name>.html` and `<name>.typ` beside `<name>.qmd`.

        `folder` is a scratch project that holds the theme, and the page with its files.
        """


class Builtin:
    """Pandoc from its wheel, with a filter that numbers and links as Quarto does."""

    name = "the built-in renderer"

    def convert(self, project: Project, document: Document, folder: Path) -> None:
        options, config = document.options, _configure(project, folder, {})
        filters = [it for it in options.get("filters", _FILTERS) if it != "quarto"]
        for partial_of_quartos in ("definitions.typ", "numbering.typ"):
            (folder / "site/templates" / partial_of_quartos).touch()
        common = [
            str(pandoc()),
            f"./{document.name}.qmd",
            "--from=markdown",
            *(f"--metadata-file={file}" for file in (CONFIG, *options.get("metadata-files", ()))),
            f"--metadata=number-sections:{options.get('number-sections', False)}",
            *([f"--metadata=date:{options['date']}"] if "date" in options else []),
            *(f"--bibliography={project.root / file}" for file in options.get("bibliography", ())),
            *(f"--csl={file}" for file in options.get("csl", ())[-1:]),
            *(
                f"--lua-filter={it}"
                for it in dict.fromkeys([*filters, "site/filters/numbering.lua"])
            ),
            "--citeproc",
            "--fail-if-warnings",
            "--wrap=none",
        ]
        html, typst = (config["format"][name]["template"] for name in ("html", "typst"))
        commands = [
            [*common, "--to=html", "--mathml", f"--template={html}", f"-o./{document.name}.html"],
            [*common, "--to=typst-citations", f"--template={typst}", f"-o./{document.name}.typ"],
        ]
        failure = f"{document.origin}: cannot be rendered:"
        processes.in_parallel([partial(processes.run, it, folder, failure) for it in commands], 2)


@dataclass(frozen=True)
class Quarto:
    program: str
    name: str

    def convert(self, project: Project, document: Document, folder: Path) -> None:
        settings = {
            "project": {"type": "website", "render": [f"{document.name}.qmd"]},
            "engine": "markdown",
            "mermaid-format": "png",  # The page shell loads none of Quarto's scripts.
        }
        _configure(project, folder, settings)
        source = folder / f"{document.name}.qmd"  # Any cell that is left in it is an example.
        source.write_bytes(source.read_bytes().replace(b"```{python}", b"```{{python}}"))
        shutil.copystat(project.root / document.origin, source)  # For `date: last-modified`.
        command = [self.program, "render", "--no-execute"]
        if document.options.get("format") != project.config.get("format"):  # The page has its own.
            command += ["--to", "html,typst"]
        processes.run(command, folder, f"{document.origin}: Quarto failed:")
        shutil.copytree(folder / "_site", folder, dirs_exist_ok=True)


def choose(wanted: str) -> Renderer:
    """The renderer for `auto`, `quarto` or `builtin`."""
    program = _quarto()
    if wanted == "builtin" or (wanted == "auto" and not program):
        return Builtin()
    if not program:
        raise InputError("Quarto is not on the PATH; install it, or use --renderer builtin")
    asked = subprocess.run([program, "--version"], capture_output=True, text=True)
    if asked.returncode:
        raise FishcoreError(f"{program} does not run; mend it, or use --renderer builtin")
    return Quarto(program, f"Quarto {asked.stdout.strip()}")


def _configure(project: Project, folder: Path, settings: dict[str, Any]) -> dict[str, Any]:
    """Write the project's settings for one page, with those that the theme needs filled in."""
    website = {"search": False, "draft-mode": "visible"}
    website |= {key: project.website[key] for key in project.website.keys() & {"title", "site-url"}}
    filters = [{"at": "pre-ast", "path": path} for path in _FILTERS]
    config = {"filters": filters, **project.config, **settings, "website": website, "format": {}}
    for name, needed in _FORMATS.items():
        given = [it for it in lookup(project.config, f"format.{name}") if isinstance(it, dict)]
        config["format"][name] = needed | next(iter(given), {})
    config["format"]["typst"]["output-ext"] = "typ"  # We print it ourselves, after the HTML.
    (folder / CONFIG).write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return config


@cache
def quarto_resources() -> Path | None:
    """Where Quarto keeps the Typst packages and fonts that its output may call for."""
    if not (share := os.environ.get("QUARTO_SHARE_PATH")) and (program := _quarto()):
        asked = subprocess.run([program, "--paths"], capture_output=True, text=True)
        share = asked.stdout.strip().rpartition("\n")[2]
    return Path(share, "formats/typst") if share else None


def _quarto() -> str | None:
    return shutil.which("quarto") or shutil.which("quarto", path=str(Path(sys.executable).parent))


def fallback_fonts() -> Path:
    """DejaVu and STIX, for characters that Typst's own fonts lack."""
    return folder_of("matplotlib") / "mpl-data" / "fonts" / "ttf"
