"""Read a Jupyter notebook, and respell its Markdown where pandoc's differs from Jupyter's."""

import json
import re
from collections.abc import Mapping
from typing import Any

from fishcore.errors import InputError
from fishcore.publish.woven import CODE

DIALECT = "markdown+lists_without_preceding_blankline-blank_before_header-blank_before_blockquote"
"""The reader that comes nearest to Jupyter's. What it still reads otherwise is respelt below."""

_ENVIRONMENT = r"\\begin\{(?P<name>[\w*]+)\}.*?\\end\{(?P=name)\}"
_MATH = re.compile(
    rf"(?<!\\)\$\$.+?\$\$|{_ENVIRONMENT}|(?<!\\)\$(?P<inline>(?:[^$\n\\]|\\.|\n(?!\s*\n))+)\$",
    re.DOTALL,
)
_HTML_BLOCK = re.compile(
    r"(?im)^ {0,3}</?(?:div|center|table|tr|td|p|ul|ol|figure|details|h\d|font|a|img)\b.*(?:\n.+)*"
)
_RULE = re.compile(r"(?m)(\A|^[ \t]*\n|^#.*\n|>[ \t]*\n) {0,3}-{3,}[ \t]*$")
_OPTIONS = re.compile(
    r"(?s)\s*---[ \t]*\n\s*(?:#[^\n]*\n)*[\w-]+:\s.*?\n(?:---|\.\.\.)[ \t]*(?:\n|$)"
)
_CELL_OPTION = re.compile(
    r"id|tags|label|eval|error|(fig|tbl)-(cap|subcap|alt)|code-(fold|summary)|layout-n(col|row)"
)
_DIRECTIVE = re.compile(r"\{([\w:-]+)\}[ \t]*(.*)")
_DIRECTIVE_OPTIONS = re.compile(r"\A(?:---\n(?:.*\n)*?---\n|(?:[ \t]*:[\w-]+:.*\n)+)")
_BOXES = {
    **dict.fromkeys(("note", "admonition", "seealso", "margin", "sidebar", "topic"), "note"),
    **dict.fromkeys(("tip", "hint"), "tip"),
    **dict.fromkeys(("important", "attention"), "important"),
    **dict.fromkeys(("warning", "danger", "error"), "warning"),
    "caution": "caution",
}
"""The callout for each of Jupyter Book's admonitions."""


def read(text: str, origin: str) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """A notebook's metadata, and its cells, each with its `source` as one string."""
    try:
        notebook = json.loads(text)
        cells = [
            cell
            | {"source": "".join(cell["source"])}
            | {"metadata": {"id": cell.get("id"), **cell.get("metadata", {})}}
            for cell in notebook["cells"]
        ]
        metadata = dict(notebook.get("metadata", {}))
    except json.JSONDecodeError as error:
        cause = f"is not a notebook, as its JSON is damaged ({error.msg})"
        raise InputError.at(origin, f"line {error.lineno}", cause) from None
    except (ValueError, KeyError, TypeError):
        raise InputError.at(origin, "", "is not a notebook of format 4") from None
    for number, cell in enumerate(cells, start=1):
        if cell.get("cell_type") not in ("code", "markdown", "raw"):
            raise InputError.at(origin, f"cell {number}", "is not of code, Markdown or raw text")
    return metadata, cells


def options(metadata: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a cell's options that Quarto also takes from its metadata."""
    return {key: value for key, value in metadata.items() if _CELL_OPTION.fullmatch(key)}


def markdown(cell: dict[str, Any]) -> str:
    """A cell of text as pandoc's Markdown, with its attached pictures in place."""
    text: str = cell["source"].replace("\r\n", "\n")
    for name, bundle in cell.get("attachments", {}).items():
        for mime, data in bundle.items():
            encoded = "".join("".join(data).split())
            for spelling in (name, name.replace(" ", "%20")):
                text = text.replace(f"attachment:{spelling}", f"data:{mime};base64,{encoded}")
    options = _OPTIONS.match(text)
    start = options.end() if options else 0
    return text[:start] + _closed(_as_pandocs(text[start:]))


def _as_pandocs(text: str) -> str:
    parts, start = [], 0
    for code in CODE.finditer(text):
        parts += [_respelt(text[start : code.start()]), _directive(code) or code[0]]
        start = code.end()
    return "".join([*parts, _respelt(text[start:])])


def _directive(code: re.Match[str]) -> str | None:
    """Jupyter Book writes boxes, pictures and equations as fenced code, with options as `:key:`.

    Any other kind stays a listing, with the class `directive`.
    """
    directive = _DIRECTIVE.fullmatch(code["info"].strip()) if code["fence"] else None
    if not directive or directive[1] in ("python", "mermaid", "dot"):
        return None
    (kind, title), margin = directive.groups(), code["margin"]
    body = _DIRECTIVE_OPTIONS.sub("", code["code"])
    given = dict(re.findall(r"(?m)^[ \t]*:?([\w-]+): *(.*)", code["code"].removesuffix(body)))
    marks = re.findall(r"[\w-]+", f"{given.get('class', '')} {given.get('tags', '')}")
    classes = "".join(f" .{mark}" for mark in marks)  # One of them may be a wish to hide.
    if kind == "comment":
        return "<!-- -->"
    if kind == "math":
        return f"{margin}$${title}\n{body.strip()}\n$$"
    if kind in ("image", "figure"):
        alt, caption = given.get("alt", "").replace('"', "'"), " ".join(body.split())
        return f'\n{margin}![{caption}]({title}){{fig-alt="{alt}"{classes}}}\n'
    if kind in _BOXES:
        heading = f"## {title}" if kind in ("admonition", "topic", "sidebar") and title else title
        inner = _as_pandocs(f"{heading}\n{body}".lstrip("\n"))
        return f"\n{margin}::: {{.callout-{_BOXES[kind]}{classes}}}\n{inner}:::\n"
    opening = f"{margin}{code['fence']}{{.directive .{kind.replace(':', '-')}{classes}}}"
    return f"{opening}\n{title}\n{code['code']}{margin}{code['fence']}"


def _respelt(text: str) -> str:
    text = _RULE.sub(r"\1***", text)  # Or pandoc may start a table, or a block of options.
    text = _HTML_BLOCK.sub(lambda block: re.sub(r"(?m)^[ \t]{4,}(?=<)", "", block[0]), text)
    return _MATH.sub(_formula, text)


def _formula(math: re.Match[str]) -> str:
    """Pandoc allows no blank line within a formula, and no space just inside a single `$`."""
    if (inline := math["inline"]) is None:
        return re.sub(r"\n\s*\n", "\n", math[0])
    is_money = re.match(r"\s*\d", inline) and not re.search(r"[\\^_=]", inline)
    if is_money or not inline.strip() or inline.rstrip().endswith("\\"):
        return math[0]
    apart = "\u2060" * math.string[math.end() : math.end() + 1].isdigit()  # Nor a digit after it.
    return f"${inline.strip()}${apart}"


def _closed(text: str) -> str:
    """In Jupyter a cell's end closes whatever is open, so the next cell is not swallowed."""
    prose = CODE.sub("", text)
    if fence := re.search(r"(?m)^ {0,3}(`{3,}|~{3,})[^`\n]*$", prose):
        return f"{text}\n{fence[1]}"
    for tag in ("div", "center", "details"):
        opened, closed = (len(re.findall(rf"(?i)<{it}{tag}\b", prose)) for it in ("", "/"))
        text += f"\n</{tag}>" * (opened - closed)
    return text
