"""Proofs over a region, against a minute."""

import math

import mpclassical as mc
from tests.benchmarks.harness import Row, best_time

MINUTE = 60
CASES = [  # the expansion, the region, the terms, and whether x is scaled
    ("jacobi_elementary", ((200, math.inf), (0, 2), (0, 2), ("-0.9", "0.9")), 4, False),
    ("jacobi_bessel", ((100, math.inf), (0, 2), "1/4", (0, 1)), 3, False),
    ("laguerre_bessel", ((100, math.inf), (0, 2), (0, "0.5")), 3, True),
    ("laguerre_airy", ((100, math.inf), "1/3", ("0.25", "1.5")), 3, True),
    ("jacobi_large_parameters", (125, 90, 75, ("-0.7", "0.7")), 4, False),
    ("laguerre_simple_bessel", (200, "1/3", (0, 5)), 5, False),
    ("jacobi_large_beta", (10, "1/3", 1000, ("0.95", 1)), 4, False),
    ("laguerre_large_alpha", (100, 50, (20, 200)), 5, False),
]


def prove(name, region, terms, scaled):
    expansion, bounds = getattr(mc.expansions, name), []
    seconds = best_time(lambda: bounds.append(expansion.error_bound(*region, terms=terms, scaled=scaled)), 1)
    work = f"`{name}`, {terms} terms, {expansion._region(region, scaled).text()}"
    accuracy = f"{bounds[0].upper:.2e}·E, {bounds[0].upper / bounds[0].lower:.2f} times the worst found"
    return Row(work, seconds, MINUTE, within=1, accuracy=accuracy)


def rows():
    return (prove(*case) for case in CASES)
