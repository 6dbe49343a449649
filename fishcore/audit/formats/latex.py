"""Prepare LaTeX for pandoc, which opens no other file, and drops what unknown macros enclose."""

import re
from pathlib import Path

from fishcore.audit.formats import plain

_DEEPEST_INCLUSION = 5
_INCLUSION = re.compile(r"(?m)(?<!\\)%.*$|\\(?:input|include)\s*\{([^{}]+)\}")

_GROUP = r"\{[^{}]*\}"
for _ in range(4):  # Braces within braces, as deep as a table's columns need.
    _GROUP = rf"\{{(?:[^{{}}]|{_GROUP})*+\}}"
_OPTION = r"(?:\[[^\]]*\])?"

_DRESS = re.compile(
    rf"\\resizebox\*?{_GROUP}{_GROUP}|\\(?:scalebox|rotatebox|cellcolor|rowcolor){_OPTION}{_GROUP}"
    rf"|\\(?:addlinespace|makecell|thead){_OPTION}|\\cmidrule{_OPTION}(?:\([^)]*\))?{_GROUP}"
    rf"|\\specialrule(?:{_GROUP}){{3}}|\\fontsize(?:{_GROUP}){{2}}\s*\\selectfont"
    r"|\\(?:begingroup|endgroup|arraybackslash)\b|\\(?:begin|end)\{landscape\}"
)
"""What only changes how a table looks."""
_TABULAR = re.compile(
    rf"(?s)\\begin\{{(?P<name>(?P<wide>tabular[*xy]|xltabular)|tabular|longtable)\}}{_OPTION}"
    rf"(?(wide){_GROUP}{_OPTION})\s*{_GROUP}(?P<body>(?:(?!\\begin\{{(?P=name)\}}).)*?)\\end\{{(?P=name)\}}"
)
_REPEATED = re.compile(r"(?s)\\endfirsthead.*?(?=\\endhead)|(?<=\\endhead).*\\end(?:last)?foot")


def with_inclusions(text: str, folder: Path, missing: list[str], depth: int = 0) -> str:
    """With the files that it inputs put in place, if they are in or below its folder."""

    def included(found: re.Match[str]) -> str:
        for name in (f"{found[1]}.tex", found[1]) if found[1] else ():
            file = (folder / name).resolve()
            is_ours = file.is_relative_to(folder.resolve()) and file.is_file()
            if is_ours and depth < _DEEPEST_INCLUSION:
                return with_inclusions(plain.decoded(file.read_bytes()), folder, missing, depth + 1)
        missing.extend(filter(None, [found[1]]))
        return found[0]

    return _INCLUSION.sub(included, text)


def with_plain_tables(text: str) -> str:
    """With each table of the document unscaled, unturned, in plain columns and headed once."""
    preamble, begin, body = text.rpartition(r"\begin{document}")
    body = re.sub(
        r"(?<=\\begin\{|..\\end\{)(?:sideways)?table\*?(?=\})", "table", _DRESS.sub("", body)
    )
    return preamble + begin + _TABULAR.sub(_plain_tabular, body)


def _plain_tabular(found: re.Match[str]) -> str:
    body = _REPEATED.sub("", found["body"]).replace("\\\\*", "\\\\")
    body = re.sub(
        r"(\\[a-z]+)\s+(?=[-\d.])", r"\1 {}", body
    )  # Or the number is taken for its size.
    rows = re.sub(r"\\multicolumn\{(\d\d?)\}", lambda it: "&" * (int(it[1]) - 1), body)
    width = 1 + max(
        len(re.findall(r"(?<!\\)&", row)) for row in re.split(r"\\\\|\\tabularnewline", rows)
    )
    name = "longtable" if r"\caption" in body or r"\endhead" in body else "tabular"
    return rf"\begin{{{name}}}{{{'l' * width}}}{body}\end{{{name}}}"
