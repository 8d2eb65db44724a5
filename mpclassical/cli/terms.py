"""`mpclassical terms`."""

from __future__ import annotations

import argparse
import json
from typing import Any

from mpclassical.cli import options


def register(subparsers: Any) -> None:
    summary = "prove how many terms an expansion needs, at one point or over a region"
    parser = subparsers.add_parser("terms", help=summary, description=summary)
    parser.add_argument("expansion", help="a name in mpclassical.expansions, such as jacobi_elementary")
    parser.add_argument(
        "numbers",
        nargs="+",
        metavar="NUMBER",
        help="its arguments, such as n alpha beta x; one or two may be ranges START:STOP[:COUNT], for a map; "
        "with --prove they are LOW:HIGH, and the degree's may end at inf",
    )
    parser.add_argument("--tolerance", default="1e-16", metavar="T", help="in units of E (default: 1e-16)")
    parser.add_argument("--list", type=int, metavar="K", help="at one point, list the errors of 1 to K terms")
    parser.add_argument("--prove", action="store_true", help="prove a count for every point of the ranges")
    parser.add_argument(
        "--scaled", action="store_true", help="with --prove, Laguerre's last argument is x/(4 kappa)"
    )
    parser.add_argument("--terms", type=int, metavar="K", help="with --prove, bound the error of K terms")
    parser.add_argument(
        "--budget",
        type=int,
        metavar="STEPS",
        help="with --prove, the work for one count, in steps of about 1 ms (default: 40000)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--plot", metavar="FILE", help="save a picture")
    options.add_inputs(parser, "decimal")


def run(arguments: argparse.Namespace) -> int:
    from mpclassical import limits
    from mpclassical.arguments.options import read_count
    from mpclassical.expansions.reading import read_tolerance
    from mpclassical.output.plotting import picture_format, save_figure
    from mpclassical.study import term_plots
    from mpclassical.study.term_map import TermMap
    from mpclassical.study.terms import TermTable, named_expansion

    expansion, tolerance = named_expansion(arguments.expansion), read_tolerance(arguments.tolerance)
    names, texts = expansion.arguments, arguments.numbers
    if len(texts) != len(names):
        raise ValueError(f"{expansion.name} takes the arguments {' '.join(names)}, got {len(texts)} numbers")
    for option in ("list", "plot") if arguments.prove else ("scaled", "terms", "budget"):
        if getattr(arguments, option) is not None and getattr(arguments, option) is not False:
            raise ValueError(f"--{option} {'does not go with' if arguments.prove else 'needs'} --prove")
    if arguments.prove:
        return _prove(expansion, tolerance, arguments)
    point = [_read(text, name, arguments.inputs) for name, text in zip(names, texts)]
    if arguments.plot:
        picture_format(arguments.plot)

    study: Any
    if not any(":" in text for text in texts):
        listed = None if arguments.list is None else read_count(arguments.list, "--list", 1, limits.TERMS)
        study = TermTable.of(expansion, point, tolerance, listed)
    elif arguments.list is None:
        study = TermMap.of(expansion, point, tolerance)
    else:
        raise ValueError("--list needs one point, got a range")

    _print(study, arguments)
    if arguments.plot:
        plot = term_plots.plot_map if isinstance(study, TermMap) else term_plots.plot_table
        save_figure(plot(study), arguments.plot)
    return 0


def _prove(expansion: Any, tolerance: Any, arguments: argparse.Namespace) -> int:
    from mpclassical import limits
    from mpclassical.arguments.options import read_count
    from mpclassical.study.region_proof import RegionProof

    values = []
    for name, text in zip(expansion.arguments, arguments.numbers):
        ends = text.split(":")
        if len(ends) > 2 or not all(ends):
            raise ValueError(f"with --prove, {name} must be a number or LOW:HIGH, got {text!r}")
        numbers = [end if end == "inf" else _read(end, name, arguments.inputs) for end in ends]
        values.append(numbers if ends[1:] else numbers[0])
    terms = None if arguments.terms is None else read_count(arguments.terms, "--terms", 1, limits.TERMS)
    budget = (
        {} if arguments.budget is None else {"budget": read_count(arguments.budget, "--budget", 1, 10**9)}
    )
    proof = RegionProof.of(expansion._region(values, arguments.scaled, **budget), tolerance, terms)
    _print(proof, arguments)
    return 0 if proof.proven else 1


def _print(study: Any, arguments: argparse.Namespace) -> None:
    from mpclassical.oracle.truth.subject import INPUTS

    if arguments.json:
        print(json.dumps({**study.to_dict(), "inputs": arguments.inputs}))
    else:
        print(f"{study}\nInputs were read as {INPUTS[arguments.inputs]}.")


def _read(text: str, name: str, inputs: str) -> Any:
    """An exact number, a double, or an Axis of those."""
    from flint import fmpq

    from mpclassical.arguments.exact import nearest_double, shown
    from mpclassical.arguments.options import read_degree, read_finite
    from mpclassical.study.sampling import read_range

    in_doubles = inputs == "double" and name != "n"
    if ":" in text:
        axis = read_range(text, name)
        return axis._replace(values=[*map(nearest_double, axis.values)]) if in_doubles else axis
    if name == "n":
        return read_degree(text)
    if not isinstance(number := read_finite(text, name), fmpq):
        raise ValueError(f"{name} must be real, got {shown(text)}")
    return options.read_input(text, name, inputs) if in_doubles else number
