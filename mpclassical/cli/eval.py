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
    parser.add_argument("--angle", action="store_true", help="the last argument is t, for x = cos t")
    parser.add_argument("--backend", choices=(*_DOUBLE_BACKENDS, "mpmath", "arb"))
    options.add_inputs(parser, "decimal")


def run(arguments: argparse.Namespace) -> int:
    import mpclassical as mc
    from mpclassical.certify.references import exact_reference
    from mpclassical.families.table import POLYNOMIALS, named
    from mpclassical.oracle.truth.printing import enclosure_text, value_text
    from mpclassical.oracle.truth.subject import INPUTS, Subject, checked_dps

    in_doubles = arguments.backend in _DOUBLE_BACKENDS
    if arguments.enclose and arguments.backend not in (None, "arb"):
        raise ValueError(f"--enclose needs the backend arb, got {arguments.backend}")
    inputs = "double" if in_doubles else arguments.inputs
    subject = Subject(arguments.family, arguments.norm, arguments.derivative, inputs)
    cells = subject.named(arguments.numbers)
    numbers = [
        text if name in subject.discrete else options.read_input(text, name, inputs)
        for name, text in cells.items()
    ]
    keywords = {
        "dps": arguments.dps,
        "backend": arguments.backend or ("arb" if arguments.enclose else "mpmath"),
    }
    if subject.family in POLYNOMIALS:
        keywords |= {"norm": subject.norm, "derivative": subject.derivative}
    if arguments.angle:
        row, keywords["angle"] = named(subject.family).at_angle(), True

    if in_doubles:
        print(str(getattr(mc, subject.family)(*numbers, **keywords)).strip("()"))
    else:
        digits = keywords["dps"] = checked_dps(_DEFAULT_DIGITS if arguments.dps is None else arguments.dps)
        point = subject.point(cells)
        if arguments.angle:
            *leading, point.x = (kind.exact(number) for kind, number in zip(row.arguments, numbers))
            point.reference = exact_reference(row, leading, subject.norm, subject.derivative)
        print((enclosure_text if arguments.enclose else value_text)(point, digits))
    if arguments.explain:
        print(mc.explain(subject.family, *numbers, **keywords))
    sys.stdout.flush()  # the value comes first on a terminal too
    print(f"inputs read as {INPUTS[inputs]}", file=sys.stderr)
    return 0
