"""`mpclassical eval`."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from mpclassical.cli import options

_DEFAULT_DIGITS = 20
_DOUBLE_BACKENDS = ("float64", "jit")


def register(subparsers: Any) -> None:
    summary = "print one value, correctly rounded or as a proven enclosure"
    parser = subparsers.add_parser("eval", help=summary, description=summary)
    options.add_function(parser)
    parser.add_argument(
        "numbers", nargs="+", metavar="NUMBER", help="the arguments: for jacobi, n alpha beta x"
    )
    parser.add_argument("--dps", type=int, metavar="D", help=f"digits (default: {_DEFAULT_DIGITS})")
    parser.add_argument("--enclose", action="store_true", help="print [mid +/- rad], which holds the value")
    parser.add_argument("--explain", action="store_true", help="say which method serves this point")
    parser.add_argument("--backend", choices=(*_DOUBLE_BACKENDS, "mpmath", "arb"))
    options.add_inputs(parser, "decimal")


def run(arguments: argparse.Namespace) -> int:
    import mpclassical as mc
    from mpclassical.families.table import POLYNOMIALS
    from mpclassical.oracle.truth.printing import enclosure_text, value_text
    from mpclassical.oracle.truth.subject import INPUTS, Subject, checked_dps

    in_doubles = arguments.backend in _DOUBLE_BACKENDS
    if arguments.enclose and arguments.backend not in (None, "arb"):
        raise ValueError(f"--enclose needs the backend arb, got {arguments.backend}")
    inputs = "double" if in_doubles else arguments.inputs
    subject = Subject(arguments.family, arguments.norm, arguments.derivative, inputs)
    cells = subject.named(arguments.numbers)
    numbers = [
        text if name == "n" else options.read_input(text, name, inputs) for name, text in cells.items()
    ]
    keywords = {
        "dps": arguments.dps,
        "backend": arguments.backend or ("arb" if arguments.enclose else "mpmath"),
    }
    if subject.family in POLYNOMIALS:
        keywords |= {"norm": subject.norm, "derivative": subject.derivative}

    if in_doubles:
        print(str(getattr(mc, subject.family)(*numbers, **keywords)).strip("()"))
    else:
        digits = keywords["dps"] = checked_dps(_DEFAULT_DIGITS if arguments.dps is None else arguments.dps)
        print((enclosure_text if arguments.enclose else value_text)(subject.point(cells), digits))
    if arguments.explain:
        print(mc.explain(subject.family, *numbers, **keywords))
    sys.stdout.flush()  # the value comes first on a terminal too
    print(f"inputs read as {INPUTS[inputs]}", file=sys.stderr)
    return 0
