"""`fishcore new study KEY`: a small, working study, for the user to make their own."""

import keyword
import re
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from fishcore import catalogue
from fishcore.cli import site
from fishcore.errors import InputError
from fishcore.formatting import capitalised, quoted
from fishcore.publish import output
from fishcore.publish.project import template_root

_SAMPLE = Path(__file__).parent / "templates/study"
_AUDIT_PAGE = "analyses/audit.qmd"
_RESERVED = ("audit", "fishery", "index", "report", "rules")
_LONGEST_KEY = 40


def add_options(parser: ArgumentParser) -> None:
    parser.description = "Add a study: a page, a Python module, its parameters and a ledger."
    parser.add_argument("what", choices=["study"], help="the kind of thing to add")
    parser.add_argument("key", metavar="KEY", help="its short name, such as cod or north-sea")


def run(args: Namespace) -> int:
    root, key = site.current_root(), _checked(args.key)
    module = catalogue.module_name(key)
    samples = {
        f"analyses/{key}.qmd": "page.qmd",
        f"{catalogue.OWN}/{module}.py": "module.py.txt",
        f"data/parameters/{key}.toml": "parameters.toml",
        f"data/published/{key}.toml": "parameters.toml",
        f"data/claims/{key}.toml": "claims.toml",
    }
    words = {"KEY": key, "MODULE": module, "TITLE": capitalised(re.sub("[-_]", " ", key))}
    files = {
        name: re.sub(r"<<(\w+)>>", lambda it: words[it[1]], (_SAMPLE / sample).read_text("utf-8"))
        for name, sample in samples.items()
    }
    if not (catalogue.keys(root) or (root / _AUDIT_PAGE).exists()):  # The project's first study.
        files[_AUDIT_PAGE] = (template_root() / _AUDIT_PAGE).read_text("utf-8")
    output.refuse_obstacles(root, list(files), ours=set())
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8", newline="\n")
    lines = ["Added a study, which works as it stands:", *(f"  {name}" for name in files)]
    lines.append(f"Next: `fishcore build`, or `fishcore audit --sources PAPER --draft {key}`.")
    print(*lines, sep="\n", file=sys.stderr)
    return 0


def _checked(key: str) -> str:
    if not catalogue.KEY.fullmatch(key) or len(key) > _LONGEST_KEY:
        raise InputError(
            f"a study's key is up to {_LONGEST_KEY} small letters and digits, starts with a "
            f"letter, and may have hyphens, as in north-sea (found {quoted(key)})"
        )
    if key in (*catalogue.installed(), *_RESERVED) or keyword.iskeyword(key):
        raise InputError(f"the key {quoted(key)} is taken; choose another, such as my-{key}")
    return key
