"""`fishcore build`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from fishcore.cli import site
from fishcore.cores import jobs_or_cores
from fishcore.publish import renderers
from fishcore.publish.build import build


def add_options(parser: ArgumentParser) -> None:
    site.add_renderer_option(parser)
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="instead of the project's output-dir"
    )
    parser.add_argument("--jobs", type=int, metavar="N", help="pages at once (default: all cores)")
    parser.add_argument("--force", action="store_true", help="run and render every page again")


def run(args: Namespace) -> int:
    jobs = jobs_or_cores(args.jobs)
    project = site.load(site.current_root())
    build(project, renderers.choose(args.renderer), args.out, jobs, args.force)
    return 0
