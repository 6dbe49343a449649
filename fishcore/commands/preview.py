"""`fishcore preview`."""

import subprocess
import sys
from argparse import Namespace

from fishcore.commands import site
from fishcore.publish.preview import serve


def run(args: Namespace) -> int:
    root = site.current_root()

    def rebuild() -> bool:
        """In a new process, so that an edit to fishcore's own code counts too."""
        command = [sys.executable, "-m", "fishcore", "build", f"--renderer={args.renderer}"]
        return subprocess.run(command, cwd=root).returncode == 0

    serve(root / "_site", args.port, root, rebuild)
