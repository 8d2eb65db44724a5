from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from flint import arb, ctx

import mpclassical as mc
from tests.oracle.exact import EPS, legendre, legendre_envelope

XS = np.array([-0.9, -0.5, -0.2, 0.1, 0.6, 0.9])
VALUES = np.array([[float(legendre(n, x)) for x in XS] for n in (3, 8)])
DEGREES = [[3], [8]]


def test_a_failure_shows_the_worst_point():
    mc.testing.assert_accurate(VALUES, "legendre", DEGREES, XS, tolerance=0.5)
    mc.testing.assert_accurate(pd.Series(VALUES[0]), "legendre", 3, pd.Series(XS))
    spoiled = VALUES.copy()
    spoiled[1, 5] += 40 * EPS * legendre_envelope(8, 0.9)
    mc.testing.assert_accurate(spoiled, "legendre", DEGREES, XS, tolerance=41)
    with pytest.raises(AssertionError, match=r"(?s)1 of 12.*n=8, x=0\.9\n.*off by (39|40)"):
        mc.testing.assert_accurate(spoiled, "legendre", DEGREES, XS)


def test_multiprecision_values_keep_their_digits():
    with mpmath.workdps(50):
        value = mpmath.legendre(8, mpmath.mpf(3) / 10)
    mc.testing.assert_accurate(value, "legendre", 8, "0.3", dps=48)
    with pytest.raises(AssertionError):
        mc.testing.assert_accurate(value, "legendre", 8, "0.3", dps=60)


def test_complex_values():
    z = 0.5 + 0.25j
    mc.testing.assert_accurate((3 * z * z - 1) / 2, "legendre", 2, z)
    for x, value in ((z, (3 * z * z - 1) / 2 + 1e-12j), (0.5, -0.125 + 1e-12j)):
        with pytest.raises(AssertionError):
            mc.testing.assert_accurate(value, "legendre", 2, x)


@pytest.mark.parametrize("values, x", [([], []), (VALUES[0][:, None], XS), (VALUES[0][:2], XS), (0.0, XS)])
def test_shapes_that_would_test_the_wrong_thing(values, x):
    with pytest.raises(ValueError, match="no rows|shape"):
        mc.testing.assert_accurate(values, "legendre", 3, x)


def test_every_kind_of_interval():
    lower, upper = np.nextafter(VALUES[0], -1), np.nextafter(VALUES[0], 1)
    with ctx.workprec(300):
        balls = [arb(x).legendre_p(3) for x in XS]
    intervals = [mpmath.iv.mpf(list(pair)) for pair in zip(lower, upper)]
    for kind in ((lower, upper), list(zip(lower, upper)), balls, tuple(balls), intervals):
        mc.testing.assert_encloses(kind, "legendre", 3, XS)
        with pytest.raises(AssertionError, match="6 of 6 intervals"):
            mc.testing.assert_encloses(kind, "legendre", 3, XS + 1e-12)
    mc.testing.assert_encloses(intervals[0], "legendre", 3, XS[0])
    mc.testing.assert_encloses(tuple(intervals[:2]), "legendre", 3, XS[:2])


def test_ends_count_and_a_nan_ball_holds_nothing():
    mc.testing.assert_encloses((Fraction(-1, 3), 0), "legendre", 2, "1/3")
    for interval in ((-1 / 3, 0), arb("nan"), arb(-0.3, 0.03)):
        with pytest.raises(AssertionError):
            mc.testing.assert_encloses(interval, "legendre", 2, "1/3")
    with pytest.raises(TypeError, match="intervals must be"):
        mc.testing.assert_encloses(0.5, "legendre", 2, 0.5)
