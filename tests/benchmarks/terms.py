"""A map of term counts, against the enclosures and sums at its points."""

import itertools

from flint import fmpq

import mpclassical as mc
from mpclassical import limits
from mpclassical.study.sampling import Axis, read_range
from mpclassical.study.term_map import OUTSIDE, UNREACHED, TermMap
from mpclassical.study.terms import named_expansion
from tests.benchmarks.harness import Row, best_time

TOLERANCE = fmpq(1, 10**16)
DIGITS = 25  # what the map works to: the tolerance, and nine digits of the error
MAPS = [
    "laguerre_airy 10:1000 1/3 1:4000",
    "laguerre_simple_bessel 10:1000 1/3 0:10",
    "laguerre_bessel 100:10000 1/3 1:100",
    "laguerre_large_alpha 100:1000 50 1:300",
    "jacobi_elementary 10:1000 1/3 1/4 -0.99:0.99",
    "jacobi_bessel 10:1000 1/3 1/4 0:1",
    "jacobi_large_beta 10:110 1/3 250 0.994:1",
    "jacobi_large_parameters 10:1000 10 20 -0.9:0.9",
    "bessel_series 0:50 1:50",
    "bessel_debye 10:1000 1:1000",
    "bessel_hankel 0:50 1:100",
    "bessel_airy 10:1000 1:1000",
    "bessel_miller 0:50 1:50",
]


def compare(line):
    """The peer takes an enclosure and a sum at each point. It is told the count: 100 if none is enough."""
    name, *region = line.split()
    expansion = named_expansion(name)
    function = getattr(mc, expansion.function)
    arguments = [read_range(a, k) if ":" in a else fmpq(a) for k, a in zip(expansion.arguments, region)]
    points = list(itertools.product(*(a.values if isinstance(a, Axis) else [a] for a in arguments)))
    counts = []

    def draw_map():
        counts[:] = TermMap.of(expansion, arguments, TOLERANCE).counts.ravel().tolist()

    def enclosures_and_sums():
        for point, count in zip(points, counts):
            if count != OUTSIDE:
                function(*point, dps=DIGITS, backend="arb")
                expansion(*point, terms=min(count, limits.TERMS), dps=DIGITS, backend="arb")

    times = [best_time(work, repeats=2, budget=10) for work in (draw_map, enclosures_and_sums)]
    accuracy = f"proven; no count is enough at {counts.count(UNREACHED)} points"
    return Row(f"map of {len(points)} points, `{line}`", *times, within=2, accuracy=accuracy)


def rows():
    return map(compare, MAPS)
