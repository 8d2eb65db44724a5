"""The binary floating-point types that code under test works in."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical.arguments.exact import read_number, shown
from mpclassical.output.digits import ends, exact_text, rounded_rational

ROUNDINGS = "nearest", "down", "up"
_DOUBLE_BITS = 53


@dataclass(frozen=True)
class NumberType:
    """A format of IEEE 754. Its numbers are floats, or where it is wider than those, fmpq if finite."""

    name: str
    bits: int  # of the mantissa
    overflow_exponent: int  # every finite number is below 2 to this power

    @property
    def least_exponent(self) -> int:
        """That of the smallest subnormal."""
        return 3 - self.overflow_exponent - self.bits

    @property
    def is_wide(self) -> bool:
        return self.bits > _DOUBLE_BITS

    def of_rational(self, number: fmpq, rounding: str = "nearest") -> Any:
        """The number of the type in one of the `ROUNDINGS`. The nearest has ties to even."""
        above, below = abs(int(number.p)), int(number.q)
        leading = above.bit_length() - below.bit_length()
        leading -= above << max(-leading, 0) < below << max(leading, 0)  # now ⌊log₂|number|⌋
        unit = max(leading + 1 - self.bits, self.least_exponent)
        above, below = above << max(-unit, 0), below << max(unit, 0)
        count, rest = divmod(above, below)
        if rounding == "nearest":
            count += 2 * rest > below or (2 * rest == below and count % 2 == 1)
        elif (number > 0) == (rounding == "up"):
            count += rest > 0
        elif count and leading >= self.overflow_exponent:  # towards 0, nothing overflows
            count, unit = 2**self.bits - 1, self.overflow_exponent - self.bits
        if count and count.bit_length() + unit > self.overflow_exponent:
            size = math.inf
        else:
            size = count * fmpq(2) ** unit if self.is_wide else math.ldexp(count, unit)
        return -size if number < 0 else size

    def of_ball(self, ball: arb, rounding: str = "nearest") -> Any:
        """What every point of the ball rounds to, or None if they differ."""
        is_tiny = abs(ball) < arb((1, self.least_exponent - 1))
        if ball.contains(0):
            return (
                self.of_rational(fmpq(0)) if ball.is_zero() or (is_tiny and rounding == "nearest") else None
            )
        if is_tiny or abs(ball) > arb((1, self.overflow_exponent)):  # its ends may be too long to write out
            alike = fmpq(2) ** (self.least_exponent - 2 if is_tiny else self.overflow_exponent)
            return self.of_rational(-alike if ball < 0 else alike, rounding)
        lower, upper = (self.of_rational(end, rounding) for end in ends(ball))
        return lower if lower == upper else None

    def shortest(self, number: fmpq) -> str:
        """A short decimal that rounds to a number of a wide type; for any other number, its exact text."""
        sure = math.floor((self.bits - 1) * math.log10(2))  # so many digits always survive
        for digits in range(sure, sure + 4):
            decimal = read_number(rounded_rational(number, digits), "")
            if self.of_rational(decimal) == number:
                return exact_text(decimal)
        return exact_text(number)


FLOAT16 = NumberType("float16", 11, 16)
FLOAT32 = NumberType("float32", 24, 128)
FLOAT64 = NumberType("float64", _DOUBLE_BITS, 1024)
EXTENDED = NumberType("extended", 64, 16384)  # x87
QUAD = NumberType("quad", 113, 16384)
TYPES = {kind.name: kind for kind in (FLOAT16, FLOAT32, FLOAT64, EXTENDED, QUAD)}


def number_type(dtype: Any) -> NumberType:
    """The type of that name, or of that numpy type; None is float64."""
    if isinstance(dtype, NumberType):
        return dtype
    if isinstance(dtype, str) and dtype in TYPES:
        return TYPES[dtype]
    try:
        bits = np.finfo(np.dtype(dtype)).nmant + 1
        return next(kind for kind in TYPES.values() if kind.bits == bits)
    except (TypeError, ValueError, SyntaxError, StopIteration):
        raise ValueError(
            f"dtype must be {', '.join(TYPES)} or a floating-point type of numpy, got {shown(dtype)}"
        ) from None
