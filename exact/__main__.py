"""`python -m exact` is the same as `exact-converse`."""

import sys

from exact.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
