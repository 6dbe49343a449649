"""`fishcore init`."""

import shlex
import shutil
import sys
from argparse import Namespace

from fishcore.publish import output
from fishcore.publish.project import template_root

PARTS = ("_quarto.yml", "index.qmd", "analyses", "data", "site")
"""What a project is made of. pyproject.toml puts the same parts in the wheel."""

_IGNORED = "/.fishcore/\n/.quarto/\n/_site/\n"


def run(args: Namespace) -> int:
    template, folder = template_root(), args.directory
    files = [
        path.relative_to(template)
        for part in PARTS
        for path in (template / part, *sorted((template / part).rglob("*")))
        if path.is_file() and "__pycache__" not in path.parts
    ]
    output.refuse_obstacles(folder, map(str, files), ours=set())
    for file in files:
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(template / file, folder / file)
    if not (folder / ".gitignore").exists():
        (folder / ".gitignore").write_text(_IGNORED, encoding="utf-8")
    print(f"Made a project. Next: cd {shlex.quote(str(folder))} && fishcore build", file=sys.stderr)
    return 0
