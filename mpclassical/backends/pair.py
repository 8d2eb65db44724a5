"""Double-double arithmetic: a number as the unevaluated sum of two doubles (Dekker 1971).

A product or quotient is good to about 2^−104, relative; a sum to 2^−105 of its larger operand.
The parts are floats, numpy arrays or traced values.
"""

from __future__ import annotations

from typing import Any

from flint import arb, fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.arguments.gaussian import Gaussian

_SPLITTER = 2.0**27 + 1


def two_sum(a: Any, b: Any) -> tuple[Any, Any]:
    """a + b, and its rounding error."""
    total = a + b
    b_part = total - a
    return total, (a - (total - b_part)) + (b - b_part)


def _halves(a: Any) -> tuple[Any, Any]:
    scaled = _SPLITTER * a
    upper = scaled - (scaled - a)
    return upper, a - upper


class Pair:
    """hi + lo, where |lo| is at most about an ulp of hi."""

    __slots__ = ("hi", "lo")
    __array_ufunc__ = None  # make numpy defer to the reflected operators

    def __init__(self, hi: Any, lo: Any = 0.0) -> None:
        self.hi, self.lo = hi, lo

    @classmethod
    def of(cls, value: Any) -> Pair:
        """Any real number of the library. A ball gives its midpoint, and needs flint's precision set."""
        if isinstance(value, Pair):
            return value
        if isinstance(value, arb):
            hi = float(value)
            return cls(hi, float(value - hi))
        if isinstance(value, (fmpq, int)):
            hi = nearest_double(fmpq(value))
            return cls(hi, nearest_double(value - fmpq(*hi.as_integer_ratio())))
        return cls(value)

    @classmethod
    def normalised(cls, large: Any, small: Any) -> Pair:
        hi = large + small
        return cls(hi, small - (hi - large))

    @staticmethod
    def two_product(a: Any, b: Any) -> tuple[Any, Any]:
        """a·b, and its rounding error. A subclass overrides this where the machine has fma."""
        product = a * b
        a1, a2 = _halves(a)
        b1, b2 = (a1, a2) if b is a else _halves(b)
        return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2

    @classmethod
    def remainder(cls, c: Any, a: Any, b: Any) -> Any:
        """c − a·b, where the two nearly cancel."""
        product, error = cls.two_product(a, b)
        return (c - product) - error

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Pair):
            total, error = two_sum(self.hi, other.hi)
            return self.normalised(total, error + (self.lo + other.lo))
        if isinstance(other, fmpq):
            return self + self.of(other)
        if isinstance(other, Gaussian):
            return NotImplemented
        total, error = two_sum(self.hi, other)
        return self.normalised(total, error + self.lo)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Pair):
            product, error = self.two_product(self.hi, other.hi)
            return self.normalised(product, error + (self.hi * other.lo + self.lo * other.hi))
        if isinstance(other, int) and other in (1, -1, 2, 4):
            return self.scaled(float(other))
        if isinstance(other, fmpq):
            return self * self.of(other)
        if isinstance(other, Gaussian):
            return NotImplemented
        product, error = self.two_product(self.hi, other)
        return self.normalised(product, error + self.lo * other)

    def __truediv__(self, other: Any) -> Pair:
        if isinstance(other, int) and other in (2, 4, 8):
            return self.scaled(1 / other)
        other = self.of(other)
        quotient = self.hi / other.hi
        rest = self.remainder(self.hi, quotient, other.hi) + (self.lo - quotient * other.lo)
        return self.normalised(quotient, rest / other.hi)

    def __rtruediv__(self, other: Any) -> Pair:
        return self.of(other) / self

    def __floordiv__(self, divisor: int) -> Pair:
        """For whole numbers below 2^53, such as degrees."""
        return type(self)(self.hi // divisor)

    def __neg__(self) -> Pair:
        return type(self)(-self.hi, -self.lo)

    def __abs__(self) -> Pair:
        return self.scaled(1.0 - 2.0 * (self.hi < 0))

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__

    def scaled(self, power_of_two: Any) -> Pair:
        return type(self)(self.hi * power_of_two, self.lo * power_of_two)

    def __repr__(self) -> str:
        return f"Pair({self.hi!r}, {self.lo!r})"
