"""One contract for every backend and every companion, held against mpmath at high precision."""

import mpmath
import numpy as np
import pytest
from flint import arb, ctx, fmpq

from mpclassical.backends.balls import Balls
from mpclassical.backends.float64 import Float64
from mpclassical.backends.multiprecision import Multiprecision, public_number
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Scaled
from mpclassical.backends.scalar import Scalar
from mpclassical.errors import AccuracyError

MP = mpmath.mp.clone()
MP.prec = 400

BACKENDS = {
    "float64": Float64(),
    "float64 extended": Float64().extended,
    "float64 extended, fewer bits": Float64(86, 73).extended,
    "scalar": Scalar(),
    "scalar extended": Scalar().extended,
    "mpmath": Multiprecision(200),
    "arb": Balls(200),
}
POINTS = [2.0**-40, 0.001, 0.3, 0.5, 0.999, 1.0, 1.75, 17.25, 600.5]


def exactly(value):
    if isinstance(value, Pair):
        return exactly(value.hi) + exactly(value.lo)
    if isinstance(value, arb):
        assert value.is_finite()
        return MP.make_mpf(value.mid()._mpf_)
    return MP.make_mpf(value._mpf_) if hasattr(value, "_mpf_") else MP.mpf(float(value))


def assert_close(B, got, expected, bits=None, floor=1):
    error = abs(exactly(got) - expected)
    assert error <= 8 * MP.mpf(2) ** -(bits or B.bits) * max(floor, abs(expected))
    if isinstance(got, arb):
        assert error <= exactly(got.rad()) + abs(expected) * MP.mpf(2) ** -390


@pytest.fixture(params=BACKENDS)
def B(request):
    backend = BACKENDS[request.param]
    with backend.scope():
        yield backend


def test_constants_and_rationals(B):
    assert_close(B, B.pi, MP.pi)
    assert_close(B, B.ln2, MP.ln2)
    assert_close(B, B.number(fmpq(-22, 7)), MP.mpf(-22) / 7)


def test_operators_mix_with_integers(B):
    a, b = B.number(fmpq(1, 3)), B.number(fmpq(-5, 7))
    assert_close(
        B, (2 - a) * abs(b) / (3 * a + 5) - 1 / b + -a / 3, MP.mpf(25) / 126 + MP.mpf(7) / 5 - MP.mpf(1) / 9
    )


@pytest.mark.parametrize("name", ["sqrt", "cbrt", "exp", "log"])
def test_elementary_functions(B, name):
    for x in POINTS:
        floor = 1 if name == "log" else 0
        bits = B.bits - 10 * (
            name == "exp" and x > 17 and isinstance(B.pi, Pair)
        )  # x·2^−104 is x's own error
        assert_close(B, getattr(B, name)(B.number(x)), getattr(MP, name)(x), bits, floor)


def test_log_gamma(B):
    for x in [*POINTS, 15.5, 16.0, 1e9 + 0.5]:
        assert_close(
            B, B.lgamma(B.number(x)), MP.loggamma(x), min(B.bits, 60) if isinstance(B.pi, Pair) else None
        )


def test_angles(B):
    for y in [0.0, *POINTS]:
        for x in (-30.0, -1.0, -0.01, 0.0, 0.3, 1.0, 1e5):
            if x or y:
                assert_close(B, B.atan2(B.number(y), B.number(x)), MP.atan2(y, x))
        for got, expected in zip(B.sincos(B.number(-y)), (MP.sin(-y), MP.cos(y))):
            assert_close(B, got, expected, B.bits - 8 * (y > 17 and isinstance(B.pi, Pair)))


def test_a_large_extended_angle_keeps_its_digits():
    for B in (Float64(), Scalar()):
        with B.scope():
            sin, cos = B.sincos(B.extended.number(fmpq(10**13, 3)))
            assert_close(B, sin, MP.sin(MP.mpf(10**13) / 3))
            assert_close(B, cos, MP.cos(MP.mpf(10**13) / 3))


def test_loops_and_choices(B):
    x = B.number(0.375)
    assert_close(B, B.polyval(B.polynomial([B.number(c) for c in (1, -2, 5)]), x), MP.mpf(61) / 64)
    assert_close(B, B.iterate(lambda total, k: total * k, x, [2, 3, 4]), 9)
    assert_close(B, B.maximum(x, B.number(2)) + B.maximum(x, B.number(-2)), 2.375)
    assert_close(B, B.xlogy(B.number(3), -x), 3 * MP.log(0.375))
    a, b, twos = B.rescaled(B.number(3e30), x)
    assert (exactly(a) * 2 ** exactly(twos), exactly(b) * 2 ** exactly(twos)) == (3e30, 0.375)


@pytest.mark.parametrize(
    "log, expected", [(1000, np.inf), (-1000, 0.0), (10**20, np.inf), (-(10**20), 0.0), (0, 1.0)]
)
def test_join_leaves_the_range_with_its_sign(log, expected):
    for B in (Float64(), Scalar()):
        with B.scope():
            for mantissa in (-1.0, B.extended.number(-1)):
                value = B.join(Scaled(mantissa, B.extended.number(log)))
                assert value == -expected and np.signbit(value)


def test_scopes_restore_the_callers_settings_after_an_exception():
    before = ctx.prec, mpmath.mp.prec, np.geterr()
    for backend in BACKENDS.values():
        with pytest.raises(KeyboardInterrupt), backend.scope():
            raise KeyboardInterrupt
    assert (ctx.prec, mpmath.mp.prec, np.geterr()) == before


def test_a_ball_without_a_value_never_becomes_an_mpf():
    assert public_number(arb("-inf"), 53) == -mpmath.inf
    for ball in (arb("nan"), arb("inf"), arb(-1, "inf")):
        with pytest.raises(AccuracyError, match="no finite value"):
            public_number(ball, 53)
