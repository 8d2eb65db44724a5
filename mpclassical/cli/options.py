"""Options that several commands share."""

from __future__ import annotations

import argparse
import sys
from typing import Any


def add_inputs(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--inputs",
        choices=("decimal", "double"),
        default=default,
        help="whether 0.3 means 3/10 or the nearest double (default: %(default)s)",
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


def add_function(parser: argparse.ArgumentParser) -> None:
    """The family, and the options that say which function of it is meant."""
    parser.add_argument(
        "family",
        help="jacobi, laguerre, gegenbauer, hermite, hermite_e, legendre, chebyshev_t, chebyshev_u "
        "or besselj",
    )
    parser.add_argument("--norm", choices=("standard", "orthonormal", "weighted"), default="standard")
    parser.add_argument("--derivative", type=int, default=0, metavar="K", help="order of the derivative in x")
