"""`mpclassical check`."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from mpclassical.cli import options

_RULE_ARGUMENTS = ("n", "alpha", "beta")


def register(subparsers: Any) -> None:
    summary = "judge a file of values or intervals that were computed elsewhere"
    parser = subparsers.add_parser("check", help=summary, description=summary)
    options.add_function(parser, rules=True)
    parser.add_argument("results", nargs="?", help="a file, or - for standard input (the default in a pipe)")
    options.add_judging(parser)
    options.add_inputs(parser, None)
    parser.add_argument("--column", metavar="NAME", help="judge this column as the value")
    parser.add_argument("--encoding", help="of the file, where it is not recognised")
    options.add_rule(parser, *_RULE_ARGUMENTS)
    options.add_workers(parser)


def run(arguments: argparse.Namespace) -> int:
    from mpclassical.oracle import check

    if arguments.results is None and sys.stdin.isatty():
        raise ValueError("check needs a file of results, or - to read standard input")
    results = "-" if arguments.results is None else arguments.results
    keywords = options.keywords(
        arguments,
        *_RULE_ARGUMENTS,
        *options.RULE,
        "tolerance",
        "ulps",
        "dtype",
        "inputs",
        "column",
        "encoding",
    )
    return options.deliver(lambda: check(arguments.family, results, **keywords), arguments)
