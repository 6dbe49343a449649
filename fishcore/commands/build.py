"""`fishcore build`."""

from argparse import Namespace

from fishcore.commands import site
from fishcore.errors import InputError
from fishcore.publish import renderers
from fishcore.publish.build import build


def run(args: Namespace) -> int:
    if args.jobs is not None and args.jobs < 1:
        raise InputError("--jobs must be at least 1")
    build(site.load(site.current_root()), renderers.choose(args.renderer), args.out, args.jobs)
    return 0
