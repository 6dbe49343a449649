"""Put a page's results among its prose, as Markdown that both renderers read alike."""

import ast
import base64
import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fishcore.errors import FishcoreError, InputError
from fishcore.formatting import markdown_text
from fishcore.publish.cache import text_digest
from fishcore.publish.document import Cell, Output, Prose, read
from fishcore.publish.options import as_list, unsupported
from fishcore.publish.project import FILES

_FOREIGN = re.compile(
    r"""  \{\{<.*?>\}\}
        | ```\{(mermaid|dot)\}
        | \.content-(hidden|visible)\b(?=[^{}\n]*\})
        | (\.column-[\w-]+ | \blayout[\w-]*(?==)) (?=[^{}\n]*\}[ ]*$)
        | (?P<cosmetic>
              \.(aside|lightbox|striped|sidebar)\b
            | \#(thm|lem|cor|def|exm|exr|lst)-[\w-]+
            | \b(appearance|icon|group|fig-link|fig-align(?!="?center)|tbl-colwidths)(?==)
          ) (?=[^{}\n]*\})""",
    re.MULTILINE | re.VERBOSE,
)
_NEWER = re.compile(
    r'(?m)panel-tabset|code-fold|dataframe(?=")|^(author|date|abstract):|^# (?!.*page-title)\w.*'
)
_PICTURES = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpg", "image/gif": "gif"}
_EMBEDDED = re.compile(r"data:(image/(?:png|jpeg|gif));base64,([\w+/=]+)")
_HANDLE = re.compile(r"[\[(<].*[\])>]|Text\(.*|\{.*<matplotlib.*", re.DOTALL)
"""What a drawing command returns, which is not shown beside its picture."""


def foreign(blocks: Iterable[Prose | Cell]) -> Iterator[tuple[str, str, bool]]:
    """All that only Quarto can render: its place, its name, and whether the page can do without."""
    for block in blocks:
        if isinstance(block, Cell):
            for name in unsupported(block.own, "cell", block.place):
                yield block.place, f"the cell option {name}", False
        elif not block.verbatim:
            file, _, first = block.place.rpartition(" ")
            for found in _FOREIGN.finditer(block.text):
                line = int(first) + block.text.count("\n", 0, found.start())
                yield f"{file} {line}", found[0].lstrip("`."), bool(found["cosmetic"])


def beyond_old_filters(root: Path, markdown: str) -> str:
    """The first thing in a page that the project's filters would drop, if they are old ones."""
    found = _NEWER.search(re.sub(r"(?ms)^(```+[^\n]*python[^\n]*)$.*?^```+$", r"\1", markdown))
    return found[0] if found and "tabset" not in read(root / "site/filters/page.lua") else ""


@dataclass(frozen=True)
class Weaver:
    """Writes the pictures of the page `name` below `into`."""

    name: str
    into: Path

    def page(self, blocks: Sequence[Prose | Cell], results: Iterable[list[Output]]) -> str:
        """`results` holds the outputs of each cell that runs."""
        parts, ran = [], iter(results)
        for block in blocks:
            if isinstance(block, Prose):
                parts.append(_EMBEDDED.sub(lambda it: self._file(it[1], it[2]), block.text))
                continue
            outputs = next(ran) if block.runs else block.stored or []
            parts.append(_inline(block, outputs) if block.inline else self._cell(block, outputs))
        return "".join(parts)

    def _cell(self, cell: Cell, outputs: list[Output]) -> str:
        options, parts = cell.options, []
        if options.get("include") is False:
            return ""
        if options.get("echo", True) in (True, "fenced") and cell.code:
            parts.append(_listing(cell))
        if options.get("output", True) in (True, "asis"):
            parts += self._results(cell, outputs)
        lines = "\n" + "\n\n".join(parts).replace("\r", "") + "\n"
        margin = re.sub(r"[^\s>]", " ", cell.margin)
        return cell.margin + lines.replace("\n", f"\n{margin}") + "\n"

    def _results(self, cell: Cell, outputs: list[Output]) -> list[str]:
        """Text comes as it was shown. A label or a caption encloses the pictures or tables."""
        drawn = any(_PICTURES.keys() & output.get("data", {}) for output in outputs)
        alts = iter(as_list(cell.options.get("fig-alt")) * len(outputs))
        shown = [it for output in outputs if (it := self._output(cell, output, drawn, alts))]
        label = str(cell.own.get("label", ""))
        captions = as_list(cell.own.get("fig-cap") or cell.own.get("tbl-cap"))
        for_quarto = (it for it in unsupported(cell.own, "cell", "") if it in cell.own)
        marks = "".join(
            f" {_pair(key, cell.own[key])}" for key in for_quarto if "subcap" not in key
        )
        if not shown or not (captions or label.startswith(("fig-", "tbl-"))):
            return [_div(f".cell{marks}", shown)] if marks else shown
        exhibits = [it for it in shown if not re.match(r"`+\{shortcodes", it)] or shown
        others = [it for it in shown if it not in exhibits]
        if parts := as_list(cell.own.get("fig-subcap") or cell.own.get("tbl-subcap")):
            parts = [""] * len(exhibits) if parts == [True] else parts
            exhibits = _floats(label, exhibits, parts)
        elif len(captions) > 1:
            return [*others, _div(f".cell{marks}", _floats(label, exhibits, captions))]
        return [*others, _float(label, exhibits, captions[0] if captions else "", marks)]

    def _output(self, cell: Cell, output: Output, drawn: bool, alts: Iterator[str]) -> str:
        if "ename" in output:
            return _printed(f"{output['ename']}: {output['evalue']}")
        if output.get("name") == "stderr" and cell.options.get("warning") is False:
            return ""
        if "text" in output:
            text = "".join(output["text"])
            return text if cell.options.get("output") == "asis" else _printed(text)
        data = {mime: "".join(it) for mime, it in output["data"].items() if "json" not in mime}
        if "text/markdown" in data:
            return data["text/markdown"]
        if mime := next((mime for mime in _PICTURES if mime in data), None):
            width = output.get("metadata", {}).get(mime, {}).get("width")
            marks = _pair("fig-alt", next(alts, "")) + (f" width={width}" if width else "")
            return f"![]({self._file(mime, data[mime])}){{{marks}}}"
        if "text/html" in data:
            if "<table" not in data["text/html"]:
                print(f"{cell.place}: its result is HTML, so is not in the PDF", file=sys.stderr)
            return _fenced(data["text/html"], "{=html}")
        if data.get("text/latex", "").startswith("$"):
            return f"$${data['text/latex'].strip().strip('$')}$$"
        if set(output["data"]) - {"text/plain", "text/latex"}:
            kinds = ", ".join(output["data"])
            raise InputError.at(cell.place, "", f"a result of the kind {kinds} cannot be shown")
        text = data.get("text/plain", "")
        return "" if drawn and _HANDLE.fullmatch(text) else _printed(text)

    def _file(self, mime: str, data: str) -> str:
        address = f"exhibits/{text_digest(self.name + data)[:16]}.{_PICTURES[mime]}"
        path = self.into / FILES / address
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.encode() if "svg" in mime else base64.b64decode(data))
        return f"/{address}"


def _listing(cell: Cell) -> str:
    """Code is in the PDF only if it has a `code-fold`, which asking to see it implies."""
    options = {
        key: cell.options[key] for key in ("code-fold", "code-summary") if key in cell.options
    }
    if "echo" in cell.options or not cell.options.get("eval", True):
        options.setdefault("code-fold", True)
    code = _fenced(cell.code, "{python}") if cell.options.get("echo") == "fenced" else cell.code
    marks = "".join(f" {_pair(key, value)}" for key, value in options.items())
    return _fenced(code, f"{{.python .cell-code{marks}}}")


def _inline(cell: Cell, outputs: list[Output]) -> str:
    if not cell.runs:
        print(f"{cell.place}: the page is not run, so inline code stays code", file=sys.stderr)
        return f"`{cell.code}`"
    data = outputs[0]["data"]
    text: str = data.get("text/markdown", "")
    if "text/markdown" not in data:
        text = data["text/plain"]
        text = ast.literal_eval(text) if text.startswith(("'", '"')) else text
        text = markdown_text(" ".join(text.split("\n")))
    if not text:  # Quarto would leave the raw code on the page.
        raise FishcoreError(f"{cell.place}: an inline expression gave empty text")
    return text


def _floats(label: str, bodies: list[str], captions: list[str]) -> list[str]:
    pairs = enumerate(zip(bodies, captions + [""] * len(bodies), strict=False), start=1)
    return [_float(f"{label}-{number}", [body], caption) for number, (body, caption) in pairs]


def _float(label: str, blocks: list[str], caption: object, marks: str = "") -> str:
    """The caption is the last paragraph, so even an empty one has to be there."""
    kind = f"#{label}" if label.startswith(("fig-", "tbl-")) else ".captioned"
    return _div(kind + marks, [*blocks, " ".join(str(caption).split()) or "[]{}"])


def _div(marks: str, blocks: list[str]) -> str:
    return "\n\n".join([f"::: {{{marks}}}", *blocks, ":::"])


def _pair(key: str, value: object) -> str:
    text = " ".join(value.split()) if isinstance(value, str) else json.dumps(value, default=str)
    return key + '="' + re.sub(r'["\\&{}`]', lambda mark: f"&#{ord(mark[0])};", text) + '"'


def _printed(text: str) -> str:
    """Text as a terminal would leave it, without its colours."""
    text = re.sub(r"\x1b\[[\d;]*[A-Za-z]|.*\r(?!\n)", "", text).rstrip()
    return _fenced(text, '{shortcodes="false"}') if text else ""


def _fenced(text: str, info: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{info}\n{text}\n{fence}"
