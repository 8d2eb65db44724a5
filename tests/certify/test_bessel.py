"""Each bound on Bessel functions against mpmath, where it is the whole radius."""

from types import SimpleNamespace

import mpmath
import pytest
from flint import acb, arb, fmpq

from mpclassical import besselj
from mpclassical.backends import bessel_balls
from mpclassical.backends.balls import precision
from mpclassical.backends.bessel_balls import _rational_series, bessel_on_ball
from mpclassical.certify.ranges.bessel import _enclosures, _schlafli_bound, _size_bounds, _sonin_bound

MP = mpmath.mp.clone()
MP.dps = 40


def samples(ball, shares=(-1, -0.4, 0, 1)):
    if isinstance(ball, acb):
        return {MP.mpc(a, b) for a in samples(ball.real, (-1, 1)) for b in samples(ball.imag, (-1, 1))}
    if isinstance(ball, arb):
        return {MP.mpf(ball.mid()) + share * MP.mpf(ball.rad()) for share in shares}
    return {MP.mpf(int(ball.p)) / int(ball.q)}


def filled(value, nu, x, function=MP.besselj):
    """Checks that the ball holds the function's samples, and returns the share of its radius they use."""
    assert value.is_finite()
    with precision(200):
        true = [
            acb(arb(v.real), arb(v.imag)) for v in (function(a, b) for a in samples(nu) for b in samples(x))
        ]
        assert all(map(acb(value).contains, true))
        return max(float(abs(each - value.mid()) / value.rad()) for each in true)


@pytest.mark.parametrize(
    ("nu", "x", "modified"),
    [
        (fmpq(1, 3), arb(5, 1e-6), False),
        (fmpq(1, 3), arb(5, 1e-6), True),
        (fmpq(-3), arb(-7, 1e-6), False),
        (fmpq(-3), arb(7, 1e-6), True),
        (fmpq(0), arb(99.7468198586806, 0.05), False),  # an extremum, so the curvature is all there is
        (fmpq(0), arb(100, 0.5), True),  # where the growth of N matters
        (fmpq(-81, 2), arb(2, 0.02), False),
        (fmpq(0), arb(0.5, 0.01), False),
        (fmpq(0), arb(2.404825557695773, 0.01), False),  # a zero, where the slope alone sets N
        (fmpq(-1, 2), arb(0.01, 1e-4), False),  # like 1/√x, whose curvature is just k·λ·N
        (fmpq(5, 2), acb(arb(3, 1e-3), arb(-4, 1e-3)), False),
        (fmpq(-301), arb(280, 1e-6), False),
        (fmpq(901, 3), arb(280, 1e-6), True),
    ],
)
def test_a_small_ball_is_enclosed_tightly(nu, x, modified):
    with precision(100):
        value = bessel_on_ball(nu, x, 80, modified)
    assert filled(value, nu, x, MP.besseli if modified else MP.besselj) > 0.5


@pytest.mark.parametrize("nu", [fmpq(601, 3), fmpq(-601, 3), -20 + fmpq(1, 10**20)])
@pytest.mark.parametrize("x", [arb(3), arb(40), acb(5, 30)])
@pytest.mark.parametrize("bits", [4, 30])
def test_the_power_series_at_low_precision(nu, x, bits):
    for sign, function in ((-1, MP.besselj), (1, MP.besseli)):
        with precision(bits):
            value = _rational_series(nu, x, sign, 60)
        filled(value, nu, x, function)


@pytest.mark.parametrize(("nu", "x"), [(fmpq(1, 3), arb(22)), (fmpq(1, 3), arb(23)), (fmpq(-61, 2), arb(9))])
def test_the_power_series_cut_off_as_early_as_its_bound_allows(nu, x, monkeypatch):
    monkeypatch.setattr(bessel_balls, "ctx", SimpleNamespace(prec=-1000))  # every term counts as negligible
    with precision(200):
        value = _rational_series(nu, x, 1, 60)
    assert filled(value, nu, x, MP.besseli) > 0.1


@pytest.mark.parametrize(
    ("nu", "x", "share"),
    [
        (0, arb(0.01), 0.2),
        (0.3, acb(2, 9), 0.02),
        (-6, arb(0.5), 0.02),
        (-6.5, arb(0.5), 0.02),
        (-40, arb(30), 0.02),
    ],
)
def test_schlaflis_bound_holds_the_function_and_its_slope_in_the_order(nu, x, share):
    (point,) = samples(x)
    slope = MP.diff(lambda order: MP.besselj(order, point), MP.mpf(nu), h=MP.mpf(10) ** -15)
    largest = max(abs(slope), abs(MP.besselj(nu, point)))
    assert share < largest / float(_schlafli_bound(arb(nu), x)) <= 1


@pytest.mark.parametrize(("nu", "x"), [(0, arb(0.01)), (0, acb(50, 9)), (-6, arb(0.5))])
def test_schlaflis_bound_exceeds_its_integrals_and_widens_a_ball_of_orders(nu, x):
    c, height = float(x.real), float(x.imag)
    second = MP.quad(lambda t: MP.exp(-nu * t - c * MP.sinh(t)) * (1 + t / MP.pi), MP.linspace(0, 12, 5))
    bound = _schlafli_bound(arb(nu), x)
    assert float(bound) >= MP.pi / 2 * MP.cosh(height) + second
    with precision(100):
        assert next(_enclosures(arb(nu, 1e-9), x, 80)).real.rad() > 0.999e-9 * bound


@pytest.mark.parametrize(
    ("nu", "a", "b", "share"),
    [
        (fmpq(1, 3), 1000, 1010, 0.95),
        (fmpq(0), 2.5, 5, 0.7),  # from a zero
        (fmpq(100), 50, 120, 0.3),  # across the turning point, and the first peak
        (fmpq(100), 103.5, 104, 0.7),  # that peak lies before the point where S is taken
        (fmpq(-601, 6), 100, 104, 0.3),
        (fmpq(-21, 2), 2, 30, 0.99),
        (fmpq(-20) + fmpq(1, 10**30), 5, 15, 0.99),  # |J| rises towards the turning point
        (arb(10, 1e-6), 30, 40, 0.9),
    ],
)
def test_sonins_bound(nu, a, b, share):
    largest = max(abs(MP.besselj(v, a + (b - a) * k / 40)) for v in samples(nu, [1]) for k in range(41))
    with precision(200):
        assert share < largest / float(_sonin_bound(nu, arb(a), arb(b), 80)) <= 1 + 1e-9


@pytest.mark.parametrize(("nu", "x"), [(0, arb(0, 0.01)), (2.5, arb(0.1, 0.05)), (0, acb(0, arb(3, 0.1)))])
def test_the_bounds_on_the_size(nu, x):
    largest = max(abs(MP.besselj(nu, point)) for point in samples(x))
    bounds = [float(bound.upper()) for bound in _size_bounds(arb(nu), x) if bound.is_finite()]
    assert largest <= min(bounds) <= 5 * largest


@pytest.mark.parametrize(
    ("nu", "x", "share"),
    [
        (arb(30, 2), arb(20, 3), 0.99),  # two corners
        (fmpq(30), arb(32, 4), 0.1),  # past the turning point, where the corners say nothing
        (fmpq(-3), arb(-(10**6), 1000), 0.5),
        (arb(-300, 1e-9), arb(280, 1e-9), 1e-3),  # the central order is a negative whole number
        (arb(-301, 1e-9), arb(280), 1e-3),
        (arb(250, 1e-9), arb(300), 1e-3),
        (arb(3, 1e-3), acb(-50, 1), 0.01),
        (arb(3.25, 1e-3), acb(-50, -1), 0.01),
        (arb(3.25, 1e-3), acb(-50, 0), 0.01),
        (fmpq(1000, 3), acb(arb(-400, 1e-20), 0), 0.5),  # along the cut
        (fmpq(1, 3), acb(-4, arb(0, 1e-9)), 0.1),  # across it
    ],
)
def test_ranges_on_balls(nu, x, share):
    assert filled(besselj(nu, x, dps=30), nu, x) > share
