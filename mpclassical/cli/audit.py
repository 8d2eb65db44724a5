"""`mpclassical audit`."""

from __future__ import annotations

import argparse
import os
import sys
from typing import Any

from mpclassical.cli import options


def register(subparsers: Any) -> None:
    summary = "call a Python function or a shared library's symbol, and search for its worst points"
    parser = subparsers.add_parser("audit", help=summary, description=summary)
    options.add_function(parser, rules=True)
    parser.add_argument(
        "function", help="module:function, such as scipy.special:eval_jacobi, or LIBRARY:SYMBOL"
    )
    parser.add_argument("--signature", metavar="C", help="the symbol's, such as 'double(int n, double x)'")
    options.add_grid(parser)
    parser.add_argument("--within", metavar="LO:HI", help="keep the search in this range")
    parser.add_argument(
        "--samples",
        type=int,
        default=300,
        metavar="N",
        help="points for each degree and set of parameters (default: 300)",
    )
    parser.add_argument(
        "--timeout", default=5, metavar="SECONDS", help="a call that takes longer is a finding (default: 5)"
    )
    options.add_rule(parser)
    options.add_judging(parser)
    options.add_workers(parser)


def run(arguments: argparse.Namespace) -> int:
    from mpclassical.oracle import audit

    if os.getcwd() not in sys.path:  # `python -m` finds a module here, and so should the installed command
        sys.path.append(os.getcwd())
    search = ("signature", "within", "samples", "seed", "timeout")
    keywords = options.keywords(
        arguments, *options.GRID, *options.RULE, *search, "tolerance", "ulps", "dtype"
    )
    return options.deliver(lambda: audit(arguments.family, arguments.function, **keywords), arguments)
