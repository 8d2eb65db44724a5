import math
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import mpclassical as mc
from mpclassical.oracle.numbers.dtypes import FLOAT64, number_type
from tests.oracle.exact import jacobi

seeded = settings(derandomize=True, deadline=None, database=None)
TWO = Fraction(2)


@seeded
@given(st.integers(-(2**56), 2**56), st.integers(1, 9), st.integers(-1140, 960))
def test_doubles_agree_with_python(above, below, exponent):
    number = Fraction(above, below) * TWO**exponent
    assert FLOAT64.of_rational(fmpq(*number.as_integer_ratio())) == float(number)


@seeded
@given(st.integers(-(2**26), 2**26), st.integers(-180, 110), st.sampled_from([np.float32, np.float16]))
def test_narrow_formats_agree_with_numpy(mantissa, exponent, dtype):
    with np.errstate(over="ignore"):
        expected = float(dtype(math.ldexp(mantissa, exponent)))
    assert number_type(dtype).of_rational(mantissa * fmpq(2) ** exponent) == expected


@pytest.mark.parametrize(
    "x, dtype, expected",
    [
        (1 + TWO**-53, np.float64, 1),
        (1 + 3 * TWO**-53, np.float64, 1 + 2**-51),
        (1 + TWO**-53 + TWO**-3000, np.float64, 1 + 2**-52),
        (1 + TWO**-24 + TWO**-80, np.float32, 1 + 2**-23),  # by way of a double it would be 1
        (TWO**-1075, np.float64, 0.0),
        (-(TWO**-1076), np.float64, -0.0),
        (TWO**-1075 + TWO**-1200, np.float64, 5e-324),
        (3 * TWO**-1075, np.float64, 1e-323),
        (TWO**1024 - TWO**970, np.float64, math.inf),
        (TWO**1024 - TWO**970 - 1, np.float64, 1.7976931348623157e308),
        (-(TWO**128), np.float32, -math.inf),
    ],
    ids=range(11),
)
def test_ties_subnormals_and_overflow(x, dtype, expected):
    result = mc.oracle.rounded("legendre", 1, x, dtype=dtype)  # P_1(x) = x
    assert type(result) is dtype and float(result).hex() == float(expected).hex()


def test_arguments_broadcast_and_are_exact():
    xs = ["0.3", 0.3, Fraction(-2, 3)]
    expected = [[float(jacobi(n, "1/3", 2, x)) for x in xs] for n in (0, 60)]
    assert mc.oracle.rounded("jacobi", [[0], [60]], "1/3", 2, xs).tolist() == expected
    assert mc.oracle.rounded("legendre", 3, []).shape == (0,)


def test_exact_zeros_and_huge_exponents():
    assert mc.oracle.rounded("chebyshev_u", 2, 0.5) == 0
    assert mc.oracle.rounded("hermite", [10**9, 10**9 + 1, 10**9 + 2], 0).tolist() == [math.inf, 0, -math.inf]
    assert mc.oracle.rounded("hermite", 0, 1e6, norm="weighted") == 0


def test_bad_calls():
    with pytest.raises(ValueError, match="dtype"):
        mc.oracle.rounded("legendre", 1, 0.5, dtype=int)
    with pytest.raises(TypeError, match="n, alpha, beta, x"):
        mc.oracle.rounded("jacobi", 1, 0.5)
    with pytest.raises(ValueError, match="family must be one of"):
        mc.oracle.rounded("jacoby", 1, 0.5)
