"""PDFs from Typst sources: one page's, and the whole report."""

import json
import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from posixpath import normpath

import typst

from fishcore.errors import FishcoreError
from fishcore.publish import renderers
from fishcore.publish.project import Project


def pictures(folder: Path, names: Iterable[str]) -> list[str]:
    """The files that these pages' Typst sources in `folder` show."""
    sources = ((folder / f"{name}.typ").read_text(encoding="utf-8") for name in names)
    return [normpath(file) for text in sources for file in re.findall(r'\bimage\("/([^"]+)"', text)]


def compile_page(folder: Path, name: str, target: Path, origin: str) -> None:
    """Compile `<name>.typ` in the scratch project `folder`."""
    _compile(folder, folder / f"{name}.typ", target, origin, {})


def compile_report(project: Project, folder: Path, names: Sequence[str], target: Path) -> None:
    """Join the pages' `<name>.typ` as chapters. Their labels are made unique in place."""
    labels = {label: True for name in names for label in _prefix_labels(folder, name)}
    title, subtitle = (_string(project.website.get(key, "")) for key in ("title", "description"))
    lines = [
        '#import "/site/templates/report.typ": book',
        f"#show: book.with(title: {title}, subtitle: {subtitle})",
        *(f"#include {_string(f'/{name}.typ')}" for name in names),
    ]
    source = folder / "_report.typ"
    source.write_text("\n".join(lines), encoding="utf-8")
    _compile(folder, source, target, "the whole report", {"labels": json.dumps(labels)})


def _prefix_labels(folder: Path, name: str) -> list[str]:
    """Turn each `<fig-x>` into `<analyses.ocean:fig-x>`, and return the chapter's labels."""
    ids = set(re.findall(r' id="([^"]+)"', (folder / f"{name}.html").read_text(encoding="utf-8")))
    prefix = re.sub(r"[^\w-]", ".", name, flags=re.ASCII)
    labels = [f"{prefix}:top"]

    def renamed(found: re.Match[str]) -> str:
        if found[1] not in ids:
            return found[0]
        labels.append(f"{prefix}:{found[1]}")
        return f"<{labels[-1]}>"

    source = folder / f"{name}.typ"
    text = re.sub(r"(?<!\\)<([\w:.-]+)>", renamed, source.read_text(encoding="utf-8"))
    source.write_text(text, encoding="utf-8")
    return labels


def _compile(folder: Path, source: Path, target: Path, origin: str, inputs: dict[str, str]) -> None:
    quartos = renderers.quarto_resources()
    options = {"font_paths": _fonts(quartos), "package_path": quartos and quartos / "packages"}
    try:
        typst.compile(source, target, root=folder, sys_inputs=inputs, **options)  # type: ignore[call-overload]
    except typst.TypstError as error:
        cause = error.message.replace(f"{folder}/", "")
        raise FishcoreError(f"{origin}: cannot be made into a PDF: {cause}") from None


@cache
def _fonts(quartos: Path | None) -> typst.Fonts:
    """Typst's own fonts, with Matplotlib's and the system's for the characters that they lack."""
    return typst.Fonts(
        font_paths=[renderers.fallback_fonts(), *([quartos / "fonts"] if quartos else [])]
    )


def _string(value: object) -> str:
    return json.dumps(" ".join(str(value).split()), ensure_ascii=False)
