"""PDFs from Typst sources: one page's, and the whole report. Each meets PDF/UA-1 if it can."""

import json
import re
import threading
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from posixpath import normpath
from urllib.parse import unquote, urlsplit

import pypdfium2
import typst

from fishcore.errors import InputError
from fishcore.formatting import quoted
from fishcore.publish import labels, renderers
from fishcore.publish.document import Document
from fishcore.publish.notes import Note, stop_at_faults
from fishcore.publish.options import as_list, rebased
from fishcore.publish.project import Project
from fishcore.publish.woven import Woven

ACCESSIBLE = "ua-1"

_STANDARD = re.compile(r"1\.[4-7]|2\.0|a-(1[ab]|[23][abu]|4[ef]?)|ua-1")
_PICTURE = re.compile(r'(?:\bimage|#picture)\("(/[^"]+)"')
_ERROR = re.compile(r"(?m)^error: (.*)(?:\n *┌─ /?(.*)\.typ:(\d+):(\d+))?")
_NO_GLYPH = re.compile(r'the text `"(.+?)"` could not be displayed')
_BLANK = """<svg xmlns="http://www.w3.org/2000/svg" width="120" height="40">
<path d="M1 1H119V39H1ZL119 39M1 39L119 1" fill="none" stroke="grey"/></svg>"""
_REMEDIES = {
    "missing alt text": "a picture has no alt text; give it `fig-alt`",
    "heading title is empty": "a heading is empty",
}

_reading = threading.Lock()  # PDFium serves one thread at a time.

Sources = Mapping[str, Woven]
"""The text of each page, by its name, in which to find the place of what Typst refuses."""


def pictures(folder: Path, names: Iterable[str]) -> list[str]:
    """The files that these pages' Typst sources in `folder` show."""
    sources = ((folder / f"{name}.typ").read_text(encoding="utf-8") for name in names)
    return [normpath(file[1:]) for text in sources for file in _PICTURE.findall(text)]


def standards(document: Document) -> list[str]:
    """Those that the page asks its PDF to meet."""
    asked = [str(it).lower() for it in as_list(document.options.get("pdf-standard"))]
    for name in (it for it in asked if not _STANDARD.fullmatch(it)):
        cause = f"{name} is not one that Typst writes; try {ACCESSIBLE}, a-2b or 1.7"
        raise InputError.at(document.origin, "pdf-standard", cause)
    return asked


def compile_page(
    project: Project, folder: Path, document: Document, target: Path, sources: Sources
) -> list[Note]:
    """Compile the page's `.typ` in the scratch project `folder`. Returns what the PDF lacks."""
    _unlink_withheld(project, folder, document.name)
    source = folder / f"{document.name}.typ"
    return _export(folder, source, target, sources, standards(document), {})


def compile_report(project: Project, folder: Path, sources: Sources, target: Path) -> None:
    """Join the pages' `<name>.typ` as chapters. It meets any standard that they all ask for."""
    anchors = {label: True for name in sources for label in _prefix_labels(folder, name)}
    title, subtitle = _string(project.title), _string(project.website.get("description", ""))
    language = labels.language_of(project.config).lower().partition("-")[0]
    lines = [
        '#import "/site/templates/report.typ": book',
        f"#set text(lang: {_string(language if len(language) in (2, 3) else 'en')})",
        f"#show: book.with(title: {title}, subtitle: {subtitle})",
        *(f"#include {_string(f'/{name}.typ')}" for name in sources),
    ]
    source = folder / "_report.typ"
    source.write_text("\n".join(lines), encoding="utf-8")
    for name in sources:
        _unlink_withheld(project, folder, name)
    asked = [set(standards(it)) for it in project.documents if it.name in sources]
    common = sorted(set.intersection(*asked)) if asked else []
    _export(folder, source, target, sources, common, {"labels": json.dumps(anchors)})


def text_of(path: Path) -> str:
    """The words that lie on a PDF's pages, without any that have run off them."""
    with _reading, pypdfium2.PdfDocument(path) as document:
        return "\n".join(page.get_textpage().get_text_bounded() for page in document)


def _unlink_withheld(project: Project, folder: Path, name: str) -> None:
    """A link to a page that is held back would give its name away."""

    def kept(link: re.Match[str]) -> str:
        return (
            "#" if rebased(unquote(urlsplit(link[1]).path), name) in project.withheld else link[0]
        )

    source = folder / f"{name}.typ"
    source.write_text(re.sub(r'#site-link\("(.*?)"\)', kept, source.read_text("utf-8")), "utf-8")


def _prefix_labels(folder: Path, name: str) -> list[str]:
    """Turn each `<fig-x>` into `<analyses.ocean:fig-x>`, and return the chapter's labels."""
    page = (folder / f"{name}.html").read_text(encoding="utf-8")
    ids = set(re.findall(r""" (?:id|name)=["']([^"']+)""", page))
    prefix = re.sub(r"[^\w-]", ".", name, flags=re.ASCII)
    anchors = [f"{prefix}:top"]

    def renamed(match: re.Match[str]) -> str:
        if not match["label"] or match["label"] not in ids:
            return match[0]
        anchors.append(f"{prefix}:{match['label']}")
        return f"<{anchors[-1]}>"

    source = folder / f"{name}.typ"
    code_or_label = r"(?s)\\.|(?P<ticks>```+|`).*?(?P=ticks)|<(?P<label>[\w:.-]+)>"
    source.write_text(re.sub(code_or_label, renamed, source.read_text("utf-8")), "utf-8")
    return anchors


def _export(
    folder: Path,
    source: Path,
    target: Path,
    sources: Sources,
    asked: Sequence[str],
    inputs: dict[str, str],
) -> list[Note]:
    """Write the PDF to the standards `asked` for, or with none asked, to PDF/UA-1 if it passes."""
    inputs |= {"dated": "yes"} if any(it.startswith("a-") for it in asked) else {}

    def errors(wanted: Sequence[str]) -> str:
        return _errors(source, folder, output=target, sys_inputs=inputs, pdf_standards=list(wanted))

    if not errors(asked or [ACCESSIBLE]):
        return []
    notes = [
        note
        for name, page in sources.items()
        for note in (*_blank_bad_pictures(folder, name, page), *_missing_glyphs(folder, page))
    ]
    if said := errors(asked):
        faults = list(_faults(said, folder, sources))
        stop_at_faults([*faults, *(Note(it.place, it.cause, "fault") for it in notes if asked)])
    return notes


def _errors(source: Path | bytes, folder: Path, **options: object) -> str:
    """Compile, and return Typst's account of what stopped it, if anything did."""
    quartos = renderers.quarto_resources()
    options |= {"font_paths": _fonts(quartos), "package_path": quartos and quartos / "packages"}
    try:
        typst.compile(source, root=folder, **options)  # type: ignore[call-overload]
    except typst.TypstError as error:
        return (error.diagnostic or f"error: {error.message}").replace(f"{folder}/", "")
    except (ValueError, RuntimeError) as error:  # Such as two standards that exclude each other.
        return f"error: {error}"
    return ""


def _blank_bad_pictures(folder: Path, name: str, page: Woven) -> Iterator[Note]:
    """Put a crossed box in place of each picture that is missing, or that Typst cannot read."""
    source = folder / f"{name}.typ"
    for file in dict.fromkeys(_PICTURE.findall(text := source.read_text("utf-8"))):
        if _errors(f'#image("{file}")'.encode(), folder):
            (folder / "_blank.svg").write_text(_BLANK, encoding="utf-8")
            source.write_text(text := text.replace(f'("{file}"', '("/_blank.svg"'), "utf-8")
            state = "cannot be read" if (folder / file[1:]).is_file() else "is not there"
            cause = f"the PDF has a crossed box for {Path(file).name}, which {state}"
            yield Note(page.place_of(Path(file).name), cause, "warning")


def _missing_glyphs(folder: Path, page: Woven) -> Iterator[Note]:
    """Name the scripts that no installed font has. Only an accessible export reports them."""
    rare = sorted({it for it in page.text if it > "\u024f" and it.isprintable()})
    probe = "\n\n".join(['#set document(title: "x")', *rare]).encode()
    scripts: dict[str, str] = {}
    for text in _NO_GLYPH.findall(_errors(probe, folder, pdf_standards=[ACCESSIBLE])):
        script = unicodedata.name(text[0], "?").split()[0].title() if text.isalpha() else "Symbols"
        scripts.setdefault(script if unicodedata.category(text[0])[0] != "M" else "", text)
    for script, text in (it for it in scripts.items() if it[0]):
        font = "Noto Emoji or Noto Sans Symbols" if script == "Symbols" else f"Noto's for {script}"
        cause = f"no installed font has {quoted(text)}, so the PDF cannot show it; install {font}"
        yield Note(page.place_of(text), cause, "warning")


def _faults(said: str, folder: Path, sources: Sources) -> Iterator[Note]:
    """Each of Typst's errors, at the line of the page that it comes from."""
    for message, file, line, column in _ERROR.findall(said):
        name = next((it for it in sources if f"/{file}".endswith(f"/{it}")), None)
        place = next(iter(sources.values())).origin if len(sources) == 1 else "the whole report"
        if name:
            text = (folder / f"{name}.typ").read_text("utf-8").split("\n")[int(line) - 1]
            before, after = text[: int(column)], text[int(column) :]
            files = [Path(it).name for it in _PICTURE.findall(after)]
            words = re.findall(r"[^\W_]+(?: [^\W_]+)+|[^\W_]{4,}", f"{after}\n{before}")
            place = sources[name].place_of(*files, *sorted(words, key=len, reverse=True))
        standard, _, lack = message.rpartition(" error: ")
        start = f"the PDF does not meet {standard}" if standard else "cannot be made into a PDF"
        yield Note(place, f"{start}: {_REMEDIES.get(lack, lack)[:200]}", "fault")


@cache
def _fonts(quartos: Path | None) -> typst.Fonts:
    """Typst's own fonts, with Matplotlib's and the system's for the characters that they lack."""
    return typst.Fonts(
        font_paths=[renderers.fallback_fonts(), *([quartos / "fonts"] if quartos else [])]
    )


def _string(value: object) -> str:
    return json.dumps(" ".join(str(value).split()), ensure_ascii=False)
