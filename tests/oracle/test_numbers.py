import math
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from mpclassical.oracle.numbers.cells import Scaled, parts, read_argument, read_exact, read_rounded
from mpclassical.oracle.truth.subject import Subject

seeded = settings(derandomize=True, deadline=None, database=None)
doubles = st.floats(allow_nan=False, allow_infinity=False)


def rational(value):
    return fmpq(*Fraction(value).as_integer_ratio())


@pytest.mark.parametrize(
    "text, expected",
    [
        ("1.0D-03", "1e-3"),
        ("-2.5d+2", "-250"),
        ("1.5Q0", "1.5"),
        ("1.0-100", "1e-100"),
        ("-0.25+101", "-25e99"),
        ("0x1.8p-2", "3/8"),
        ("-0X1P+4", "-16"),
        ("0xc.cp-5", "51/128"),
        ("1.0*^-3", "1e-3"),
        ("1.25`20.*^2", "125"),
        ("0.3`", "0.3"),
        ("3*10^-2", "0.03"),
        ("−1.5e−2", "-0.015"),
        ("1e+06", "1000000"),
        (" +.5 ", "1/2"),
        ("5.", "5"),
        ("-1/3", "-1/3"),
        ("0e999999999", "0"),
        ("0.1234567890123456789012345678901234567890", "0.123456789012345678901234567890123456789"),
    ],
)
def test_spellings(text, expected):
    assert read_exact(text, "x") == rational(expected)
    assert read_rounded(text, "x") == float(Fraction(expected))


@pytest.mark.parametrize("text", ["nan", "-nan", "NaN", "-nan(ind)", "1.#QNAN", "-1.#IND00", "Indeterminate"])
def test_spellings_of_nan(text):
    assert math.isnan(read_rounded(text, "value"))


@pytest.mark.parametrize("text", ["inf", "Infinity", "+Inf", "1.#INF", "∞"])
def test_spellings_of_infinity(text):
    assert read_exact(text, "value") == math.inf
    assert read_exact("-" + text.lstrip("+"), "value") == -math.inf


@pytest.mark.parametrize(
    "text",
    [
        "",
        "abc",
        "1_000",
        "1-100",
        "1.0-3",
        "1e",
        "0x",
        "****",
        "١",
        "1/0",
        "1 2",
        "5%",
        "(1,2+3i)",
        "1+2+3ii",
    ],
)
def test_what_is_no_number_is_refused_by_name(text):
    with pytest.raises(ValueError, match="^beta "):
        read_rounded(text, "beta")


@pytest.mark.parametrize(
    "text", ["1e-1-2e-1j", "0.1-1/5i", "(0.1,-0.2)", "( 1.0D-01, -2.0D-01)", "(0.1 - 0.2j)"]
)
def test_spellings_of_complex_numbers(text):
    assert parts(read_exact(text, "x")) == (fmpq(1, 10), fmpq(-1, 5))
    assert parts(read_exact("1e-1j", "x")) == (0, fmpq(1, 10))


def test_a_value_that_no_double_holds_stays_exact():
    assert read_rounded("1e400", "value") == 10**400
    assert read_rounded("1e-400", "value") == fmpq(1, 10**400)
    assert read_rounded("1.5e2000000", "value") == Scaled(fmpq(3, 2), 10, 2000000)


@pytest.mark.parametrize(
    "text", ["1e999999999", "1e-999999999", "0x1p999999999", "1." + "3" * 10001, "1e" + "9" * 99]
)
@pytest.mark.parametrize("inputs", ["double", "decimal"])
def test_arguments_past_the_limits_are_refused(text, inputs):
    with pytest.raises(ValueError, match="^x "):
        read_argument(text, "x", inputs)


def test_arguments_at_the_limits_are_read():
    assert read_argument("1e100000", "x", "decimal") == fmpq(10) ** 100000
    assert read_argument("1e-100000", "x", "decimal") == fmpq(10) ** -100000
    assert read_argument("0." + "3" * 10000, "x", "decimal") == (1 - fmpq(10) ** -10000) / 3


def test_a_degree_is_never_rounded():
    assert Subject("legendre").point({"n": "9007199254740993", "x": 0}).arguments["n"] == 2**53 + 1


def test_numbers_of_other_libraries_keep_every_bit_and_pickle():
    with mpmath.workprec(200):
        close_to_one = 1 + mpmath.mpf(2) ** -150
    assert read_exact(close_to_one, "value") == 1 + fmpq(1, 2**150)
    assert read_exact(Decimal("0.1"), "value") == fmpq(1, 10)
    for huge in (arb((3, 10**9)), mpmath.ldexp(3, 10**9)):
        assert pickle.loads(pickle.dumps(read_exact(huge, "value"))) == Scaled(fmpq(3), 2, 10**9)


@seeded
@given(doubles)
def test_every_language_s_double_reads_back(value):
    exponential = f"{value:.17e}"
    spellings = [repr(value), value.hex(), str(Decimal(value)), exponential.replace("-", "−")]
    for text in spellings + [exponential.replace("e", mark) for mark in ("D", "*^")]:
        assert read_rounded(text, "value") == value
    assert read_exact(value.hex(), "value") == rational(value)


@seeded
@given(st.integers(-(10**60), 10**60), st.integers(-500, 500))
def test_no_digit_is_dropped(mantissa, power):
    assert read_exact(f"{mantissa}.0D{power}", "x") == mantissa * fmpq(10) ** power


@seeded
@given(st.text("0123456789+-−.,eEdxp*^`/ #jnaif()", max_size=12) | st.text(max_size=6))
def test_any_text_is_a_number_or_a_value_error(text):
    try:
        number = read_exact(text, "x")
    except ValueError as error:
        assert str(error).startswith("x ")
    else:
        assert all(isinstance(part, (fmpq, float, Scaled)) for part in parts(number))
