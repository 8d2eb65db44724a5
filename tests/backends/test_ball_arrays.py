"""Each operation on balls of double-doubles against exact rationals, and each function against arb."""

import ctypes
import math
import operator
import platform

import numpy as np
import pytest
from flint import arb, arb_poly, ctx, fmpq

from mpclassical.backends import ball_arrays as module
from mpclassical.backends.ball_arrays import Ball, Floating, arithmetic_is_standard, ball_arrays
from mpclassical.backends.pair import two_sum

B = ball_arrays()
COUNT = 600
EDGES = [0.0, 5e-324, 2.0**-1022, 2.0**-970, 2.0**-511, 1 - 2.0**-53, 1.0, 2.0**511, 2.0**997, 1.797e308]


@pytest.fixture(autouse=True)
def _scope():
    with B.scope(), ctx.workprec(400):
        yield


def exact(number):
    return fmpq(*float(number).as_integer_ratio())


def hard_balls(seed, least=-1074, most=1024, wide=True):
    """Mantissas next to powers of two, low parts of half an ulp or none, and radii from 0 to the size."""
    rng = np.random.default_rng(seed)
    mantissas = rng.choice([0.5, 1.0], COUNT) + rng.integers(-3, 4, COUNT) * 2.0**-53
    mantissas = np.where(rng.random(COUNT) < 0.5, rng.uniform(0.5, 1, COUNT), mantissas)
    hi = np.ldexp(mantissas, rng.integers(least, most, COUNT))
    if most == 1024:
        hi[::5] = rng.choice(EDGES, len(hi[::5]))
    hi *= rng.choice([-1, 1], COUNT)
    shares = np.where(rng.random(COUNT) < 0.5, rng.uniform(-1, 1, COUNT), rng.choice([-1, 0, 0.999], COUNT))
    radii = abs(hi) * rng.choice([0, 0, 2.0**-104, 2.0**-53, 0.01, 0.999999, 1.5], COUNT)
    return Ball(*two_sum(hi, np.spacing(hi) * shares / 2), np.minimum(radii, 1e308) * wide)


def parts(ball):
    return zip(*np.broadcast_arrays(*map(np.atleast_1d, ball.parts)))


def corners(hi, lo, radius):
    middle = exact(hi) + exact(lo)
    return [middle - exact(radius), middle, middle + exact(radius)]


def used_share(result, function, *operands):
    """How much of its radius each known result needs, at the corners of its operands."""
    shares = []
    for (hi, lo, radius), *given in zip(parts(result), *map(parts, operands)):
        if math.isfinite(radius):
            assert abs(exact(lo)) * 2**53 <= abs(exact(hi))
            points = [[]]
            for ball in given:
                points = [[*point, corner] for point in points for corner in corners(*ball)]
            errors = [abs(function(*point) - exact(hi) - exact(lo)) for point in points]
            assert all(error <= exact(radius) for error in errors), given
            shares.append(max(float(error / exact(radius)) for error in errors))
    return shares


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_the_four_operations_hold_every_point(operation):
    a, b = hard_balls(1), hard_balls(2)
    assert len(used_share(operation(a, b), operation, a, b)) > COUNT / 3
    a, b = hard_balls(3, -3, 3), hard_balls(4, -3, 3)
    assert max(used_share(operation(a, b), operation, a, b)) > 0.999
    a, b = hard_balls(5, -540, -480), hard_balls(6, -540, -480)  # products around the threshold of underflow
    assert len(used_share(operation(a, b), operation, a, b)) > COUNT / 2


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_the_rounding_error_is_bounded_and_not_by_much(operation):
    a, b = hard_balls(7, 0, 2, wide=False), hard_balls(8, 0, 2, wide=False)
    result = operation(a, b)
    shares = used_share(result, operation, a, b)
    assert len(shares) == COUNT and max(shares) > 0.1 and result.radius.max() < 2.0**-99


def test_a_divisor_that_may_be_zero_gives_nothing():
    assert not np.isfinite(
        (1 / Ball(np.array([0.0, 1, -1, 1e-320]), 0.0, np.array([0, 1, 2, 1.0]))).radius
    ).any()


@pytest.mark.parametrize(
    "name, least, most",
    [("sqrt", -1074, 1024), ("cbrt", -900, 900), ("log", -1074, 1024), ("exp", -1074, 12), ("exp", -12, 11)],
)
def test_functions_hold_every_point(name, least, most):
    x = hard_balls(9, least, most)
    function = (lambda point: point.root(3)) if name == "cbrt" else getattr(arb, name)
    shares = used_share(getattr(B, name)(x), lambda point: function(arb(point)), x)
    assert len(shares) > COUNT / 6 and max(shares) > 0.1


@pytest.mark.parametrize("least, most", [(-1074, 1024), (-10, 60)])
def test_sine_and_cosine_hold_every_point(least, most):
    x = hard_balls(10, least, most)
    for result, function in zip(B.sincos(x), (arb.sin, arb.cos)):
        assert len(used_share(result, lambda point, f=function: f(arb(point)), x)) > COUNT / 3


@pytest.mark.parametrize("least, most", [(-1074, 1024), (-4, 4)])
def test_atan2_holds_every_point(least, most):
    y, x = abs(hard_balls(11, least, most)), hard_balls(12, least, most)
    shares = used_share(B.atan2(y, x), lambda y, x: arb.atan2(arb(max(y, 0)), arb(x)), y, x)
    assert len(shares) > COUNT / 3


def test_functions_are_narrow_midway_between_the_entries_of_their_tables():
    steps = np.arange(-300, 300) + 0.4999
    angles, logs = Ball(steps * math.pi / 256), Ball(steps * math.log(2) / 256)
    powers, y, x = Ball(np.exp(logs.hi)), Ball(abs(np.sin(angles.hi))), Ball(np.cos(angles.hi))
    cases = [(B.exp(logs), arb.exp, logs), (B.log(powers), arb.log, powers), (B.atan2(y, x), arb.atan2, y, x)]
    cases += zip(B.sincos(angles), (arb.sin, arb.cos), (angles, angles))
    for result, function, *operands in cases:
        shares = used_share(result, lambda *point, f=function: f(*map(arb, point)), *operands)
        assert len(shares) == len(steps) and result.radius.max() < 2.0**-97


@pytest.mark.parametrize("name", ["exp", "log", "sin", "cos", "atan"])
def test_the_taylor_remainders_hold_where_they_are_all_of_the_radius(name, monkeypatch):
    """The tables' entries are chosen badly, which may cost width and nothing else."""
    whole = module._whole
    monkeypatch.setattr(module, "_whole", lambda steps: whole(steps * 0))
    x = Ball(np.linspace(-1.5, 1.5, 200) + (name == "log"))
    x = abs(x) if name == "atan" else x
    functions = {"sin": lambda x: B.sincos(x)[0], "cos": lambda x: B.sincos(x)[1]}
    functions.update(exp=B.exp, log=B.log, atan=lambda y: B.atan2(y, Ball(1.0)))
    assert max(used_share(functions[name](x), lambda point: getattr(arb(point), name)(), x)) > 0.3


def test_order_and_size():
    a, b = hard_balls(13, -2, 2), hard_balls(14, -2, 2)
    for result, function in ((B.maximum(a, b), max), (B.minimum(a, b), min), (abs(a), lambda a, _: abs(a))):
        assert len(used_share(result + 0, function, a, b)) == COUNT
    for x in (a, hard_balls(15), Ball(np.ones(2), np.array([-1, 1]) * 2.0**-54, 1.0)):
        for ball, positive, size in zip(parts(x), x.is_positive(), x.size()):
            assert not positive or min(corners(*ball)) > 0
            assert size == math.inf or max(map(abs, corners(*ball))) <= exact(size)


def test_scaling_beyond_the_range_of_doubles():
    x = hard_balls(16)
    for exponent in (-(2**60), -1100, -1023, -1022, 0, 1023):
        factor = fmpq(2) ** max(exponent, -3000)
        assert len(used_share(x.scaled(exponent), lambda point, f=factor: point * f, x)) >= COUNT / 3 * (
            exponent < 1
        )
    assert not np.isfinite(x.scaled(1024).radius).any()
    mantissa, exponent = B.floating_exp(Ball(1e9))
    assert used_share(mantissa, lambda: arb(1e9).exp() / arb(2) ** int(exponent))


@pytest.mark.parametrize("unit", [1, 2.0**-200, 2.0**200])
def test_polynomials_whose_coefficients_leave_the_doubles(unit):
    coefficients = [fmpq(1, 3 + j) * (-1 / exact(unit)) ** j for j in range(12)]
    x = Ball(np.linspace(-1, 1, 20) * unit)
    result = B.polyval(B.adopted(arb_poly(coefficients)), x)
    shares = used_share(result, lambda point: sum(c * point**j for j, c in enumerate(coefficients)), x)
    assert len(shares) == 20 and result.radius.max() < 2.0**-97


def test_conversions_hold_their_numbers():
    for number in (fmpq(1, 3), 2**200 + 1, 2**53 + 1, fmpq(1, 3 * 2**1070), fmpq(1, 10**400), 1e300):
        true = exact(number) if isinstance(number, float) else number
        assert used_share(B.number(number) + 0, lambda true=true: true)
    assert B.number(arb(1, 0.5)).radius >= 0.5
    mantissa, exponent = Floating.of(arb(10) ** -5000)
    assert used_share(mantissa, lambda: fmpq(2**-exponent, 10**5000))
    wide = np.array([1, 1e300], np.longdouble) / 3
    for ball, number in zip(parts(B.number(wide)), wide):
        assert corners(*ball) == [fmpq(*number.as_integer_ratio())] * 3


@pytest.mark.parametrize(
    "unknown",
    [
        *(
            B.number(np.array([x], kind))
            for x in (np.nan, np.inf, -np.inf)
            for kind in (float, np.longdouble)
        ),
        *map(B.number, (10**400, arb("nan"), arb(0, math.inf))),
        Ball(1.0, 0.0, math.nan),
    ],
)
def test_what_is_unknown_stays_so(unknown):
    results = [B.sqrt(unknown), B.exp(unknown), B.log(unknown), *B.sincos(unknown), B.plus_minus(unknown)]
    results += [unknown.scaled(-2000), B.polyval(B.polynomial([1]), unknown), B.provided(unknown, Ball(1.0))]
    for known in (Ball(0.0), Ball(1.0)):
        for operation in (operator.add, operator.sub, operator.mul, operator.truediv, B.atan2, B.maximum):
            results += [operation(known, unknown), operation(unknown, known)]
    assert not any(np.isfinite(result.radius).any() for result in results)


def test_overflow_is_unknown():
    huge = Ball(1.7e308)
    assert not any(
        math.isfinite(result.radius) for result in (huge + huge, huge * 2, huge / 0.5, B.exp(Ball(710.0)))
    )


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the modes' codes depend on the processor")
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00])
def test_another_rounding_mode_is_noticed(mode):
    set_rounding = ctypes.CDLL(None).fesetround
    assert arithmetic_is_standard()
    set_rounding(mode)
    try:
        noticed = not arithmetic_is_standard()
    finally:
        set_rounding(0)
    assert noticed
