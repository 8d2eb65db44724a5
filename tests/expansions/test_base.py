"""What `Expansion` gives to each formula, shown on one that the library does not have."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, ctx, fmpq

import mpclassical as mc
from mpclassical.backends.protocol import Scaled
from mpclassical.expansions import jacobi_elementary, laguerre_bessel
from mpclassical.expansions.base import Expansion
from mpclassical.formulas.record import Formula, needs
from tests.truth import exact_polynomial, holds


def domain(n, x):
    needs(-1 < x < 1, "-1 < x < 1", x=x)


def setup(E, terms, n):
    return terms, n, E.lgamma(E.number(n + 1)) - E.lgamma(E.number(n + fmpq(3, 2)))


def total(B, form, x):
    """DLMF 18.15.11."""
    E, (terms, n, log) = B.extended, form
    sine = E.sqrt(E.number(1 - x * x))
    theta, size, series = E.atan2(sine, E.number(x)), B.number(E.sqrt(2 / (E.pi * sine))), []
    for k in range(1, 2 * terms, 2):
        series.append(size * B.sincos((2 * n + k) * theta / 2 - k * E.pi / 4)[1])
        size = size * (k * k) / (2 * B.number(sine) * (k + 1) * (2 * n + k + 2))
    return Scaled(B.series(series), log)


stieltjes = Expansion(Formula("legendre_stieltjes", "legendre", domain, setup, total))


def test_a_new_expansion_has_every_backend():
    """For 30° < θ < 150° the series converges."""
    exact = exact_polynomial("legendre", 200)(fmpq(1, 4))
    double, real, ball = (
        stieltjes(200, 0.25, terms=60, **options)
        for options in ({}, {"dps": 40}, {"dps": 40, "backend": "arb"})
    )
    assert (type(double), type(real), type(ball)) == (float, mpmath.mpf, arb)
    with ctx.workprec(200):
        errors = [abs(arb(value) / exact - 1) for value in (double, real, ball)]
    assert errors[0] < 1e-15 and errors[1] < 1e-40 and errors[2] < 1e-39


def test_a_new_expansion_has_every_method():
    x = fmpq(1, 4)
    assert holds(stieltjes.enclose(200, x, terms=3), exact_polynomial("legendre", 200)(x))
    count = stieltjes.terms_needed(200, x, tolerance=1e-20)
    too_few, enough = (abs(stieltjes.truncation_error(200, x, terms=k)) for k in (count - 1, count))
    assert too_few > 1e-20 > enough
    with pytest.raises(ValueError, match="legendre_stieltjes needs -1 < x < 1, got x = 1"):
        stieltjes(200, 1)


def test_an_error_near_1e_minus_200_is_tight():
    """Against the exact polynomial, with E from its definition."""
    n, alpha, x, terms = 400, fmpq(1, 3), fmpq(1, 7), 67
    error = laguerre_bessel.truncation_error(n, alpha, x, terms=terms)
    assert arb("1e-260") < abs(error) < arb("1e-200") and error.rel_accuracy_bits() >= 30
    p, total = exact_polynomial("laguerre", n, alpha), laguerre_bessel(n, alpha, x, terms=terms, dps=300)
    with ctx.workprec(1200):
        a, b = (2 * n + alpha + 1) / 2, (1 - alpha**2) / 4
        Q = [a / x + b / x**2 - fmpq(1, 4), a / x**2 + 2 * b / x**3, 2 * a / x**3 + 6 * b / x**4]
        frequency = Q[0] + arb(Q[1] ** 2).root(3) + arb(Q[2]).sqrt()
        slope = p.derivative()(x) + p(x) * ((alpha + 1) / (2 * x) - fmpq(1, 2))
        assert error.overlaps((p(x) - arb(total)) / (p(x) ** 2 + slope**2 / frequency).sqrt())


def test_errors_at_a_huge_degree_are_tight():
    error = jacobi_elementary.truncation_error(10**25, "1/3", "1/4", "0.3", terms=4)
    assert arb("1e-204") < abs(error) < arb("1e-198") and error.rel_accuracy_bits() >= 30


@pytest.mark.parametrize("tolerance", [1e-3, 1e-10, Fraction(1, 10**25)])
def test_the_count_is_the_least(tolerance):
    point = (40, "1/3", "1/5", "0.2")
    errors = [abs(float(jacobi_elementary.truncation_error(*point, terms=k))) for k in range(1, 14)]
    least = next(k for k, error in enumerate(errors, 1) if error <= tolerance)
    assert jacobi_elementary.terms_needed(*point, tolerance=tolerance) == least


def test_a_tolerance_next_to_an_error_is_decided():
    point = (100, "1/3", "1/5", "0.2")
    error = abs(float(jacobi_elementary.truncation_error(*point, terms=3)))
    assert jacobi_elementary.terms_needed(*point, tolerance=error * (1 + 1e-8)) == 3
    assert jacobi_elementary.terms_needed(*point, tolerance=error * (1 - 1e-8)) == 4


def test_no_count_is_enough_where_the_series_diverges_first():
    """The least error is about exp(−2κθ), here 1e-13."""
    point = (10, "1/3", "1/5", "0.2")
    assert jacobi_elementary.terms_needed(*point, tolerance=1e-16) is None
    assert jacobi_elementary.terms_needed(*point, tolerance=1e-10) is not None
    assert abs(jacobi_elementary.truncation_error(*point, terms=100)) > 1e50


def test_a_divergent_sum_overflows_to_infinity():
    point = (10, 0.25, 0.75, 1 - 2.0**-40)
    assert jacobi_elementary(*point, terms=100) == np.inf * int(
        mpmath.sign(jacobi_elementary(*point, terms=100, dps=10))
    )


def test_jit_gives_the_sum_of_float64():
    assert stieltjes(200, 0.25, backend="jit") == stieltjes(n=200, x=0.25)


@pytest.mark.parametrize(
    ("arguments", "keywords", "error", "text"),
    [
        ((5, 0.5), {"terms": 0}, ValueError, "terms"),
        ((5, 0.5), {"terms": 101}, ValueError, "terms"),
        ((5, 0.5), {"terms": 2.5}, ValueError, "terms"),
        ((5, 0.5), {"dps": 20, "backend": "float64"}, ValueError, "dps"),
        ((5.5, 0.5), {}, ValueError, "n must"),
        ((5, 0.5j), {}, ValueError, "x must be real"),
        ((5, np.inf), {}, ValueError, "x must"),
        ((5, arb(0.5, 1e-9)), {}, ValueError, "x must be exact"),
        ((5,), {}, TypeError, "n, x"),
        ((5, 0.5), {"tolerance": 1e-3}, TypeError, "tolerance"),
    ],
)
def test_bad_arguments(arguments, keywords, error, text):
    with pytest.raises(error, match=text):
        stieltjes(*arguments, **keywords)


@pytest.mark.parametrize("tolerance", [0, -1, float("nan"), "1e-2001"])
def test_a_bad_tolerance(tolerance):
    with pytest.raises(ValueError, match="tolerance"):
        mc.expansions.bessel_hankel.terms_needed(0, 50, tolerance=tolerance)
