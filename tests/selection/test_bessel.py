import mpmath
import numpy as np
import pytest
from flint import arb, fmpq

from mpclassical.backends.balls import Balls
from mpclassical.backends.float64 import Float64
from mpclassical.backends.multiprecision import Multiprecision
from mpclassical.backends.scalar import SCALAR
from mpclassical.selection.bessel import bessel_i_scaled, bessel_j, bessel_pair
from mpclassical.series.bessel import debye_polynomials

FUNCTIONS = [(bessel_j, mpmath.besselj), (bessel_i_scaled, mpmath.besseli)]
# None is next to a zero, and the last three are beyond the range of a double.
POINTS = [
    (-0.75, 1e-3),
    (0.25, 7),
    (0.25, 31),
    (5.5, 30.5),
    (7, 30),
    (30, 45),
    (49, 29),
    (50, 2),
    (300.5, 290),
]
POINTS += [(300.5, 1e-5), (2000, 40), (2.5, 1e-300)]


def on(B, function, nu, x):
    """Balls and mpf numbers have the function themselves."""
    own = getattr(B, function.__name__.removesuffix("_scaled"), None)
    return (own(nu, x), 0) if own else function(B, nu, x)


def relative_error(peer, nu, x, mantissa, log):
    with mpmath.workdps(70):
        return abs(mpmath.mpf(mantissa) * mpmath.exp(log) / peer(nu, x) - 1)


@pytest.mark.parametrize(("function", "peer"), FUNCTIONS)
@pytest.mark.parametrize(("B", "bits"), [(SCALAR, 48), (Balls(200), 190), (Multiprecision(200), 190)])
def test_lone_points(function, peer, B, bits):
    for nu, x in POINTS:
        with B.scope():
            mantissa, log = on(B, function, fmpq(*float(nu).as_integer_ratio()), B.extended.number(x))
        with mpmath.workdps(70):
            assert relative_error(peer, nu, x, mantissa, mpmath.mpf(log)) < 2.0**-bits, (nu, x)


@pytest.mark.parametrize(("function", "peer"), FUNCTIONS)
def test_arrays_of_orders(function, peer):
    B = Float64()
    with B.scope():
        mantissas, logs = function(B, *map(B.extended.number, np.array(POINTS).T))
    for point, mantissa, hi, lo in zip(POINTS, mantissas, logs.hi, logs.lo):
        assert relative_error(peer, *point, mantissa, mpmath.fadd(hi, lo, exact=True)) < 2.0**-48, point


@pytest.mark.parametrize(("function", "peer"), FUNCTIONS)
def test_a_pair_shares_its_scale(function, peer):
    with SCALAR.scope():
        lower, upper, log = bessel_pair(SCALAR, function, fmpq(99, 2), arb(2) ** -40)
    with mpmath.workdps(70):
        for nu, mantissa in ((49.5, lower), (50.5, upper)):
            assert relative_error(peer, nu, 2.0**-40, mantissa, mpmath.mpf(log)) < 2.0**-48


@pytest.mark.parametrize(("function", "peer"), FUNCTIONS)
@pytest.mark.parametrize("nu", [fmpq(1, 3), fmpq(1000, 3)])
def test_an_inexact_argument_costs_few_bits(function, peer, nu):
    B = Balls(200)
    with B.scope(), mpmath.workdps(90):
        value, _ = on(B, function, nu, arb(fmpq(271, 3)))
        assert value.rel_accuracy_bits() > 185
        assert value.contains(arb(peer(mpmath.mpf(int(nu.p)) / 3, mpmath.mpf(271) / 3)))


def test_debye_polynomials_are_those_of_dlmf():
    """DLMF 10.41.10 has U_1 = (3p − 5p³)/24 and U_2 = (81p² − 462p⁴ + 385p⁶)/1152."""
    _, first, second = debye_polynomials(3)
    assert (first.low, [24 * c for c in first.coefficients]) == (-3, [5, 3])
    assert (second.low, [1152 * c for c in second.coefficients]) == (-6, [385, 462, 81])
