"""Options that several commands share."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from typing import Any

from mpclassical.families.table import ARGUMENT_NAMES, FUNCTIONS
from mpclassical.quadrature.table import RULES

GRID = ARGUMENT_NAMES
RULE = ("weights", "ends", "interval")


def add_inputs(parser: argparse.ArgumentParser, default: str | None) -> None:
    parser.add_argument(
        "--inputs",
        choices=("decimal", "double"),
        default=default,
        help="whether 0.3 means 3/10 or the nearest double "
        f"(default: {default or 'double, unless the file says otherwise'})",
    )


def read_input(text: str, name: str, inputs: str) -> Any:
    """A parameter or x as `--inputs` means it, fit to pass to any public function. Not for the degree."""
    from mpclassical.arguments.exact import is_finite, nearest_double, read_number, shown
    from mpclassical.arguments.gaussian import Gaussian

    number = read_number(text, name)
    if inputs == "decimal":
        return text
    parts = (number.real, number.imag) if isinstance(number, Gaussian) else (number,)
    doubles = [nearest_double(part) for part in parts]
    if is_finite(number) and max(map(abs, doubles)) > sys.float_info.max:
        raise ValueError(f"{name} is too large for a double, got {shown(text)}; use --inputs decimal")
    return complex(*doubles) if isinstance(number, Gaussian) else doubles[0]


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", "-j", type=int, metavar="J", help="work in J local processes")
    parser.set_defaults(no_number="-j")  # which is otherwise the imaginary unit, negated
    parser.add_argument("--scheduler", metavar="ADDRESS", help="work on the Dask cluster at this address")


def add_grid(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("grid", "Each takes numbers and START:STOP:COUNT, parted by commas.")
    for name in GRID:
        group.add_argument(f"--{name}", metavar="VALUES")
    parser.add_argument("--seed", type=int, default=0, help="chooses the hard points (default: 0)")


def add_rule(parser: argparse.ArgumentParser, *arguments: str) -> None:
    group = parser.add_argument_group("Gauss rules", "Which rule is meant, as for `gauss`.")
    for name in arguments:
        group.add_argument(f"--{name}")
    group.add_argument("--weights", choices=("standard", "scaled", "probability"))
    group.add_argument("--ends", choices=("left", "right", "both"))
    group.add_argument("--interval", metavar="A:B")


def add_dtype(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dtype",
        metavar="TYPE",
        help="what the code under test works in: float16, float32, float64 (the default), extended or quad",
    )


def add_judging(parser: argparse.ArgumentParser) -> None:
    add_dtype(parser)
    parser.add_argument("--tolerance", default=16, metavar="T", help="in eps*E (default: 16)")
    parser.add_argument("--ulps", metavar="N", help="allow N ulps instead; 0.5 asks for correct rounding")
    parser.add_argument("--dps", type=int, metavar="D", help="judge multiprecision values, in 10^-D*E")
    parser.add_argument("--json", action="store_true", help="print the report as one JSON object")
    parser.add_argument("--plot", metavar="FILE", help="save a picture of the errors")


def keywords(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The named options and those that every command of the oracle has, as its function takes them."""
    return {
        name: getattr(arguments, name) for name in (*names, "dps", "norm", "derivative", "jobs", "scheduler")
    }


def deliver(make_report: Callable[[], Any], arguments: argparse.Namespace) -> int:
    """Print a report as the options of `add_judging` ask, and give the exit status."""
    from mpclassical.output.plotting import picture_format

    if arguments.plot:
        picture_format(arguments.plot)
    report = make_report()
    print(report.to_json() if arguments.json else report)
    if arguments.plot:
        report.plot(arguments.plot)
    return 0 if report.passed else 1


def add_function(parser: argparse.ArgumentParser, rules: bool = False) -> None:
    """The family, and the options that say which function of it is meant."""
    parser.add_argument("family", help=", ".join([*FUNCTIONS, *(f"gauss_{name}" for name in RULES if rules)]))
    parser.add_argument("--norm", choices=("standard", "orthonormal", "weighted"), default="standard")
    parser.add_argument("--derivative", type=int, default=0, metavar="K", help="order of the derivative in x")
