import mpmath
import numpy as np
import pytest
from flint import arb

from mpclassical.backends.balls import Balls
from mpclassical.backends.float64 import Float64
from mpclassical.backends.multiprecision import Multiprecision
from mpclassical.backends.pair import Pair
from mpclassical.backends.scalar import SCALAR
from mpclassical.special.airy import airy_scaled
from mpclassical.special.airy_table import airy_ai

POINTS = [-1e8, -300.5, -11.01, -11.0, -10.99, -2.3, 0.0, 0.06, 7.7, 10.99, 11.0, 11.01, 90.0]


def errors(T, value, slope, log=0):
    """Against mpmath, relative to the local amplitude."""
    with mpmath.workdps(70):
        rate, scale = mpmath.sqrt(1 + abs(T)), mpmath.exp(log)
        ai, ai_prime = mpmath.airyai(T), mpmath.airyai(T, derivative=1)
        miss = abs(scale * mpmath.mpf(value) - ai) + abs(scale * mpmath.mpf(slope) - ai_prime) / rate
        return miss / (abs(ai) + abs(ai_prime) / rate)


def test_arrays():
    B = Float64()
    with B.scope():
        values, slopes, logs = airy_scaled(B, B.extended.number(np.array(POINTS)))
    exact = [mpmath.fadd(hi, lo, exact=True) for hi, lo in zip(logs.hi, logs.lo)]
    assert max(map(errors, POINTS, values.tolist(), slopes.tolist(), exact)) < 4 * 2.0**-52


@pytest.mark.parametrize(("B", "bits"), [(SCALAR, 50), (Balls(200), 150), (Multiprecision(200), 150)])
def test_lone_points(B, bits):
    for T in POINTS:
        with B.scope():
            pair = airy_scaled(B, B.extended.number(T))
        assert errors(T, *pair) < 2.0**-bits


def test_the_scaled_form_goes_below_the_range_of_a_double():
    with SCALAR.scope():
        parts = airy_scaled(SCALAR, arb(10**5))
    assert errors(10**5, *parts) < 4 * 2.0**-52


def test_the_table_gives_nothing_beyond_its_reach():
    values, slopes = airy_ai(Float64(), Pair(np.array([-11.1, -11.0, 11.0, 11.1])))
    assert np.isnan(values).tolist() == np.isnan(slopes).tolist() == [True, False, False, True]
