"""`error_bound` and `terms_for`: what they read, and what they prove along x."""

import math
import random
from fractions import Fraction

import pytest
from flint import arb

import mpclassical as mc

E = mc.expansions


@pytest.mark.parametrize(
    ("expansion", "leading", "ends", "terms"),
    [
        (E.laguerre_simple_bessel, (200, "1/3"), (0, 5), 5),
        (E.laguerre_simple_bessel, (30, "-1/2"), (-2, 1), 2),
        (E.jacobi_large_parameters, (25, 18, 15), ("-0.7", "0.7"), 4),
        (E.jacobi_large_beta, (10, "1/3", 1000), ("0.95", "1.01"), 4),
        (E.jacobi_large_beta, (7, 500, 2), (-1, "-0.9"), 3),
        (E.laguerre_large_alpha, (6, 12), (-1, 6), 2),
    ],
)
def test_a_bound_along_x_holds_and_is_reached(expansion, leading, ends, terms):
    bound, (low, high) = expansion.error_bound(*leading, ends, terms=terms), map(Fraction, ends)
    assert 0 < bound.lower <= bound.upper <= 4 * bound.lower and bound.stuck is None
    assert bound.worst[:-1] == tuple(map(Fraction, leading)) and low <= bound.worst[-1] <= high
    assert abs(expansion.truncation_error(*bound.worst, terms=terms)) >= bound.lower
    generator = random.Random(1)
    points = [low + (high - low) * Fraction(generator.random()) for _ in range(60)]
    assert all(
        abs(error) <= bound.upper for error in expansion.truncation_error(*leading, points, terms=terms)
    )


@pytest.mark.parametrize(
    ("expansion", "region", "options"),
    [
        (E.laguerre_simple_bessel, (50, "1/3", (0, 2)), {}),
        (E.jacobi_elementary, ((300, math.inf), "1/3", 1, ("-0.5", "0.5")), {}),
        (E.laguerre_bessel, ((100, "inf"), 1, (0, "0.3")), {"scaled": True}),
    ],
)
def test_the_count_is_the_least_whose_bound_is_enough(expansion, region, options):
    count = expansion.terms_for(*region, tolerance=1e-9, **options)
    too_few, enough = (expansion.error_bound(*region, terms=k, **options).upper for k in (count - 1, count))
    assert too_few > 1e-9 >= enough


def test_no_count_is_enough_where_one_point_has_none():
    assert E.jacobi_elementary.terms_for((10, math.inf), 0, 0, ("0.2", "0.9")) is None


def test_scaled_reads_x_over_four_kappa():
    e = E.laguerre_simple_bessel
    assert e.error_bound(12, 0, (0, "1/50"), scaled=True) == e.error_bound(n=12, alpha=(0, 0), x=[0, 1])


def test_a_region_of_one_point():
    bound, error = E.bessel_hankel.error_bound(0, 20), abs(E.bessel_hankel.truncation_error(0, 20))
    assert bound.lower <= error <= bound.upper < bound.lower * (1 + 1e-6) and bound.worst == (0, 20)


def test_a_sum_that_is_exact():
    bound = E.jacobi_large_beta.error_bound(0, 1, 50, ("0.5", 1))
    assert bound.lower == 0 and bound.upper < 1e-30


def test_a_spent_budget_is_no_proof():
    bound = E.jacobi_large_parameters._region((10**5, 90, 75, (0, "0.5")), False, budget=100).bound(4)
    assert bound.upper == math.inf and bound.lower > 0 and "budget of 100 steps" in bound.stuck


@pytest.mark.parametrize(
    ("expansion", "region", "options", "error", "text"),
    [
        (E.jacobi_large_beta, ((5, 6), 0, 99, 1), {}, ValueError, "range of n.*only x"),
        (E.laguerre_large_alpha, (50, (20, 30), 1), {}, ValueError, "range of alpha"),
        (E.bessel_airy, (50, (20, 30)), {}, ValueError, "range of x"),
        (E.jacobi_elementary, (50, 0, 0, (0, 1)), {}, ValueError, "needs -1 < x < 1"),
        (E.jacobi_elementary, (50, (-1, 0), 0, 0), {}, ValueError, "needs alpha > -1"),
        (E.laguerre_bessel, ((5, 99), 0, (0, 30)), {}, ValueError, "turning point"),
        (E.laguerre_bessel, ((5, 99), 0, (0, 1)), {"scaled": True}, ValueError, "turning point"),
        (E.jacobi_elementary, (50, 0, 0, 0), {"scaled": True}, ValueError, "scaled"),
        (E.laguerre_airy, (50, 0, 1), {"scaled": "yes"}, TypeError, "scaled"),
        (E.laguerre_airy, (50, 0, (1, math.inf)), {}, ValueError, "x must be finite"),
        (E.laguerre_airy, ((60, 50), 0, 1), {}, ValueError, "n must rise"),
        (E.laguerre_airy, ((50.5, 60), 0, 1), {}, ValueError, "n must"),
        (E.laguerre_airy, (math.inf, 0, 1), {}, ValueError, "n must"),
        (E.laguerre_airy, (50, 0, (1, 2, 3)), {}, ValueError, "x must be a number or a range"),
        (E.laguerre_airy, (50, 0, (1, math.nan)), {}, ValueError, "x must"),
        (E.laguerre_airy, (50, 0, (1, [2, 3])), {}, TypeError, "x must"),
        (E.laguerre_airy, (50, 0, arb(1, 0.5)), {}, ValueError, "x must be exact"),
        (E.laguerre_airy, (50, (1, 2)), {}, TypeError, "n, alpha, x"),
    ],
)
def test_a_bad_region(expansion, region, options, error, text):
    for method in (expansion.error_bound, expansion.terms_for):
        with pytest.raises(error, match=text):
            method(*region, **options)
