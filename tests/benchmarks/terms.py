"""A map of term counts, against the enclosures and sums at its points."""

import itertools

from flint import fmpq

import mpclassical as mc
from mpclassical import limits
from mpclassical.study.sampling import Axis, read_range
from mpclassical.study.term_map import TermMap
from tests.benchmarks.harness import Row, best_time

TOLERANCE = fmpq(1, 10**16)
DIGITS = 25  # what the map works to: the tolerance, and nine digits of the error
MAPS = [
    (mc.expansions.jacobi_elementary, ("10:1000", fmpq(1, 3), fmpq(1, 4), "-0.99:0.99")),
    (mc.expansions.jacobi_elementary, ("100:100000", fmpq(1, 3), fmpq(1, 4), "-0.9:0.9")),
    (mc.expansions.laguerre_bessel, ("100:10000", fmpq(1, 3), "1:100")),
]


def compare(expansion, region):
    """The peer takes an enclosure and a sum at each point. It is told the count: 100 if none is enough."""
    arguments = [
        read_range(a, name) if isinstance(a, str) else a for name, a in zip(expansion.arguments, region)
    ]
    points = list(itertools.product(*(a.values if isinstance(a, Axis) else [a] for a in arguments)))
    counts = TermMap.of(expansion, arguments, TOLERANCE).counts.clip(max=limits.TERMS).ravel().tolist()
    function = getattr(mc, expansion.function)

    def enclosures_and_sums():
        for point, count in zip(points, counts):
            function(*point, dps=DIGITS, backend="arb")
            expansion(*point, terms=count, dps=DIGITS, backend="arb")

    ours = best_time(lambda: TermMap.of(expansion, arguments, TOLERANCE), budget=5)
    work = f"map of {len(points)} points, {expansion.name} {' '.join(map(str, region))}"
    return Row(work, ours, best_time(enclosures_and_sums, budget=5), within=2, accuracy="proven")


def rows():
    for expansion, region in MAPS:
        yield compare(expansion, region)
