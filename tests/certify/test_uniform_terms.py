"""The bounds on the terms of the uniform expansions next to their edges (docs/proofs/expansions.md)."""

import pytest
from flint import arb, fmpq

from mpclassical.backends.balls import Balls
from mpclassical.expansions.comparisons import AIRY, Debye, Hankel, _circular, _root
from mpclassical.expansions.matching import Uniform, _reach
from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.laguerre_ends import LaguerreEnd
from mpclassical.series.laurent_table import LaurentTable

THIRD, PAIRS = fmpq(1, 3), 3
E = Balls(400)
EDGES = {
    "Jacobi's end": (Hankel((THIRD + 1, THIRD)), lambda E: Jacobi(9, THIRD, 5).lifted(E).end(E, False)),
    "Laguerre's end": (Hankel((THIRD + 1, THIRD)), lambda E: LaguerreEnd(arb(9), arb(THIRD), False)),
    "turning point": (AIRY, lambda E: LaguerreEnd(arb(9), arb(THIRD), True)),
    "Debye, low degree": (Debye(fmpq(900), False), lambda E: Laguerre(1, 900).lifted(E).edge(E, False)),
    "Debye, high degree": (Debye(fmpq(2), False), lambda E: Laguerre(900, 2).lifted(E).edge(E, False)),
}


@pytest.fixture(params=EDGES)
def uniform(request):
    comparison, edge_on = EDGES[request.param]
    with E.scope():
        yield Uniform(comparison, edge_on, lambda E, n: LaurentTable.solving(E, edge_on(E).equation(E), n))


def test_cauchys_estimate_holds_for_each_coefficient(uniform):
    radius = arb(2) ** _reach(uniform.edge_on(E).equation(E))
    bounds, series = uniform.bounds(E, PAIRS, radius), uniform.series(E, PAIRS, 20)
    for bound, coefficients in zip(bounds, series, strict=True):
        assert len(coefficients) == 20
        assert not any(abs(arb(c)) * radius**k > bound for k, c in enumerate(coefficients))
    assert series[0][0] < bounds[0] < 1.2 * series[0][0]


@pytest.mark.parametrize("bits", [2, 30])
def test_a_short_series_holds_the_closed_form(uniform, bits):
    edge = uniform.edge_on(E)
    reach = _reach(edge.equation(E))
    w = arb(2) ** (reach - 11)
    t, power = w.sqrt(), 1 - edge.equation(E).m.low
    ratio = edge.unsigned().phase(E, t, (edge.opposite - edge.turning) / (1 + w)) / t**power
    stretch = uniform.comparison.stretch(E, w, ratio)
    first, second = uniform.closed(E, w, stretch, PAIRS)
    low = Balls(bits)
    low.scope = E.scope  # few terms but no rounding, so the bound on the rest is the whole radius
    for short, closed in zip(
        uniform._from_series(low, w, PAIRS, reach), (stretch, *first, *second), strict=True
    ):
        assert short.contains(closed) and short.rad() * 2**bits < 1 + abs(closed)


def test_a_root_is_enclosed_for_every_target_in_a_ball():
    with E.scope():
        ends = [_circular(arb(y))[0] for y in (0.99, 1.01)]
        root = _root(_circular, ends[0].union(ends[1]), arb(2))
        assert root.contains(arb(0.99)) and root.contains(arb(1.01)) and root.rad() < 0.1
        assert not _root(_circular, arb(1e-3, 1e-3), arb(1)).is_finite()
