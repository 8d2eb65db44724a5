"""`mpclassical audit`."""

from __future__ import annotations

import argparse
import os
import sys
from contextlib import redirect_stdout
from typing import Any

from mpclassical.cli import options


def register(subparsers: Any) -> None:
    summary = "call a Python implementation, and search for its worst points"
    parser = subparsers.add_parser("audit", help=summary, description=summary)
    options.add_function(parser)
    parser.add_argument("function", help="module:function, such as scipy.special:eval_jacobi")
    options.add_grid(parser)
    parser.add_argument(
        "--samples",
        type=int,
        default=300,
        metavar="N",
        help="points for each degree and set of parameters (default: 300)",
    )
    options.add_judging(parser)
    options.add_workers(parser)


def run(arguments: argparse.Namespace) -> int:
    from mpclassical.oracle import audit

    if os.getcwd() not in sys.path:  # `python -m` finds a module here, and so should the installed command
        sys.path.append(os.getcwd())
    keywords = options.keywords(arguments, *options.GRID, "samples", "seed", "tolerance")

    def search() -> Any:
        with redirect_stdout(sys.stderr):  # what the function prints is no part of the report
            return audit(arguments.family, arguments.function, **keywords)

    return options.deliver(search, arguments)
