import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq

from mpclassical import besselj, explain
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.scalar import SCALAR
from mpclassical.certify.references import reference
from mpclassical.selection.bessel_complex import complex_large_order
from mpclassical.selection.bessel_plan import PLANS, choose

EPS = 2.0**-52


def exact(number):
    return fmpq(*float(number).as_integer_ratio())


def assert_within_promise(nu, x):
    """On arrays of orders, and point by point."""
    for order, point, value in zip(nu, x, besselj(nu, x)):
        proven = reference("besselj", (float(order),))
        truth, envelope = proven.enclose(exact(point), 70), proven.envelope(exact(point))
        for got in (value, besselj(order, point)):
            if math.isinf(got):
                assert got == float(truth), (order, point)
                continue
            with ctx.workprec(100):
                assert abs(truth - got) <= 16 * EPS * envelope + arb(2) ** -1074, (order, point)


def borders(nu):
    """The two doubles at each change of plan."""
    grid = np.concatenate([np.geomspace(1e-2, 1e9, 300), abs(nu) + np.linspace(0, 3, 5)])
    grid = np.sort(np.concatenate([grid, abs(nu) * np.linspace(0.01, 3, 300)]))
    grid = grid[grid > 0].tolist()
    for left, right in zip(grid, grid[1:]):
        if (plan := choose(SCALAR, nu, left)) != choose(SCALAR, nu, right):
            while left < (middle := (left + right) / 2) < right:
                left, right = (middle, right) if choose(SCALAR, nu, middle) == plan else (left, middle)
            yield from (left, right)


BORDER_ORDERS = [0.0, -0.99, 4.7, 7.25, -14.5, 31.0, 49.99, -49.99, 50.0, -50.25, 75.0, 400.5, -400.5, 1600.0]


@pytest.mark.parametrize("nu", BORDER_ORDERS)
def test_both_sides_of_every_border(nu):
    x = list(borders(nu))
    assert_within_promise([nu] * len(x), x)


def test_the_borders_meet_every_plan():
    met = {PLANS[choose(SCALAR, nu, x)] for nu in BORDER_ORDERS for x in borders(nu)}
    assert met == set(PLANS)


def test_random_points():
    rng = np.random.default_rng(1)
    nu = rng.choice([-1, 1], 400) * 10 ** rng.uniform(-2, 2.7, 400)
    near = abs(abs(nu) + rng.normal(size=400) * 10 ** rng.uniform(-3, 2, 400))
    assert_within_promise(nu, np.where(rng.random(400) < 0.5, near, 10 ** rng.uniform(-3, 6, 400)))


@pytest.mark.parametrize(
    "nu", [0, 1e-300, -1e-300, 0.5, -1 + EPS / 2, -1 - EPS, -30 + 16 * EPS, -200 - 256 * EPS]
)
def test_extreme_arguments_and_orders_next_to_integers(nu):
    x = [5e-324, 1e-310, 1e-155, 1e-8, 1.0, 29.0, 31.0, 150.0, 199.0, 1e20, 1e155, 1.79e308]
    assert_within_promise([nu] * len(x), x)


def test_a_subnormal_value_at_a_negative_order_and_argument():
    expected = sum(Fraction((-1) ** k, math.factorial(k) * math.factorial(172 + k)) for k in range(10))
    assert besselj(-172, -2.0) == besselj([-172], -2.0)[0] == float(expected)


@pytest.mark.parametrize("nu", [1e6 + 0.25, 1e9 - 1, -1e9 + 1.25])
def test_huge_orders(nu):
    """Against the Airy type in balls, which the next test holds against the proven path."""
    steps = np.array([-40, -9, -7, -1, -1e-3, 0, 1e-6, 0.5, 7, 9, 50, 1000])
    x = np.concatenate([abs(nu) + steps * abs(nu) ** (1 / 3), abs(nu) * np.array([2, 1e4, 1e8, 1e9, 1e12])])
    for point, value in zip(x, besselj(nu, x)):
        truth = float(complex_large_order(exact(nu), Gaussian(exact(point), fmpq(0))).real)
        amplitude = (point * point - nu * nu + point ** (4 / 3)) ** -0.25 / 2 if point >= abs(nu) else 0
        assert abs(value - truth) <= 16 * EPS * max(abs(truth), amplitude)


@pytest.mark.parametrize("nu", [500.5, -500.5, -501])
def test_the_complex_form_for_large_orders(nu):
    for x in (500.5 + 0j, -500.5 + 0j, 500 + 1e-200j, 900j, -300 + 40j, 1 + 1j, 1e5 + 1j):
        point = Gaussian(exact(x.real), exact(x.imag))
        truth = reference("besselj", (nu,)).enclose(point, 70)
        assert abs(complex_large_order(exact(nu), point) - truth) < EPS * abs(truth)


def test_complex_doubles():
    for nu, x in ((0, 1 + 2j), (0.5, -3 + 0j), (-2.5, -3 - 4j), (-3, 2 + 1j), (1.5, 4 + 0j), (20, 300j)):
        with mpmath.workdps(30):
            assert besselj(nu, x) == pytest.approx(complex(mpmath.besselj(nu, x)), rel=4 * EPS, abs=0)
    assert besselj([0, 1], 1000j).tolist() == [complex(math.inf, 0), complex(0, math.inf)]
    assert besselj(1e9, 1e9 + 1e-9j) == pytest.approx(besselj(1e9, 1e9), rel=1e-11)


def test_limits_in_doubles():
    nu, limits = [0, 2.5, -3, -0.5, -1.5], [1, 0, 0, math.inf, -math.inf]
    assert besselj(nu, 0.0).tolist() == [besselj(order, 0.0) for order in nu] == limits
    assert besselj(3, [math.inf, -math.inf]).tolist() == [0, 0]
    assert np.isnan([*besselj([math.nan, 0.5, math.nan], [-1, math.nan, 0]), besselj(math.nan, 1)]).all()
    assert besselj([1e9, -1e9 + 0.5], 1.0).tolist() == [0, -math.inf]


def test_shapes_and_symmetries():
    table = besselj(np.arange(-3, 4)[:, None], [-2.0, 2.0])
    assert table.shape == (7, 2) and besselj(0, []).shape == (0,) and isinstance(besselj(0, 1), float)
    assert table[:, 0].tolist() == table[::-1, 1].tolist()
    assert table[0, 1] == -table[6, 1] == pytest.approx(-float(mpmath.besselj(3, 2)), rel=4 * EPS)


@pytest.mark.parametrize(
    ("nu", "x"),
    [
        ("1/3", "0.3"),
        ("-7/2", "100"),
        ("-3", "-2.5"),
        ("-3", "1+2j"),
        ("1000/3", "350.1"),
        ("-1000/3", "7-90j"),
    ]
    + [("0", "1e40"), ("0", "2.4048255576957727686216318793264546431242449")],
)
def test_fifty_digits(nu, x):
    with mpmath.workdps(150), ctx.workprec(500):
        expected = mpmath.besselj(mpmath.mpmathify(nu), mpmath.mpmathify(x))
        assert abs(besselj(nu, x, dps=50) / expected - 1) < 1e-50
        ball = besselj(nu, x, dps=50, backend="arb")
        assert acb(ball).contains(acb(expected)) and ball.rad() < 1e-50 * abs(ball)


def test_the_largest_proven_order_obeys_the_recurrence():
    below, middle, above = besselj(["29993/3", "29996/3", "29999/3"], "10000.3", dps=50, backend="arb")
    with ctx.workprec(200):
        assert abs((below + above) / middle * fmpq(100003, 10) - fmpq(2 * 29996, 3)) < 1e-44


@pytest.mark.parametrize(
    ("nu", "x", "widest"),
    [
        (0, arb(90, 1e-20), 1e-20),
        (-3, arb(-5, 0.5), 0.6),
        (2, arb(0, 1), 0.2),
        (0, arb(1000, 900), 1.01),
        (300, arb(100, 1e-9), 1e-110),
        (arb(0.5, 1e-20), arb(100), 1e-19),
        (arb(300, 1e-9), arb(100), 1e-110),
        (arb(-300.5, 1e-30), arb(280), 1e-25),
        (arb(-2, 0.5), arb(3, 0.1), 20),
        (0.5, acb(arb(-1, 0.01), arb(0, 0.01)), 2),
        (arb(0.5, 1e-9), acb(arb(40, 1e-9), 3), 1e-7),
    ],
)
def test_balls_hold_the_range(nu, x, widest):
    def samples(ball):
        return [mpmath.mpf(ball.mid()) + side * mpmath.mpf(ball.rad()) for side in (-1, -0.3, 0, 1)]

    value = besselj(nu, x, dps=40)
    assert value.rad() < widest
    with mpmath.workdps(80), ctx.workprec(300):
        points = [mpmath.mpc(a, b) if b else a for a in samples(x.real) for b in set(samples(x.imag))]
        for order in set(samples(arb(nu))):
            assert all(acb(value).contains(acb(mpmath.besselj(order, point))) for point in points)


@pytest.mark.parametrize(
    ("nu", "x", "options", "error", "text"),
    [
        (0.5, -1, {}, ValueError, "x must not be negative unless nu is whole"),
        ([1, 0.5], -1, {}, ValueError, "nu = 0.5"),
        ("1/2", -1, {"dps": 20}, ValueError, "x must not be negative"),
        (0.5, arb(0, 1), {}, ValueError, "x must not be negative"),
        (-0.5, 0, {"dps": 20}, ValueError, "infinite at x = 0"),
        (-0.5, acb(0, arb(0, 1)), {}, ValueError, "clear of 0"),
        (2e9, 1, {}, ValueError, "nu must lie within"),
        (10001, 1, {"dps": 20}, ValueError, "nu must lie within"),
        (1j, 1, {}, TypeError, "nu must be real"),
        (0, math.inf, {"dps": 20}, ValueError, "x must be finite"),
        (0, arb(1, 1), {"backend": "mpmath"}, ValueError, "ball"),
        ([1, 2], [1, 2, 3], {}, ValueError, "broadcast"),
    ],
)
def test_bad_input(nu, x, options, error, text):
    with pytest.raises(error, match=text):
        besselj(nu, x, **options)


def test_explain_names_each_method():
    points = [(0, 1), (30, 40), (100, 100), (100, 200), (0, 100)]
    for (nu, x), word in zip(points, ["series", "Miller", "Airy", "Debye", "Hankel"]):
        explanation = explain("besselj", nu, x)
        assert word in explanation.method and explanation.terms > 0
    assert "proven" in explain("besselj", 0, 1, dps=30).method


def test_the_envelope_is_the_amplitude():
    envelope = reference("besselj", (0.5,)).envelope(fmpq(7))
    assert float(envelope) == pytest.approx(math.sqrt(2 / (7 * math.pi)), rel=1e-6)
