"""`python -m tests.proven_tables` proves and prints the tables of docs/verifying.md and docs/paper.md."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

import mpclassical as mc

PARAMETERS = ("-1/2", 5)
COLUMNS = [(degree, tolerance) for degree in (100, 1000) for tolerance in ("1e-7", "1e-15")]
ROUTINES = [  # Laguerre's range is that of x/4κ
    ("jacobi_elementary", ("-0.8", "0.8")),
    ("jacobi_bessel", ("0.8", "1")),
    ("laguerre_bessel", ("0", "0.2")),
    ("laguerre_airy", ("0.2", "2")),
]

SMALL, LARGER = ("1/3", "1/5"), ("4.2", "3.8")
CLAIMS = [  # the figure, its threshold, the expansion, its terms, and a region
    (2, 1e-10, "laguerre_large_alpha", 3, (340, "198.5", ("0.02", "0.5"))),
    (2, 1e-10, "laguerre_large_alpha", 3, (340, "20.6", ("0.001", "0.5"))),
    (3, 1e-12, "jacobi_elementary", 4, ((100, math.inf), *SMALL, ("-0.9", "0.9"))),
    (3, 1e-12, "jacobi_elementary", 4, ((160, math.inf), *LARGER, ("-0.9", "0.9"))),
    (3, 1e-12, "jacobi_elementary", 4, (10, *SMALL, ("-0.1", "0.1"))),
    (4, 1e-12, "jacobi_bessel", 3, ((55, math.inf), *SMALL, ("0", "1"))),
    (4, 1e-12, "jacobi_bessel", 3, ((360, math.inf), *LARGER, ("0", "1"))),
    (4, 1e-12, "jacobi_bessel", 3, (10, *LARGER, ("0.99", "1"))),
    (5, 1e-8, "jacobi_large_beta", 5, (110, "1/3", "250", ("0.999", "1"))),
    (5, 1e-8, "jacobi_large_beta", 5, (110, "1/3", "250", ("0.994", "1"))),
    (6, 1e-8, "jacobi_large_parameters", 4, (200, "10", "20", ("-0.9", "0.9"))),
    (6, 1e-8, "jacobi_large_parameters", 4, (10, "10", "20", ("-0.1", "0.1"))),
]


def row(*cells):
    return f"| {' | '.join(map(str, cells))} |"


def text(value):
    if not isinstance(value, tuple):
        return str(value)
    return f"≥{value[0]}" if value[1] == math.inf else "[{}, {}]".format(*value).replace("-", "−")


def routine_row(name, x):
    expansion, scaled = getattr(mc.expansions, name), name.startswith("laguerre")
    parameters = [PARAMETERS] * (len(expansion.arguments) - 2)
    counts = [
        expansion.terms_for((degree, math.inf), *parameters, x, tolerance=Fraction(tolerance), scaled=scaled)
        for degree, tolerance in COLUMNS
    ]
    return row(f"`{name}`", f"{'x/4κ' if scaled else 'x'} in {text(x)}", *counts)


def claim_row(figure, threshold, name, terms, region):
    bound = getattr(mc.expansions, name).error_bound(*region, terms=terms, scaled=name.startswith("laguerre"))
    if bound.upper <= threshold:
        verdict = f"≤{Context(2, ROUND_CEILING).create_decimal(bound.upper):.1e}"
    elif bound.lower > threshold:
        verdict = f"**≥{Context(2, ROUND_FLOOR).create_decimal(bound.lower):.1e}**"
    else:
        verdict = "undecided"
    return row(figure, text(region[0]), ", ".join(region[1:-1]), text(region[-1]), verdict)


def main():
    print(row("expansion", "range", *(f"n ≥ {degree}, {tolerance}" for degree, tolerance in COLUMNS)))
    print("|---" * (2 + len(COLUMNS)) + "|")
    for routine in ROUTINES:
        print(routine_row(*routine), flush=True)
    print("", row("figure", "n", "α, β", "x", "largest error"), "|---" * 5 + "|", sep="\n")
    for claim in CLAIMS:
        print(claim_row(*claim), flush=True)


if __name__ == "__main__":
    main()
