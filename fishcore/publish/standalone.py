"""One document as a report of its own, outside any project."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from fishcore.publish import output
from fishcore.publish.cache import Cache
from fishcore.publish.layout import REPORT
from fishcore.publish.project import Document, Entry, Project, read_config, template_root
from fishcore.publish.renderers import Builtin
from fishcore.publish.steps import Steps


def render(template: Path, values: Mapping[str, str], out: Path) -> None:
    """Run `template` here with `values` put in; write index.html and report.pdf to `out`."""
    output.refuse_obstacles(out, ["index.html", REPORT], output.owned(out))  # Before the work.
    root = template_root()
    config = read_config(root)
    config["website"] = {"title": "fishcore"}
    document = Document.from_template("index", template, values, "the report")
    project = Project(root, config, (document,), (Entry(document.name),))
    with tempfile.TemporaryDirectory(prefix="fishcore-") as scratch:
        cache = Cache(Path.cwd(), Path(scratch))
        steps = Steps(project, Builtin(), cache, Path.cwd(), quiet=True)
        page = steps.page(document)
        files = output.files_below(steps.website([page], alone=True))
        output.install(files | {REPORT: steps.pdf(page)}, out)
