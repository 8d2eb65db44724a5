"""Every public polynomial on every backend, against exact rational arithmetic."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

import mpclassical as mc
from tests.truth import EPS, agree, complex_value, error_in_eps, exact_polynomial, holds, rational

CASES = [
    *((name, ()) for name in ("legendre", "chebyshev_t", "chebyshev_u", "hermite", "hermite_e")),
    *(
        ("jacobi", pair)
        for pair in [(0.25, -0.75), (2.5, 2.5), (-0.5, -0.5), (-0.5, 0.5), (40.0, 0.0), (3e5, 1e9)]
    ),
    *(
        ("jacobi", pair)
        for pair in [(-1.0, -1.0), (-2.0, 3.0), (1.5, -4.0), (-3.0, -5.0), (-2.5, -7.25), (-9.5, 0.5)]
    ),
    *(("laguerre", (alpha,)) for alpha in (0.0, -0.875, 17.5, 1e9, -1.0, -6.0, -3.5, -200.0)),
    *(("gegenbauer", (alpha,)) for alpha in (0.75, -0.25, 0.0, -0.5, -1.0, -3.0, -4.5, 300.0)),
]
DEGREES = [0, 1, 2, 5, 8, 31, 32, 67, 140]
POINTS = [0.0, 1.0, -1.0, 0.3, -0.96875, 1.5, -40.0, 100.0]


def assert_double_is_right(name, leading, x, value, true, **options):
    if abs(true) < 10**308:
        assert error_in_eps(name, leading, x, value, **options) <= 16
    elif abs(true) > 2 * 10**308:
        assert value == (math.inf if true > 0 else -math.inf)


@pytest.mark.parametrize("name, parameters", CASES, ids=str)
def test_real_values_and_derivatives(name, parameters):
    function = getattr(mc, name)
    for n in DEGREES:
        polynomial = exact_polynomial(name, n, *parameters)
        for order in range(4 if n in (2, 5, 67) else 1):
            for x in POINTS:
                true = polynomial(rational(x))
                ball = function(n, *parameters, x, dps=30, backend="arb", derivative=order)
                assert holds(ball, true) and ball.rad().fmpq() <= abs(true) / 10**30
                negative, mantissa, exponent, _ = function(n, *parameters, x, dps=30, derivative=order)._mpf_
                assert (
                    abs((-1) ** negative * int(mantissa) * fmpq(2) ** int(exponent) - true)
                    <= abs(true) / 10**30
                )
                value = function(n, *parameters, x, derivative=order)
                assert_double_is_right(name, (n, *parameters), x, value, true, derivative=order)
            polynomial = polynomial.derivative()


@pytest.mark.parametrize("name, parameters", CASES, ids=str)
def test_complex_values(name, parameters):
    function = getattr(mc, name)
    for n in (0, 3, 8, 67):
        polynomial = exact_polynomial(name, n, *parameters)
        points = [0.3 + 0.5j, 1j, -2 + 2.0**-70 * 1j, 1 + 0j]
        for x, in_array in zip(points, function(n, *parameters, points)):
            real, imag = complex_value(polynomial, rational(x.real), rational(x.imag))
            ball = function(n, *parameters, x, dps=30, backend="arb")
            assert isinstance(ball, acb) and holds(ball.real, real) and holds(ball.imag, imag)
            assert ball.is_zero() or ball.rel_accuracy_bits() >= 100
            assert isinstance(function(n, *parameters, x, dps=30), mpmath.mpc)
            for value in (function(n, *parameters, x), in_array):
                assert (
                    isinstance(value, np.complex128) and error_in_eps(name, (n, *parameters), x, value) <= 16
                )
            assert (
                error_in_eps(name, (n, *parameters), x, signed_log=function(n, *parameters, x, log=True))
                <= 16
            )


@pytest.mark.parametrize("name, parameters", CASES, ids=str)
def test_infinite_arguments_give_the_limit(name, parameters):
    for n in (0, 1, 2, 5, 8, 67):
        polynomial = exact_polynomial(name, n, *parameters)
        degree, values = (
            polynomial.degree(),
            getattr(mc, name)(n, *parameters, [math.inf, -math.inf, math.nan]),
        )
        leading = Fraction(int(polynomial[max(degree, 0)].p), int(polynomial[max(degree, 0)].q))
        limit = float(leading) if degree < 1 else math.inf if leading > 0 else -math.inf
        np.testing.assert_allclose(values, [limit, limit * (-1) ** max(degree, 0), math.nan], rtol=2 * EPS)


@pytest.mark.parametrize(
    "name, arguments",
    [
        ("laguerre", (1, 99, 100)),
        ("laguerre", (2, 2, 6)),
        ("jacobi", (1, 1, 3, "1/3")),
        ("jacobi", (10**9 + 1, "1/3", "1/3", 0)),
        ("jacobi", (10**9, -2, "1/3", 1)),
        ("jacobi", (10**9, "1/3", -1, -1)),
        ("jacobi", (3 * 10**20 + 1, "1/2", "-1/2", "-1/2")),
        ("laguerre", (10**20, -3, 0)),
        ("hermite", (10**20 + 1, 0)),
        ("hermite_e", (2, 1)),
        ("chebyshev_u", (3 * 10**20 - 1, "1/2")),
        ("gegenbauer", (10**9, -3, "0.3")),
    ],
    ids=str,
)
def test_exact_zeros(name, arguments):
    assert getattr(mc, name)(*arguments, dps=40) == 0
    assert getattr(mc, name)(*arguments, dps=40, backend="arb").is_zero()
    assert getattr(mc, name)(*arguments, dps=40, log=True) == (0, -mpmath.inf)


def test_relative_accuracy_next_to_a_zero():
    with ctx.workprec(700):
        root = arb.legendre_p_root(10**6, 250_000).mid()
    with ctx.workprec(1200):
        assert agree(mc.legendre(10**6, root, dps=30), root.legendre_p(10**6), 100)


def test_a_value_too_near_a_zero_is_refused_or_enclosed():
    with ctx.workprec(4000):
        root = arb.legendre_p_root(10**6, 250_000).mid()
    with pytest.raises(mc.AccuracyError, match="precision cap"):
        mc.legendre(10**6, root, dps=10, backend="mpmath")
    ball = mc.legendre(10**6, root, dps=10)
    assert ball.contains(0) and ball.rad() < 1e-40


@pytest.mark.parametrize("n", [10**3, 10**6, 10**9, 10**15])
def test_legendre_against_flint(n):
    with ctx.workprec(2000):
        for x in ("0.3", "-0.999"):
            assert agree(mc.legendre(n, x, dps=50, backend="arb"), arb(rational(x)).legendre_p(n), 166)
        for gap in (Fraction(50, n * n), Fraction(10**5, n * n)):  # here FLINT's legendre_p is too wide
            series = arb(rational(gap / 2)).hypgeom([-n, n + 1], [1])
            assert agree(mc.legendre(n, 1 - gap, dps=50, backend="arb"), series, 166)


@pytest.mark.parametrize("n", [10**9, 10**30])
def test_chebyshev_closed_forms(n):
    for x in ("0.3", "1.25", "-1.000000001", "0.5+0.001j"):
        with ctx.workprec(600):
            angle = (acb("0.5", "0.001") if "j" in x else acb(x)).acos()
            assert agree(acb(mc.chebyshev_t(n, x, dps=50, backend="arb")), (n * angle).cos(), 166)
            assert agree(
                acb(mc.chebyshev_u(n, x, dps=50, backend="arb")), ((n + 1) * angle).sin() / angle.sin(), 166
            )


@pytest.mark.parametrize("x", ["0.3", "-0.999999", "0.999999999999999999", "1.0001"])
@pytest.mark.parametrize("a, b", [(Fraction(1, 3), Fraction(1, 4)), (Fraction(10**8), Fraction(701, 2))])
def test_the_contiguous_relation_of_jacobi_at_a_huge_degree(a, b, x):
    """DLMF 18.9.3."""
    n = 10**9
    first, second, third = (
        mc.jacobi(*leading, x, dps=70, backend="arb")
        for leading in ((n, a, b - 1), (n, a - 1, b), (n - 1, a, b))
    )
    with ctx.workprec(300):
        assert agree(first - second, third, 166)


@pytest.mark.parametrize("x", ["-1", "1e-8", "2.5", "1e9", "4e9", "4.00001e9", "5e9"])
@pytest.mark.parametrize("a", [Fraction(1, 3), Fraction(30_000)])
def test_the_contiguous_relation_of_laguerre_at_a_huge_degree(a, x):
    """DLMF 18.9.13."""
    n = 10**9
    first, second, third = (
        mc.laguerre(*leading, x, dps=70, backend="arb") for leading in ((n, a + 1), (n - 1, a + 1), (n, a))
    )
    with ctx.workprec(300):
        assert agree(first - second, third, 166)


fractions = st.fractions(-30, 30, max_denominator=12)


@given(st.integers(0, 60), fractions, fractions, st.fractions(-3, 3, max_denominator=50))
def test_random_jacobi_polynomials(n, a, b, x):
    true = exact_polynomial("jacobi", n, a, b)(rational(x))
    assert holds(mc.jacobi(n, a, b, x, dps=20, backend="arb"), true)
    assert holds(mc.jacobi(n, b, a, -x, dps=20, backend="arb"), (-1) ** n * true)


@given(st.integers(0, 10**12), st.floats(-0.99, 1e4), st.floats(0, 1.2), st.integers(5, 40))
def test_enclosures_nest_across_precisions(n, a, share, dps):
    x = share * (4 * n + 2 * a + 2)
    coarse, fine = (mc.laguerre(n, a, x, dps=digits, backend="arb") for digits in (dps, 2 * dps + 20))
    assert coarse.overlaps(fine) and (coarse.contains(fine) or coarse.rad() <= fine.rad() * 2**20)
    assert coarse.is_zero() or coarse.rel_accuracy_bits() >= dps * math.log2(10)
