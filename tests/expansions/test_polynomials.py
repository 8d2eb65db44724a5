"""The eight expansions of polynomials: their orders, backends, edges and domains."""

import math

import numpy as np
import pytest
from flint import arb, ctx, fmpq

import mpclassical as mc
from mpclassical.expansions import (
    jacobi_bessel,
    jacobi_elementary,
    jacobi_large_beta,
    jacobi_large_parameters,
    laguerre_airy,
    laguerre_bessel,
    laguerre_large_alpha,
    laguerre_simple_bessel,
)
from tests.truth import exact_polynomial, holds, rational

A, B = fmpq(1, 3), fmpq(1, 5)


def scaled(x, alpha=lambda n: A):
    """Laguerre points at which the paper's x = z/4κ stays fixed."""
    return lambda n: (n, alpha(n), x * (4 * n + 2 * alpha(n) + 2))


def large(n):
    """τ = 3/5, so the turning points are x = 1/10 and 9/10."""
    return 3 * (n + fmpq(1, 2))


ORDERS = {
    "airy left": (laguerre_airy, scaled(fmpq(1, 2)), 2),
    "airy at the turning point": (laguerre_airy, scaled(1), 2),
    "airy right": (laguerre_airy, scaled(2), 2),
    "simple": (laguerre_simple_bessel, lambda n: (n, A, fmpq(-3, 2)), 1),
    "simple at 0": (laguerre_simple_bessel, lambda n: (n, A, 0), 1),
    "bessel": (laguerre_bessel, scaled(fmpq(1, 2)), 2),
    "bessel at 0": (laguerre_bessel, scaled(0), 2),
    "bessel below 0": (laguerre_bessel, scaled(-1), 2),
    "large alpha": (laguerre_large_alpha, scaled(fmpq(3, 10), large), 1),
    "large alpha left of the turning point": (laguerre_large_alpha, scaled(fmpq(1, 20), large), 1),
    "large alpha below 0": (laguerre_large_alpha, scaled(-1, large), 1),
    "elementary": (jacobi_elementary, lambda n: (n, A, B, fmpq(3, 10)), 2),
    "jacobi bessel": (jacobi_bessel, lambda n: (n, A, B, fmpq(3, 10)), 2),
    "jacobi bessel above 1": (jacobi_bessel, lambda n: (n, A, B, fmpq(3, 2)), 2),
    "large beta": (jacobi_large_beta, lambda b: (5, A, b - 5, 1 - fmpq(3, b)), 1),
    "large alpha by symmetry": (jacobi_large_beta, lambda b: (5, b - 5, A, fmpq(3, b) - 1), 1),
    "large parameters": (jacobi_large_parameters, lambda n: (n, large(n), large(n) / 2, fmpq(-1, 10)), 1),
}


@pytest.mark.parametrize("case", ORDERS)
def test_the_error_falls_at_its_order(case):
    expansion, point, power_per_term = ORDERS[case]

    def size(start, terms):
        """The largest over a few neighbours, since the error oscillates too."""
        errors = (expansion.truncation_error(*point(n), terms=terms) for n in range(start, start + 6))
        return max(abs(float(error)) for error in errors)

    for terms in range(1, 7):
        order = math.log(size(100, terms) / size(600, terms), 6)
        assert order == pytest.approx(power_per_term * terms, abs=0.2)


def test_the_simple_expansion_falls_at_its_order_where_it_oscillates():
    """J_α(2√(nx)) turns slowly with n, so these neighbours are in x."""

    def size(n, terms):
        points = [1 + fmpq(k, math.isqrt(4 * n)) for k in range(7)]
        return max(abs(float(e)) for e in laguerre_simple_bessel.truncation_error(n, A, points, terms=terms))

    for terms in range(1, 7):
        assert math.log(size(10**4, terms) / size(10**6, terms), 100) == pytest.approx(terms, abs=0.1)


POINTS = [
    (laguerre_airy, (60, 0.25, 100.0)),
    (laguerre_airy, (61, 1.0, 248.0)),  # the turning point
    (laguerre_airy, (61, 1.0, 248.0 + 2.0**-30)),
    (laguerre_airy, (60, -0.75, 900.0)),
    (laguerre_simple_bessel, (60, 2.5, 1.5)),
    (laguerre_simple_bessel, (60, -0.5, -2.0)),
    (laguerre_bessel, (60, 0.25, 50.0)),
    (laguerre_bessel, (60, 0.25, 0.0)),
    (laguerre_bessel, (60, -0.75, 1e-30)),
    (laguerre_bessel, (60, 3.0, -40.0)),
    (laguerre_large_alpha, (62, 187.5, 200.0)),
    (laguerre_large_alpha, (62, 187.5, 62.5)),  # the first turning point
    (laguerre_large_alpha, (62, 187.5, 10.0)),
    (laguerre_large_alpha, (62, 187.5, 0.0)),
    (laguerre_large_alpha, (62, 187.5, -50.0)),
    (jacobi_elementary, (60, 0.25, -0.75, 0.3)),
    (jacobi_elementary, (61, 2.0, 1.5, -0.4)),
    (jacobi_bessel, (60, 0.25, -0.75, 0.99)),
    (jacobi_bessel, (60, 0.25, 1.5, 1.0)),
    (jacobi_bessel, (60, 0.25, 1.5, 1 - 2.0**-50)),
    (jacobi_bessel, (60, 2.0, 1.5, 1.25)),
    (jacobi_large_beta, (10, 0.25, 1000.0, 0.998)),
    (jacobi_large_beta, (11, 1000.0, 0.25, -1.001)),
    (jacobi_large_parameters, (60, 40.0, 25.5, 0.1)),
]
IDS = [f"{expansion.name}{point}" for expansion, point in POINTS]


@pytest.mark.parametrize(("expansion", "point"), POINTS, ids=IDS)
def test_every_backend_gives_the_same_sum(expansion, point):
    for terms in (1, 2, 3, 6):
        ball = expansion(*point, terms=terms, dps=40, backend="arb")
        with ctx.workprec(200):
            assert ball.rad() < 1e-40 * abs(ball)
            assert abs(arb(expansion(*point, terms=terms, dps=40)) / ball - 1) < 2e-40
            assert abs(expansion(*point, terms=terms) / ball - 1) < 2e-14


@pytest.mark.parametrize(("expansion", "point"), POINTS, ids=IDS)
def test_sums_and_enclosures_against_exact_arithmetic(expansion, point):
    exact = exact_polynomial(expansion.function, *point[:-1])(rational(point[-1]))
    rough, fine = (expansion.enclose(*point, terms=terms) for terms in (1, 20))
    assert holds(rough, exact) and holds(fine, exact) and fine.rel_accuracy_bits() > 70
    with ctx.workprec(200):
        total = expansion(*point, terms=1, dps=50, backend="arb")
        assert rough.contains(total) and rough.rad() < 1.001 * abs(total - exact) + 1e-49 * abs(total)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(
    ("expansion", "leading", "edge"),
    [
        (laguerre_airy, (61, 1), 248),
        (laguerre_bessel, (60, A), 0),
        (laguerre_large_alpha, (62, fmpq(375, 2)), fmpq(125, 2)),
        (jacobi_bessel, (60, A, B), 1),
        (mc.expansions.bessel_airy, (50,), 50),
    ],
)
def test_series_and_closed_forms_agree_next_to_an_edge(expansion, leading, edge, side):
    """At 10 digits these points get the Taylor series, and at 600 the closed forms."""
    for terms, distance in ((1, fmpq(1, 2**90)), (4, fmpq(1, 2**40))):
        point = (*leading, edge + side * distance)
        rough, fine = (expansion(*point, terms=terms, dps=dps, backend="arb") for dps in (10, 600))
        assert rough.contains(fine) and rough.rel_accuracy_bits() > 33


def test_huge_terms_next_to_an_edge():
    point = (1e-100, 1e-100 * (1 + 2.0**-40))
    rough, fine = (mc.expansions.bessel_airy(*point, terms=6, dps=dps, backend="arb") for dps in (10, 900))
    assert rough.contains(fine) and rough.rel_accuracy_bits() > 33 and abs(fine) > arb("1e900")


def test_a_sum_that_cancels_by_thousands_of_digits():
    """At x = 0 the sum is L_n^(α)(0), here 1 + O(α), while its parts grow like α^−k."""
    assert laguerre_large_alpha(9, 1e-280, 0, terms=16, dps=25) == 1


@pytest.mark.parametrize("expansion", [jacobi_elementary, jacobi_bessel])
@pytest.mark.parametrize("beta", [-0.5, 0.5])
@pytest.mark.parametrize("alpha", [-0.5, 0.5])
def test_the_chebyshev_cases_are_exact(expansion, alpha, beta):
    error = expansion.truncation_error(37, alpha, beta, "0.3", terms=2)
    assert error.contains(0) and error.rad() < arb("1e-1000")
    assert expansion.terms_needed(37, alpha, beta, "0.3", tolerance="1e-500") == 1


@pytest.mark.parametrize(
    ("expansion", "point"),
    [
        (laguerre_airy, (3, 0, 0)),
        (laguerre_airy, (3, -1, 5)),
        (laguerre_simple_bessel, (0, 0, 1)),
        (laguerre_bessel, (3, 0, 14)),
        (laguerre_large_alpha, (62, 187.5, 562.5)),
        (laguerre_large_alpha, (3, 0, 1)),
        (jacobi_elementary, (3, 0, 0, 1)),
        (jacobi_elementary, (3, 0, 0, -1.5)),
        (jacobi_elementary, (0, -0.5, -0.5, 0)),
        (jacobi_elementary, (3, 0, -1, 0)),
        (jacobi_bessel, (3, 0, 0, -1)),
        (jacobi_large_beta, (3, 0, 100, -1)),
        (jacobi_large_beta, (3, 0, 100, 3)),
        (jacobi_large_beta, (3, 100, 0, -3)),
        (jacobi_large_parameters, (200, 100, 50, 0.94)),
        (jacobi_large_parameters, (200, 100, 50, -0.99)),
    ],
)
def test_outside_the_domain(expansion, point):
    for method in (expansion, expansion.truncation_error, expansion.enclose, expansion.terms_needed):
        with pytest.raises(ValueError, match=f"{expansion.name} needs"):
            method(*point)


@pytest.mark.parametrize(
    ("expansion", "point"),
    [
        (laguerre_airy, (1000, 1, 4004)),
        (laguerre_simple_bessel, (1000, A, 1)),
        (laguerre_bessel, (1000, A, 400)),
        (laguerre_large_alpha, (1000, 500, 1000)),
        (jacobi_elementary, (1000, A, B, "0.3")),
        (jacobi_bessel, (1000, A, B, "0.99")),
        (jacobi_large_beta, (10, A, 1000, "0.998")),
        (jacobi_large_parameters, (1000, 500, 300, "0.1")),
    ],
)
def test_a_hundred_terms(expansion, point):
    total = expansion(*point, terms=100, dps=100, backend="arb")
    value = getattr(mc, expansion.function)(*point, dps=100, backend="arb")
    assert total.overlaps(value) and total.rel_accuracy_bits() > 330


def test_sums_broadcast():
    degrees, x = np.array([[100], [200]]), [0.1, math.nan, 0.3]
    values = jacobi_elementary(degrees, 0.25, 0.5, x, terms=6)
    assert values.dtype == float
    np.testing.assert_allclose(values, mc.jacobi(degrees, 0.25, 0.5, x), rtol=1e-13)
    assert jacobi_elementary(degrees, 0.25, 0.5, [0.1, 0.3], dps=20).shape == (2, 2)
    assert jacobi_elementary(100, 0.25, 0.5, []).shape == (0,)
