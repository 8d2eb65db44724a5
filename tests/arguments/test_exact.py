"""Every accepted type means exactly what it says. This also guards the private attributes that are read."""

import math
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
from flint import acb, arb, arf, fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

from mpclassical.arguments.exact import nearest_double, read_number
from mpclassical.arguments.gaussian import Gaussian
from tests.truth import rational

EIGHTHS = [-0.375, "-0.375", " -3/8 ", "−375e-3", "-.375", "-1.5/4", Fraction(-3, 8), Decimal("-0.375")]
EIGHTHS += [
    mpmath.mpf(-0.375),
    mpmath.mp.clone().mpf(-0.375),
    gmpy2.mpfr(-0.375),
    gmpy2.mpq(-3, 8),
    fmpq(-3, 8),
]
EIGHTHS += [
    arb(-0.375),
    arf(-0.375),
    np.float32(-0.375),
    np.longdouble(-0.375),
    np.array(-0.375),
    np.str_("-0.375"),
]


@pytest.mark.parametrize("value", EIGHTHS, ids=repr)
def test_real_types(value):
    assert read_number(value, "x") == fmpq(-3, 8)


@pytest.mark.parametrize(
    "value", [0, "0e999999999", -0.0, gmpy2.mpfr(0), gmpy2.mpz(0), mpmath.mpf(0), fmpz(0), np.uint8(0)]
)
def test_zeros(value):
    assert read_number(value, "x") == fmpq(0)


@pytest.mark.parametrize(
    "value",
    [
        0.5 - 2j,
        "0.5-2j",
        "(1/2 - 2j)",
        "5e-1-20e-1j",
        mpmath.mpc(0.5, -2),
        gmpy2.mpc(0.5, -2),
        acb(0.5, -2),
        np.complex64(0.5 - 2j),
    ],
    ids=repr,
)
def test_complex_types(value):
    assert read_number(value, "x") == Gaussian(fmpq(1, 2), fmpq(-2))


def test_long_numbers_keep_every_bit_whatever_the_current_precision():
    with mpmath.workprec(300):
        third, number = mpmath.mpf(1) / 3, mpmath.mpc(1, 1) / 3
    assert abs(read_number(third, "x") - fmpq(1, 3)) < fmpq(1, 2**300)
    assert read_number(number, "x").imag == read_number(third, "x")
    assert read_number("0." + "3" * 10**4, "x") == fmpq((10**10**4 - 1) // 3, 10**10**4)


@pytest.mark.parametrize(
    "value", ["inf", Decimal("inf"), mpmath.inf, gmpy2.inf(), np.float32("inf")], ids=repr
)
def test_infinities(value):
    assert read_number(value, "x") == math.inf


@pytest.mark.parametrize(
    "text", ["abc", "", ".", "1/0", "1/2/3", "1e", "1,5", "0x10", "1 2", "--1", "1_0", "٣", "inf/2"]
)
def test_text_that_is_no_number(text):
    with pytest.raises(ValueError, match="alpha must be"):
        read_number(text, "alpha")


@pytest.mark.parametrize(
    "value",
    [None, True, b"1", {}, object(), mpmath.pi],
    ids=lambda v: type(v).__name__,
)
def test_types_that_are_no_number(value):
    with pytest.raises(TypeError, match="^beta "):
        read_number(value, "beta")


@given(st.decimals(allow_nan=False, allow_infinity=False).filter(lambda d: abs(d.adjusted()) < 400))
def test_decimal_text_agrees_with_the_standard_library(number):
    assert read_number(str(number), "x") == rational(number)
    assert nearest_double(read_number(number, "x")) == float(number)


@given(st.text("0123456789+-./eEj() ", max_size=12))
def test_any_text_is_read_or_refused_clearly(text):
    try:
        number = read_number(text, "x")
    except ValueError as error:
        assert str(error).startswith("x ")
    else:
        assert isinstance(number, (fmpq, Gaussian))
