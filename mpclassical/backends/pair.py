"""Double-double arithmetic: a number as the unevaluated sum of two doubles (Dekker 1971).

A product or quotient is good to about 2^−104, relative; a sum to 2^−105 of its larger operand.
The parts are floats, numpy arrays or traced values. Fresh results are updated in place, which spares
numpy an array each time.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from flint import arb, fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.arguments.gaussian import Gaussian

_SPLITTER = 2.0**27 + 1


def two_sum(a: Any, b: Any) -> tuple[Any, Any]:
    """a + b, and its rounding error."""
    total = a + b
    minus_b = a - total
    error = a - (total + minus_b)
    minus_b += b
    error += minus_b
    return total, error


def _halves(a: Any) -> tuple[Any, Any]:
    """Two doubles of 26 bits (Veltkamp)."""
    upper = _SPLITTER * a
    upper -= upper - a
    return upper, a - upper


def _is_zero(part: Any) -> bool:
    """Whether this is a plain 0, with which no array need be multiplied."""
    return isinstance(part, float) and part == 0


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
        lo = large - hi
        lo += small
        return cls(hi, lo)

    settled = normalised  # for the parts of a sum or a product, which a further sum could take as they are

    @staticmethod
    def two_product(a: Any, b: Any, short: bool = False) -> tuple[Any, Any]:
        """a·b, and its rounding error. A subclass overrides this where the machine has fma.

        `short` promises that b has at most 26 bits.
        """
        product = a * b
        if isinstance(a, float) and a == 1:
            return product, 0.0
        a1, a2 = _halves(a)
        b1, b2 = (b, 0.0) if short else (a1, a2) if b is a else _halves(b)
        error = a1 * b1
        error -= product
        error += a2 * b1
        if not _is_zero(b2):
            error += a1 * b2
            error += a2 * b2
        return product, error

    @classmethod
    def remainder(cls, c: Any, a: Any, b: Any) -> Any:
        """c − a·b, where the two nearly cancel."""
        product, error = cls.two_product(a, b)
        rest = c - product
        rest -= error
        return rest

    def loose_product(self, other: Pair, short: bool = False) -> tuple[Any, Any]:
        """The parts of the product before they are normalised, which a sum can take as they are."""
        product, error = self.two_product(self.hi, other.hi, short)
        if not _is_zero(other.lo):
            error += self.hi * other.lo
        if not _is_zero(self.lo):
            error += self.lo * other.hi
        return product, error

    def plus(self, large: Any, small: Any) -> Pair:
        """The sum with large + small, where |small| is at most a few ulp of large."""
        total, error = two_sum(self.hi, large)
        if not (_is_zero(self.lo) and _is_zero(small)):
            error += small if _is_zero(self.lo) else self.lo if _is_zero(small) else self.lo + small
            return self.settled(total, error)
        return type(self)(total, error)

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Pair):
            return self.plus(other.hi, other.lo)
        if isinstance(other, fmpq):
            return self + self.of(other)
        if isinstance(other, Gaussian):
            return NotImplemented
        return self.plus(other, 0.0)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, int) and other in (1, -1, 2, 4):
            return self.scaled(float(other))
        if isinstance(other, Gaussian):
            return NotImplemented
        if not isinstance(other, Pair):
            other = self.of(other) if isinstance(other, fmpq) else Pair(other)
        return self.settled(*self.loose_product(other))

    def __truediv__(self, other: Any) -> Pair:
        if isinstance(other, int) and other in (2, 4, 8):
            return self.scaled(1 / other)
        other = self.of(other)
        quotient = self.hi / other.hi
        rest = self.remainder(self.hi, quotient, other.hi)
        rest += self.lo if _is_zero(other.lo) else self.lo - quotient * other.lo
        rest /= other.hi
        return self.normalised(quotient, rest)

    def __rtruediv__(self, other: Any) -> Pair:
        return self.of(other) / self

    def __floordiv__(self, divisor: int) -> Pair:
        """For whole numbers below 2^53, such as degrees."""
        return type(self)(self.hi // divisor)

    def __mod__(self, divisor: int) -> Pair:
        return type(self)(self.hi % divisor)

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


@cache
def unnormalised(pair: type[Pair]) -> type[Pair]:
    """The same arithmetic, a third shorter: each operation may add an ulp to the low part's size."""
    as_given = classmethod(lambda cls, large, small: cls(large, small))
    return type("Unnormalised", (pair,), {"__slots__": (), "normalised": as_given, "settled": as_given})


def halves_of(number: Any) -> tuple[Any, ...]:
    """The doubles of a double-double, a complex one or a tuple of numbers, as a kernel returns them."""
    if isinstance(number, Gaussian):
        number = number.real, number.imag
    if isinstance(number, tuple):
        return tuple(half for part in number for half in halves_of(part))
    return (number.hi, number.lo) if isinstance(number, Pair) else (number,)
