"""One module per subcommand, each with `run(args) -> int`, and light modules for their options."""

import argparse
from typing import TypeAlias

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
