"""`python -m mpclassical`."""

import sys

from mpclassical.cli import main

if __name__ == "__main__":
    sys.exit(main())
