"""`python -m fishcore`."""

import sys

from fishcore.cli import main

if __name__ == "__main__":
    sys.exit(main())
