"""The options of `init`, `build`, `preview` and `publish`."""

from pathlib import Path

from fishcore.commands import Commands


def add_commands(commands: Commands) -> None:
    init = commands.add_parser("init", help="start a new project")
    init.add_argument("directory", type=Path, metavar="DIR", help="where to put it")

    build = commands.add_parser("build", help="build the site, as HTML and PDF")
    preview = commands.add_parser("preview", help="serve the site here, and rebuild on change")
    publish = commands.add_parser("publish", help="audit, build, and push the site to gh-pages")
    for command in (build, preview, publish):
        command.add_argument(
            "--renderer",
            choices=("auto", "quarto", "builtin"),
            default="auto",
            help="auto, the default, uses Quarto if it is installed",
        )
    build.add_argument("--out", type=Path, metavar="DIR", help="instead of _site")
    build.add_argument("--jobs", type=int, metavar="N", help="pages at once (default: all cores)")
    preview.add_argument("--port", type=int, default=8000, help="default: 8000; 0 picks a free one")
    publish.add_argument("--remote", default="origin", help="a git remote's name or address")
