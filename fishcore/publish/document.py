"""The source of a page, split into what has to be run and what is left for pandoc to parse."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fishcore.errors import InputError
from fishcore.publish.options import Options, from_yaml, rebased

Output = dict[str, Any]
"""One of a cell's results, as Jupyter records it."""

_INCLUDE = r"""^[ \t]*\{\{<\s*include\s+["']?(?P<include>[^\n]+?)["']?\s*>\}\}[ \t]*$"""
_TOKEN = re.compile(
    rf"""^(?P<margin>[ \t>]*(?:(?:[-*+]|\d+[.)])[ ]+)?)(?P<fence>`{{3,}}|~{{3,}})(?P<info>[^`\n]*)\n
            (?P<code>.*?)^[ \t>]*(?P=fence)[`~]*[ \t]*$
       | (?P<comment>(?<!\\)<!--.*?-->)
       | {_INCLUDE}
       | (?<![`\\])`\{{python\}}[ \t](?P<inline>[^`]+)`
       | (?<![`\\])(?P<ticks>`+)(?!`)(?:[^\n]|\n(?![ \t]*(?:\n|```)))+?(?<!`)(?P=ticks)(?!`)""",
    re.MULTILINE | re.DOTALL | re.VERBOSE,
)
_YAML = re.compile(r"(?ms)(?:\A\s*|\n\n)---[ \t]*\n(\s*?[\w\"'#].*?)^(?:---|\.\.\.)[ \t]*$")
_OPTION = re.compile(r"^# ?\| ?(.*\n)", re.MULTILINE)


@dataclass(frozen=True)
class Document:
    """The source of one page."""

    name: str
    """Its address in the site without a suffix, such as `analyses/chinook`."""
    text: str
    origin: str
    """The file that messages name: the document, or the data that it was made for."""
    generated: bool = False
    options: Options = field(default_factory=dict)
    """Its own, on top of its folders' and its project's."""

    @classmethod
    def from_template(
        cls, name: str, template: Path, values: Mapping[str, str], origin: str
    ) -> "Document":
        """A template with each `"{{key}}"` in its code replaced by that value as a string."""
        text = re.sub(r'"\{\{(\w+)\}\}"', lambda key: _literal(values[key[1]]), read(template))
        return cls(name, text, origin, generated=True)


@dataclass(frozen=True)
class Prose:
    place: str
    """The file and the line where it starts, for messages."""
    text: str
    verbatim: bool = False
    """A listing, in which nothing is markup."""


@dataclass(frozen=True)
class Cell:
    """A block of code, or an `inline` expression."""

    place: str
    code: str
    own: Options
    options: Options
    """Its `own`, on top of the page's."""
    inline: bool = False
    margin: str = ""
    """What stands before it in a list or a quotation."""
    stored: list[Output] | None = None
    """The results that a notebook was saved with, if it is not to be run again."""

    @property
    def runs(self) -> bool:
        wanted = self.options.get("eval", True) and self.options.get("enabled", True)
        return bool(wanted) and self.stored is None

    @property
    def figures(self) -> tuple[Any, ...]:
        """The width, height, resolution and format of its pictures. The defaults are Quarto's."""
        defaults = {"fig-width": 7, "fig-height": 5, "fig-dpi": 96, "fig-format": "retina"}
        return tuple(self.options.get(key, default) for key, default in defaults.items())


def read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise InputError.at(path, "", "is not UTF-8; save the file as UTF-8") from None


def front_matter(document: Document) -> dict[str, Any]:
    """The options in the document's blocks of YAML. The first block must be valid."""
    texts = [text for kind, text, _ in _parts(document) if kind != "code"]
    text = _TOKEN.sub(
        lambda it: "\n" if it["fence"] or it["comment"] else it[0], "\n\n".join(texts)
    )
    found: dict[str, Any] = {}
    for block in _YAML.finditer(text):
        try:
            found |= from_yaml(block[1], f"{document.origin}: its front matter")
        except InputError:
            if block.start() == 0:  # Further down, such lines may be a table or a rule.
                raise
    return found


def parse(document: Document, root: Path = Path()) -> list[Prose | Cell]:
    """The document's blocks in order, with its includes in place and its comments emptied."""
    reader, blocks = _Reader(document, root), list[Prose | Cell]()
    for number, (kind, text, cell) in enumerate(_parts(document), start=1):
        place = f"{document.origin}: cell {number}" if cell else document.origin
        if kind == "code":
            stored = None if document.options.get("enabled") else cell.get("outputs", [])
            blocks.append(reader.cell(place, text + "\n", "", stored))
            continue
        for name, bundle in cell.get("attachments", {}).items():
            for mime, data in bundle.items():
                text = text.replace(f"attachment:{name}", f"data:{mime};base64,{''.join(data)}")
        blocks += reader.blocks(text + "\n\n", (place,))
    return blocks


def _parts(document: Document) -> list[tuple[str, str, dict[str, Any]]]:
    """The kind, the text and the record of each cell of a notebook. Any other page is one part."""
    if not document.origin.endswith(".ipynb"):
        return [("markdown", document.text, {})]
    try:
        cells = json.loads(document.text)["cells"]
        return [(cell["cell_type"], "".join(cell["source"]), cell) for cell in cells]
    except (ValueError, KeyError, TypeError):
        raise InputError.at(document.origin, "", "is not a notebook of format 4") from None


@dataclass(frozen=True)
class _Reader:
    document: Document
    root: Path

    def blocks(self, text: str, files: tuple[str, ...]) -> Iterator[Prose | Cell]:
        """`files` are the document, and the includes that led to `text`."""

        def place(position: int) -> str:
            return f"{files[-1]}: line {len(text[: position + 1].splitlines())}"

        start = 0
        for token in _TOKEN.finditer(text):
            yield Prose(place(start), text[start : token.start()])
            start, here = token.end(), place(token.start())
            if token["include"]:
                name, included = self._included(token["include"], here, files)
                yield from self.blocks(included + "\n", (*files, name))
            elif token["inline"]:
                yield Cell(here, token["inline"], {}, self.document.options, inline=True)
            elif token["fence"]:
                yield self._fenced(token, here)
            else:  # An empty comment still ends a list.
                yield Prose(here, "<!-- -->" if token["comment"] else token[0], verbatim=True)
        yield Prose(place(start), text[start:])

    def cell(self, place: str, source: str, margin: str, stored: list[Output] | None) -> Cell:
        own = from_yaml("".join(_OPTION.findall(source)), f"{place}: the cell's options")
        code = _OPTION.sub("", source).strip("\n")
        return Cell(place, code, own, {**self.document.options, **own}, False, margin, stored)

    def _fenced(self, token: re.Match[str], place: str) -> Prose | Cell:
        def expanded(text: str) -> str:
            return re.sub(f"(?m){_INCLUDE}", lambda it: self._included(it[1], place, ())[1], text)

        info = token["info"].strip()
        if re.fullmatch(r"\{ *python *\}", info):
            code = re.sub(rf"(?m)^[ \t>]{{0,{len(token['margin'])}}}", "", token["code"])
            return self.cell(place, expanded(code), token["margin"], None)
        if re.match(r"\{python\b", info):
            raise InputError.at(
                place, info, "write each option on its own line, as `#| key: value`"
            )
        if re.match(r"\{(?!mermaid|dot)\w+[ ,}]", info):
            cause = f"only {{python}} cells can be run, not {info}; plain `quarto render` may do it"
            raise InputError.at(place, "", cause)
        return Prose(place, expanded(token[0]), verbatim=not re.match(r"\{(mermaid|dot)", info))

    def _included(self, path: str, place: str, files: tuple[str, ...]) -> tuple[str, str]:
        """As in Quarto, the path starts from the page, even within another include."""
        name = rebased(path, self.document.name)
        if name in files or not (self.root / name).is_file():
            cause = "includes itself" if name in files else "cannot be included, as it is not there"
            raise InputError.at(place, name, cause)
        return name, read(self.root / name).removesuffix("\n")


def _literal(value: str) -> str:
    """A Python string with no character that Markdown or a Quarto shortcode would act on."""
    return re.sub(r"[`{}<>$]", lambda mark: f"\\x{ord(mark[0]):02x}", repr(value))
