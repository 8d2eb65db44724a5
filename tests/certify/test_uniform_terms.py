"""The bounds on the terms of the uniform expansions next to their edges (docs/proofs/expansions.md)."""

import pytest
from flint import arb, fmpq

from mpclassical.backends.balls import Balls
from mpclassical.certify.sums.backends import BallSums
from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.laguerre_ends import LaguerreEnd
from mpclassical.formulas.debye_matching import Debye, circular
from mpclassical.formulas.matching import AIRY, Hankel
from mpclassical.formulas.two_sums import Cut
from mpclassical.formulas.uniform import Uniform
from mpclassical.series.laurent_table import LaurentTable

THIRD, PAIRS = fmpq(1, 3), 3
E = BallSums(400)
with E.scope():
    DEBYE = {alpha: Debye.of(E, fmpq(alpha), 2 * PAIRS) for alpha in (2, 900)}
EDGES = {
    "Jacobi's end": (Hankel((THIRD + 1, THIRD)), lambda E: Jacobi(9, THIRD, 5).lifted(E).end(E, False)),
    "Laguerre's end": (Hankel((THIRD + 1, THIRD)), lambda E: LaguerreEnd(arb(9), arb(THIRD), False)),
    "turning point": (AIRY, lambda E: LaguerreEnd(arb(9), arb(THIRD), True)),
    "Debye, low degree": (DEBYE[900], lambda E: Laguerre(1, 900).lifted(E).edge(E, False)),
    "Debye, high degree": (DEBYE[2], lambda E: Laguerre(900, 2).lifted(E).edge(E, False)),
}


@pytest.fixture(params=EDGES)
def uniform(request):
    comparison, edge_on = EDGES[request.param]
    with E.scope():
        yield Uniform.of(
            E,
            comparison,
            edge_on,
            lambda E, n: LaurentTable.solving(E, edge_on(E).equation(E), n),
            Cut(PAIRS),
        )


def test_cauchys_estimate_holds_for_each_coefficient(uniform):
    radius = arb(2) ** uniform.near.reach
    bounds, series = uniform.near.bounds(), uniform.near.series(20)
    for bound, coefficients in zip(bounds, series, strict=True):
        assert len(coefficients) == 20
        assert not any(abs(arb(c)) * radius**k > bound for k, c in enumerate(coefficients))
    assert series[0][0] < bounds[0] < 1.2 * series[0][0]


@pytest.mark.parametrize("bits", [2, 30])
def test_a_short_series_holds_the_closed_form(uniform, bits):
    edge, w = uniform.edge, arb(2) ** (uniform.near.reach - 11)
    stretch = uniform.comparison.inside(E, edge, w.sqrt(), (edge.opposite - edge.turning) / (1 + w))
    first, second = uniform.closed(E, w, stretch)
    # Few terms but no rounding, so the bound on the rest is the whole radius.
    shorts = uniform.near.at(Balls(bits), w, w, slice(None))
    for short, closed in zip(shorts, (stretch, *first, *second), strict=True):
        assert short.contains(closed) and short.rad() * 2**bits < 1 + abs(closed)


def test_a_root_is_enclosed_for_every_target_in_a_ball():
    with E.scope():
        ends = [circular(E, arb(y))[0] for y in (0.99, 1.01)]
        root = E.root(circular, ends[0].union(ends[1]), lambda *_: arb(2))
        assert root.contains(arb(0.99)) and root.contains(arb(1.01)) and root.rad() < 0.1
        assert not E.root(circular, arb(1e-3, 1e-3), lambda *_: arb(1)).is_finite()
