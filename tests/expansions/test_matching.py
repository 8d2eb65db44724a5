"""The bound of docs/proofs/expansions.md on the Taylor series at an edge."""

import pytest
from flint import arb, fmpq

from mpclassical import expansions
from mpclassical.backends.balls import Balls
from mpclassical.expansions import matching

EDGES = [
    (expansions.laguerre_airy, (61, fmpq(-3, 4), fmpq(489, 2))),
    (expansions.laguerre_bessel, (3, fmpq(7, 3), 0)),
    (expansions.laguerre_large_alpha, (62, fmpq(375, 2), fmpq(125, 2))),
    (expansions.laguerre_large_alpha, (0, fmpq(21, 200), fmpq(1, 200))),
    (expansions.jacobi_bessel, (60, fmpq(1, 3), 4, 1)),
    (expansions.bessel_airy, (2, 2)),
]
PAIRS = 3


@pytest.fixture(params=EDGES, ids=lambda case: case[0].name)
def uniform(request, monkeypatch):
    """What the expansion hands to the Taylor series at its edge, and the exponent of the disc's radius."""
    calls, original = [], matching.Uniform._from_series

    def spy(self, E, w, pairs, reach):
        calls.append((self, reach))
        return original(self, E, w, pairs, reach)

    monkeypatch.setattr(matching.Uniform, "_from_series", spy)
    expansion, point = request.param
    expansion(*point, dps=10, backend="arb")
    return calls[0]


def test_the_bounds_obey_cauchy_s_inequality(uniform):
    form, reach = uniform
    E, radius = Balls(600), arb(2) ** reach
    with E.scope():
        for series, bound in zip(form.series(E, PAIRS, 25), form.bounds(E, PAIRS, radius), strict=True):
            assert all(abs(c) * radius**j <= bound * (1 + 1e-9) for j, c in enumerate(series))


@pytest.mark.parametrize("sign", [-1, 1])
def test_the_rest_is_in_the_radius(uniform, monkeypatch, sign):
    """A plan for 20 bits, summed with 600, leaves only the bound on the rest as a radius."""
    form, reach = uniform
    E, rough, w = Balls(600), Balls(20), sign * arb(2) ** (reach - 12)
    monkeypatch.setattr(rough, "scope", E.scope)
    for cut, fine in zip(*(form._from_series(B, w, PAIRS, reach) for B in (rough, E)), strict=True):
        assert cut.contains(fine) and cut.rad() < 1e-5 * (1 + abs(fine))
