"""Split a Quarto document into prose and code, and refuse syntax that we do not know."""

import re
from dataclasses import dataclass

from fishcore.errors import InputError
from fishcore.publish.project import Document

INLINE = re.compile(r"(?<!`)`\{python\}[ \t]([^`]+)`")

_FENCED = re.compile(r"^(`{3,})([^`\n]*)\n(.*?)^\1[ \t]*$\n?", re.MULTILINE | re.DOTALL)
_OPTION = re.compile(r"^#\|(.*)\n", re.MULTILINE)
_UNKNOWN = {
    r"\{\{<": "shortcodes are not supported",
    r"^[ \t]*```": "a code fence must start its line, and be closed",
    r"^:::+ *\{[^}]*(\.panel-tabset|\.column-|\.content-|layout)": "this layout is not supported",
}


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
