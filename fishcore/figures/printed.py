"""What a source printed in TeX, as plain text that can wrap, be searched and fit a table."""

import re

_SIGNS = {
    r"\left": "",
    r"\right": "",
    r"\rightarrow": "→",
    r"\Rightarrow": "⇒",
    r"\cdot": "·",
    r"\times": "×",
    r"\pm": "±",
    r"\infty": "∞",
    r"\in": "∈",
    r"\ll": "≪",
    r"\beta": "β",
    r"\quad": " ",
    r"\text": "",
    r"\lim": "lim",
}
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_GROUP = r"\{([^{}]*)\}"
_INNERMOST = re.compile(
    rf"\\frac{_GROUP}{_GROUP}|\\sqrt{_GROUP}|([_^]){_GROUP}|(?<![\\\w}}]){_GROUP}"
)


def readable(printed: str) -> str:
    r"""`\frac{rK}{4}` as rK/4, and `2 \cdot 10^{12}` as 2 · 10¹². Plain words stay as they are."""
    text = re.sub(r"\\[A-Za-z]+", lambda word: _SIGNS.get(word[0], word[0]), printed)
    changes = 1
    while changes:
        text, changes = _INNERMOST.subn(_flattened, text)
    text = re.sub(r"\^(-?\d+)(?!\.\d)", lambda power: power[1].translate(_RAISED), text)
    text = re.sub(r"\\([{}])|\$|\*\*", r"\1", text)
    return re.sub(r"(?<=[(\[]) | (?=[)\]])", "", " ".join(text.split()))


def _flattened(match: re.Match[str]) -> str:
    above, below, radicand, mark, script, group = match.groups()
    if above is not None:
        return f"{_grouped(above, r'[^-+ /]+')}/{_grouped(below, r'[A-Za-z]|d[a-zA-Z]|[0-9.]+')}"
    if radicand is not None:
        return f"√({radicand})"
    if mark:
        return mark + _grouped(script, r"-?[0-9]+" if mark == "^" else r"[A-Za-z0-9]+")
    return group


def _grouped(text: str, simple: str) -> str:
    return text if re.fullmatch(simple, text) else f"({text})"
