from decimal import Context, Decimal
from fractions import Fraction

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from mpclassical.output.digits import decimal_ball, exact_text, rounded_ball, rounded_rational

seeded = settings(derandomize=True, deadline=None, database=None)


@seeded
@given(st.integers(-(2**200), 2**200), st.integers(-900, 900), st.integers(0, 2**20), st.integers(1, 70))
def test_a_printed_ball_holds_the_ball(mantissa, exponent, width, digits):
    middle, radius = map(Fraction, decimal_ball(arb((mantissa, exponent), (width, exponent)), digits))
    for end in (mantissa - width, mantissa + width):
        assert abs(end * Fraction(2) ** exponent - middle) <= radius
    assert radius <= (2 * width + abs(mantissa) * Fraction(6, 10**digits)) * Fraction(2) ** exponent


@seeded
@given(st.fractions(), st.integers(1, 30))
def test_rounding_agrees_with_the_decimal_module(number, digits):
    above, below = number.as_integer_ratio()
    assert Decimal(rounded_rational(fmpq(above, below), digits)) == Context(digits).divide(above, below)
    assert Fraction(exact_text(fmpq(above, below))) == number


@pytest.mark.parametrize(
    "ball, expected",
    [
        (arb(0.125), "0.12"),
        (arb(0.375), "0.38"),
        (arb(0.125, 1e-30), None),
        (arb(0, 1e-30), None),
        (arb(-0.5), "-0.50"),
        (arb(999), "1.0e+03"),
        (arb((1, 10**9)), "4.6e+301029995"),
    ],
)
def test_a_ball_is_rounded_only_if_all_its_points_agree(ball, expected):
    assert rounded_ball(ball, 2) == expected
