import math

import pytest
from flint import arb, fmpq

from mpclassical.backends.balls import Balls
from mpclassical.backends.multiprecision import Multiprecision
from mpclassical.backends.scalar import SCALAR
from mpclassical.special.gamma_ratio import gamma_ratio, gamma_ratio_coefficients

BALLS = Balls(300)


def error(B, n, alpha, beta, terms):
    with B.scope():
        value = gamma_ratio(B, *map(B.number, (n, alpha, beta)), terms)
    with BALLS.scope():
        true = arb(n + alpha + 1).gamma() / arb(n + 1).gamma() / arb(n + (alpha + beta + 1) / 2) ** alpha
        return float(abs(arb(value) / true - 1).upper())


@pytest.mark.parametrize("rho", [fmpq(2, 3), fmpq(-1, 7), fmpq(13, 5)])
def test_the_printed_coefficients(rho):
    """The paper's C_2 lacks its factor ρ."""
    printed = [
        1,
        -rho / 12,
        rho * (5 * rho + 1) / 1440,
        -rho * (4 + 21 * rho + 35 * rho**2) / 362880,
        rho * (18 + 101 * rho + 210 * rho**2 + 175 * rho**3) / 87091200,
    ]
    with BALLS.scope():
        assert all(abs(c - p) < 1e-80 for c, p in zip(gamma_ratio_coefficients(BALLS, arb(rho), 5), printed))


@pytest.mark.parametrize("terms", range(1, 7))
def test_the_error_falls_at_its_order(terms):
    near, far = (error(BALLS, n, fmpq(1, 3), fmpq(1, 5), terms) for n in (1000, 10000))
    assert math.log10(near / far) == pytest.approx(2 * terms, abs=0.01)


@pytest.mark.parametrize(("B", "tolerance"), [(SCALAR, 1e-15), (Multiprecision(200), 1e-58), (BALLS, 1e-70)])
@pytest.mark.parametrize("n", [500, 10**12])
def test_every_backend(B, tolerance, n):
    assert error(B, n, fmpq(17, 4), fmpq(-3, 4), 20) < tolerance


def test_it_ends_for_a_whole_alpha():
    assert error(BALLS, 3, fmpq(5), fmpq(1, 5), 3) < 1e-80
