"""`mpclassical gauss`."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from mpclassical.cli import options
from mpclassical.quadrature.table import ALL_ENDS, RULES

_FORMATS = ("csv", "json", "c", "npy")
_DEFAULT_DIGITS = 20
_ROUNDING_DIGITS = 10  # beyond those printed, so that nearly every number is correctly rounded


def register(subparsers: Any) -> None:
    summary = "write the nodes and weights of a Gauss rule"
    parser = subparsers.add_parser("gauss", help=summary, description=summary)
    parser.add_argument("family", choices=tuple(RULES))
    parser.add_argument("n", help="the number of nodes")
    parser.add_argument(
        "parameters",
        nargs="*",
        metavar="PARAMETER",
        help="alpha beta for jacobi, alpha for gegenbauer, alpha (or 0) for laguerre",
    )
    parser.add_argument("--dps", type=int, metavar="D", help="digits (default: doubles)")
    parser.add_argument("--enclose", action="store_true", help="add a proven radius to each number")
    parser.add_argument("--backend", choices=("float64", "jit", "mpmath", "arb"))
    parser.add_argument(
        "--index", metavar="I", help="only these nodes, from 0: 5, or 0,-1, or START:STOP:STEP"
    )
    parser.add_argument("--weights", choices=("standard", "scaled", "probability"), default="standard")
    parser.add_argument("--ends", choices=ALL_ENDS, help="fix nodes there (Radau, Lobatto)")
    parser.add_argument("--interval", metavar="A:B", help="move a rule on [-1, 1] there")
    options.add_inputs(parser, "decimal")
    parser.add_argument("--output", "-o", default="-", metavar="FILE", help="default: standard output")
    parser.add_argument("--format", choices=_FORMATS, help="default: by FILE's name, else csv")
    parser.add_argument("--name", help="the prefix of a C header's symbols")


def run(arguments: argparse.Namespace) -> int:
    from mpclassical.arguments.options import DOUBLE_BACKENDS, bits_for
    from mpclassical.oracle.truth.subject import INPUTS
    from mpclassical.output.c_headers import read_prefix
    from mpclassical.output.files import replacing
    from mpclassical.output.progress import progress
    from mpclassical.quadrature import formats
    from mpclassical.quadrature.assembly import assemble
    from mpclassical.quadrature.request import Request, overflows

    backend, digits = _backend(arguments), arguments.dps
    in_doubles = backend in DOUBLE_BACKENDS
    if digits is None and not in_doubles:
        digits = _DEFAULT_DIGITS
    inputs, kind = "double" if in_doubles else arguments.inputs, _format(arguments, in_doubles)
    prefix = read_prefix(arguments.name, f"mpclassical_gauss_{arguments.family}")
    texts = _parameters(arguments.family, arguments.parameters)
    parameters = {name: options.read_input(text, name, inputs) for name, text in texts.items()}
    bounds = _interval(arguments.interval)
    interval = bounds and [options.read_input(text, "an end of --interval", inputs) for text in bounds]
    choices = (_index(arguments.index), arguments.weights, arguments.ends, interval)
    request = Request.read(arguments.family, arguments.n, parameters, digits, backend, *choices)
    description = {"family": arguments.family, "n": request.rule.n, **texts, "inputs": inputs, "dps": digits}
    description |= {"weights": arguments.weights, "ends": arguments.ends, "interval": bounds}

    with replacing(
        arguments.output, binary=kind == "npy"
    ) as stream:  # first, so that a bad path fails at once
        with progress(total=len(request.chosen), unit="nodes") as bar:
            kept = max(digits or 0, _DEFAULT_DIGITS if kind == "c" else 0)  # a header has the doubles too
            bits = request.bits if in_doubles else bits_for(kept + _ROUNDING_DIGITS, 0)
            nodes, weights = assemble(request.rule, request.chosen, backend, bits, bar.update)
        indices = None if arguments.index is None else request.chosen
        table = formats.Table(description, nodes, weights, indices, digits, backend == "arb", prefix)
        with progress(total=len(nodes)) as bar:
            formats.WRITERS[kind](stream, table, bar.update)
    sys.stdout.flush()
    if in_doubles and overflows(weights):
        print("warning: some weights overflow a double; use --weights probability or --dps", file=sys.stderr)
    if texts or bounds:
        print(f"inputs read as {INPUTS[inputs]}", file=sys.stderr)
    return 0


def _backend(arguments: argparse.Namespace) -> str:
    if arguments.enclose and arguments.backend not in (None, "arb"):
        raise ValueError(f"--enclose needs the backend arb, got {arguments.backend}")
    if arguments.enclose:
        return "arb"
    return arguments.backend or ("float64" if arguments.dps is None else "mpmath")


def _format(arguments: argparse.Namespace, in_doubles: bool) -> str:
    from mpclassical.output.files import format_for

    kind = arguments.format or format_for(arguments.output, _FORMATS)
    if arguments.name is not None and kind != "c":
        raise ValueError("--name is the prefix of a C header's symbols; write one with -o FILE.h")
    if kind == "npy" and not in_doubles:
        raise ValueError("a .npy file holds doubles only; write CSV or JSON for --dps or --enclose")
    if kind == "npy" and arguments.output == "-" and sys.stdout.isatty():
        raise ValueError("a .npy file is binary; name it with -o")
    return kind


def _parameters(family: str, texts: list[str]) -> dict[str, str]:
    names, defaults = RULES[family].parameters, RULES[family].defaults
    texts = texts + [str(defaults[name]) for name in names[len(texts) :] if name in defaults]
    if len(texts) != len(names):
        raise ValueError(
            f"{family} takes the numbers {' '.join(('n', *names))}, got {1 + len(texts)} of them"
        )
    return dict(zip(names, texts))


def _interval(text: str | None) -> list[str] | None:
    if text is not None and text.count(":") != 1:
        raise ValueError(f"--interval must be two numbers A:B, got {text[:60]!r}")
    return None if text is None else text.split(":")


def _index(text: str | None) -> slice | list[int] | None:
    if text is None:
        return None
    try:
        if text.count(":") in (1, 2):
            return slice(*(int(part) if part else None for part in text.split(":")))
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise ValueError(
            f"--index must be whole numbers parted by commas, or START:STOP:STEP, got {text[:60]!r}"
        ) from None
