import math
from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx, fmpq

import mpclassical as mc
from mpclassical.expansions import bessel_airy, bessel_debye, bessel_hankel, bessel_miller, bessel_series


@pytest.mark.parametrize("terms", range(1, 7))
@pytest.mark.parametrize(
    ("expansion", "point", "power_per_term"),
    [
        (bessel_debye, lambda size: (size, size / 2), 1),
        (bessel_debye, lambda size: (size, size * 2), 2),
        (bessel_hankel, lambda size: (fmpq(1, 3), size), 2),
        (bessel_airy, lambda size: (size, size / 2), 2),
        (bessel_airy, lambda size: (size, size), 2),
        (bessel_airy, lambda size: (size, size * 2), 2),
    ],
)
def test_the_error_falls_at_its_order(expansion, point, power_per_term, terms):
    def error(size):
        """The largest over a few neighbours, since the error oscillates too."""
        sizes = [size + fmpq(k, 2) for k in range(7)]
        scaled = (expansion.truncation_error(*point(s), terms=terms) * (s / size) ** order for s in sizes)
        return max(abs(float(value)) for value in scaled)

    order = power_per_term * terms
    assert math.log(error(400) / error(1600), 4) == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize(
    ("expansion", "nu", "x"),
    [
        (bessel_series, "1/3", 2),
        (bessel_series, "-1/2", 1),
        (bessel_miller, "21/2", 5),
        (bessel_miller, "-7/3", 1),
    ],
)
def test_convergent_methods_converge(expansion, nu, x):
    errors = [abs(float(expansion.truncation_error(nu, x, terms=k))) for k in (1, 2, 3, 4, 5, 6, 60)]
    assert all(later < earlier for earlier, later in zip(errors, errors[2:]))
    assert errors[5] < 1e-4 and errors[6] < 1e-50


@pytest.mark.parametrize("terms", [1, 2, 6])
@pytest.mark.parametrize(
    ("expansion", "nu", "x"),
    [
        (bessel_series, 0.25, 30.0),
        (bessel_series, -7.5, 2.0),
        (bessel_series, 3, -2.0),
        (bessel_debye, 40.5, 20.0),
        (bessel_debye, 40.5, 90.0),
        (bessel_hankel, -2.25, 1e20),
        (bessel_airy, 40.5, 3.0),
        (bessel_airy, 40.5, 40.5),
        (bessel_airy, 40.5, 40.5 + 2.0**-40),
        (bessel_airy, 40.5, 900.0),
        (bessel_miller, 10.5, 5.0),
        (bessel_miller, -30, 1.0),
    ],
)
def test_every_backend_gives_the_same_sum(expansion, nu, x, terms):
    ball = expansion(nu, x, terms=terms, dps=40, backend="arb")
    with ctx.workprec(200):
        assert ball.rad() < 1e-40 * abs(ball)
        assert abs(arb(expansion(nu, x, terms=terms, dps=40)) / ball - 1) < 1e-39
        assert abs(expansion(nu, x, terms=terms) / ball - 1) < 1e-14


@pytest.mark.parametrize(("nu", "x"), [(0, 1), (3, -2), (-3, 2), (-9, 2), (2, 0), (0, 0)])
def test_the_series_of_a_whole_order_is_rational(nu, x):
    terms = [
        (-1) ** k * Fraction(x, 2) ** (nu + 2 * k) / (math.factorial(k) * math.factorial(nu + k))
        for k in range(max(0, -nu), 5)
    ]
    assert bessel_series(nu, x, terms=5) == float(sum(terms))


def test_the_series_of_a_negative_order():
    expected = sum(
        (-1) ** k * 1.5 ** (2 * k - 7.5) / (math.factorial(k) * math.gamma(k - 6.5)) for k in range(3)
    )
    assert bessel_series(-7.5, 3, terms=3) == pytest.approx(expected, rel=1e-14)


def test_two_steps_of_miller_by_hand():
    """At x = 1 the values of the orders 2, 1, 0 are 1, 4, 7, and J_0 + 2·J_2 = 1."""
    assert bessel_miller(0, 1, terms=2) == pytest.approx(7 / 9, rel=1e-15)


@pytest.mark.parametrize(("nu", "x"), [(0, 1), ("21/2", 5), ("-7/3", 12), (-3, 2), (40, 70)])
def test_miller_s_counts_share_one_run(nu, x):
    together = bessel_miller._at(nu, x).errors(range(1, 31))
    for terms in (1, 2, 7, 30):
        assert together[terms - 1].overlaps(bessel_miller.truncation_error(nu, x, terms=terms))


def test_airy_coefficients_at_the_turning_point():
    """A_1(0) = −1/225, B_0(0) = 2^(1/3)/70 and B_1(0) = −1213·2^(1/3)/1023750 (Olver, chapter 11)."""
    with mpmath.workdps(50):
        nu, root = mpmath.mpf(8), mpmath.cbrt(2)
        a, b = 1 - 1 / (225 * nu**2), root / 70 - 1213 * root / (1023750 * nu**2)
        expected = root / 2 * (mpmath.airyai(0) * a + mpmath.airyai(0, derivative=1) * b / 16)
        assert abs(bessel_airy(8, 8, terms=2, dps=45) / expected - 1) < 1e-44


def test_hankel_ends_at_a_half_integer_order():
    error = bessel_hankel.truncation_error("5/2", 3, terms=2)
    assert error.contains(0) and error.rad() < arb("1e-1000")
    assert bessel_hankel.terms_needed("5/2", 3) == 2


def test_an_enclosure_holds_the_function():
    assert bessel_debye.enclose(100, 50, terms=3).contains(mc.besselj(100, 50, dps=60, backend="arb"))


@pytest.mark.parametrize(
    ("expansion", "nu", "x"),
    [
        (bessel_series, 0.5, -1),
        (bessel_series, -0.5, 0),
        (bessel_debye, 5, 5),
        (bessel_debye, 0, 5),
        (bessel_hankel, 1, 0),
        (bessel_airy, -5, 1),
        (bessel_miller, 1, -1),
        (bessel_miller, 1e6, 1),
    ],
)
def test_outside_the_domain(expansion, nu, x):
    with pytest.raises(ValueError, match=f"{expansion.name} needs"):
        expansion(nu, x)
