"""`mpclassical table`."""

from __future__ import annotations

import argparse
import io
import sys
from typing import Any

from mpclassical.cli import options


def register(subparsers: Any) -> None:
    summary = "write proven reference values for a grid, a file of points, or hard points"
    parser = subparsers.add_parser("table", help=summary, description=summary)
    options.add_function(parser)
    parser.add_argument("points", nargs="?", help="a file of points, or - for standard input")
    options.add_grid(parser)
    parser.add_argument(
        "--hard",
        type=int,
        metavar="N",
        help="N points next to zeros, end points and turning points, for each degree and set of parameters",
    )
    parser.add_argument("--dps", type=int, metavar="D", help="digits of each value (default: 20)")
    options.add_inputs(parser, None)
    options.add_dtype(parser)
    parser.add_argument("--output", "-o", default="-", metavar="FILE", help="default: standard output")
    parser.add_argument("--format", choices=("csv", "json", "c"), help="default: by FILE's name, else csv")
    parser.add_argument("--name", help="the prefix of a C header's symbols")
    parser.add_argument("--encoding", help="of the file of points, where it is not recognised")
    options.add_workers(parser)


def run(arguments: argparse.Namespace) -> int:
    from mpclassical.oracle import table

    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # the same file as -o writes, in any locale
    names = (*options.GRID, "hard", "seed", "inputs", "dtype", "name", "output", "format", "encoding")
    written = table(arguments.family, arguments.points, **options.keywords(arguments, *names))
    print(written, file=sys.stderr)
    return 1 if written.failed else 0
