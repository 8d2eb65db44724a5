import mpmath
import numpy as np
import pytest
from flint import arb, ctx, fmpq

import mpclassical as mc
from mpclassical.arguments.exact import read_number
from tests.truth import EPS, agree, exact_polynomial

PARAMETERS = [(0, 0), (0.25, 1.5), (-0.999, -0.999), (1e4, -0.5), (3, 1e9), (1, 4)]


def true_zeros(n, alpha, beta):
    roots = exact_polynomial("jacobi", n, alpha, beta).complex_roots()
    return sorted((root.real for root, _ in roots), key=arb.mid)


@pytest.mark.parametrize(("alpha", "beta"), PARAMETERS)
@pytest.mark.parametrize("n", [1, 2, 3, 20])
def test_the_bounds_hold_the_zeros_and_are_the_zeros_up_to_degree_2(n, alpha, beta):
    lower, upper = mc.jacobi_zero_bounds(n, alpha, beta, dps=40, backend="arb")
    with ctx.workprec(300):
        zeros = true_zeros(n, alpha, beta)
    if n <= 2:
        assert agree(lower, zeros[0], 133) and agree(upper, zeros[-1], 133)
    else:
        assert -1 < lower < zeros[0] and zeros[-1] < upper < 1


@pytest.mark.parametrize(("alpha", "beta"), PARAMETERS)
@pytest.mark.parametrize("n", [1, 2, 50, 10**15])
@pytest.mark.parametrize("options", [{}, {"backend": "jit"}, {"dps": 30}], ids=str)
def test_rounding_is_outwards_and_tight(n, alpha, beta, options):
    balls = mc.jacobi_zero_bounds(n, alpha, beta, dps=100, backend="arb")
    kind, tolerance = (mpmath.mpf, 1e-30) if "dps" in options else (float, EPS)
    for side, bound, ball in zip((-1, 1), mc.jacobi_zero_bounds(n, alpha, beta, **options), balls):
        assert isinstance(bound, kind) and abs(bound) <= 1
        with ctx.workprec(400):
            assert 0 <= side * (read_number(bound, "bound") - ball) <= tolerance * abs(ball)


def test_the_bounds_are_sharp_for_large_parameters():
    n, alpha, beta = 10**6, 3 * 10**6, 10**6
    outer = mc.gauss_jacobi(n, alpha, beta, index=[0, -1], weights="scaled")[0]
    gaps = (np.array(mc.jacobi_zero_bounds(n, alpha, beta)) - outer) * [-1, 1]
    assert np.all(gaps > 0) and np.all(gaps < 1e-3)


def test_the_arguments_broadcast():
    lower, upper = mc.jacobi_zero_bounds([[3], [7]], [0, 1, 2], 0.5)
    assert lower.shape == (2, 3) and lower.dtype == float
    assert (lower[1, 2], upper[1, 2]) == mc.jacobi_zero_bounds(7, 2, 0.5)


def test_a_ball_as_a_parameter():
    wide = mc.jacobi_zero_bounds(9, arb(1, 2.0**-20), 2)
    for shift in (-1, 1):
        narrow = mc.jacobi_zero_bounds(9, 1 + fmpq(shift, 2**20), 2, backend="arb", dps=30)
        assert all(outer.contains(inner) and outer.rad() < 1e-4 for outer, inner in zip(wide, narrow))


@pytest.mark.parametrize(
    ("arguments", "message"), [((0, 0, 0), "^n "), ((3, -1, 0), "alpha"), ((3, 0, -2), "beta")]
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        mc.jacobi_zero_bounds(*arguments)
