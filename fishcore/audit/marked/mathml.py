"""A source's TeX as MathML that holds nothing but mathematics, with some of its numbers marked."""

import html
import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from fishcore.audit.formats.layout import Span

_ELEMENTS = frozenset(
    """math merror mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow mspace
    msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover""".split()  # noqa: SIM905
)
_ATTRIBUTES = frozenset(
    """accent accentunder display displaystyle fence form largeop linethickness lspace mathvariant
    movablelimits rspace scriptlevel stretchy symmetric""".split()  # noqa: SIM905
)
_ALIGNED = re.compile(
    r"(\\(?:begin|end)\{)(?:aligned|align\*?|eqnarray\*?|gather(?:ed)?\*?|split)\}"
)
_UNSET = re.compile(r"\\label\{[^{}]*\}|\\(?:begin|end)\{equation\*?\}|\\nonumber|\\notag")
_TAG = re.compile(r"\\tag\*?\{((?:[^{}]|\{[^{}]*\})*)\}")


def mathml(
    tex: str, marks: Mapping[Span, tuple[Markup, Markup]], *, display: bool
) -> tuple[Markup, set[Span]] | None:
    """The formula, and the `marks` that it shows; or None if it cannot be set.

    Each span of `marks` has the markup that goes before it and after it. One inside a command's
    argument, such as \\text, cannot be shown in place.
    """
    spans = sorted(span for span in marks if not _in_argument(tex, span[0]))
    pieces, position = [], 0
    for key, (start, end) in enumerate(spans):
        pieces += [tex[position:start], rf"{{\class{{mark{key}}}{{{{{tex[start:end]}}}}}}}"]
        position = end
    marked = _TAG.sub(r"\\qquad(\1)", _UNSET.sub("", "".join([*pieces, tex[position:]])))
    try:
        tree = convert_to_element(
            _ALIGNED.sub(r"\1align*}", marked), display="block" if display else "inline"
        )
    except Exception:  # It raises many kinds, and any means that the TeX is beyond it.
        return None
    waiting = {f"mark{key}": span for key, span in enumerate(spans)}

    def written(node: Element) -> Markup:
        tag = node.tag if node.tag in _ELEMENTS else "mrow"
        kept = (Markup(' {}="{}"').format(*it) for it in node.items() if it[0] in _ATTRIBUTES)
        inside = escape(html.unescape(node.text or "")) + Markup().join(map(written, node))
        whole = Markup("<{0}{1}>{2}</{0}>").format(tag, Markup().join(kept), inside)
        if span := waiting.pop(node.get("class", ""), None):
            return marks[span][0] + whole + marks[span][1]
        return whole

    return written(tree), set(spans) - set(waiting.values())


def _in_argument(tex: str, offset: int) -> bool:
    """Whether `offset` is in braces that take words or a length, and not a formula."""
    return bool(
        re.search(
            r"\\(text[a-z]*|mbox|operatorname|label|[hv]space\*?|begin)\{[^{}]*$", tex[:offset]
        )
    )
