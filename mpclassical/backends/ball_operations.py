"""The operations on balls of double-doubles, as kernels (docs/proofs/double-doubles.md).

A ball is (hi, lo, radius), with |lo| ≤ u·|hi| for u = 2^−53. It is unknown if its radius is not finite.
Each + − × ÷ here is one operation of IEEE 754, rounded to nearest.
"""

from __future__ import annotations

from typing import Any

from mpclassical.backends.kernel import Kernel
from mpclassical.backends.pair import two_sum

Parts = tuple[Any, Any, Any]

TINY = 2.0**-900  # above all that underflow can lose in one operation
UP = 1 + 2.0**-48  # a factor that makes up for the roundings of a radius
DOWN = 1 - 2.0**-48
_U = 2.0**-53
_PRODUCT_ERROR = 8 * _U * _U


def upper(ball: Parts) -> Any:
    """A bound on the size of every point."""
    return (abs(ball[0]) + ball[2]) * UP


def lower(ball: Parts) -> Any:
    """If this is above 0, no point is below it."""
    return ball[0] * DOWN - ball[2]


def _settled(large: Any, small: Any, spread: Any) -> Parts:
    """The ball around large + small, with a radius of `spread` as if that had been computed exactly."""
    hi, lo = two_sum(large, small)
    return hi, lo, spread * UP + (TINY + (lo - lo))  # lo is NaN if the midpoint has overflowed


def _sum(a: Parts, b: Parts) -> Parts:
    large, error = two_sum(a[0], b[0])
    lows = a[1] + b[1]
    small = error + lows
    return _settled(large, small, (a[2] + b[2]) + _U * (abs(lows) + abs(small)))


def _difference(a: Parts, b: Parts) -> Parts:
    return _sum(a, (-b[0], -b[1], b[2]))


def _product(M: Any, a: Parts, b: Parts) -> Parts:
    large, error = M.extended.pair.two_product(a[0], b[0])
    small = error + (a[0] * b[1] + a[1] * b[0])
    return _settled(large, small, abs(a[0]) * b[2] + a[2] * (abs(b[0]) + b[2]) + _PRODUCT_ERROR * abs(large))


def _checked(M: Any, guess: Parts, residual: Parts, slope: Any, holds: Any) -> Parts:
    """The ball around a guess, whose error is at most residual/slope where `holds`."""
    return _settled(guess[0], guess[1], M.where(holds, upper(residual) / slope, float("inf")))


def _add(M: Any, _: None, *parts: Any) -> Parts:
    return _sum(parts[:3], parts[3:])


def _subtract(M: Any, _: None, *parts: Any) -> Parts:
    return _difference(parts[:3], parts[3:])


def _multiply(M: Any, _: None, *parts: Any) -> Parts:
    return _product(M, parts[:3], parts[3:])


def _divide(M: Any, _: None, *parts: Any) -> Parts:
    """|a/b − q| = |a − qb|/|b|, whatever q is."""
    a, b, pair = parts[:3], parts[3:], M.extended.pair
    quotient = pair(a[0], a[1]) / pair(b[0], b[1])
    guess = *two_sum(quotient.hi, quotient.lo), 0.0
    least = lower((abs(b[0]), b[1], b[2]))
    return _checked(M, guess, _difference(a, _product(M, guess, b)), least, least > 0)


def _sqrt(M: Any, _: None, *a: Any) -> Parts:
    """|√a − s| = |a − s²|/(√a + s), and √a is at least the root of a's lower bound."""
    root = M.extended.sqrt(M.extended.pair(a[0], a[1]))
    guess, least = (*two_sum(root.hi, root.lo), 0.0), lower(a)
    slope = (M.sqrt(least) + guess[0]) * DOWN
    return _checked(M, guess, _difference(a, _product(M, guess, guess)), slope, (least > 0) & (guess[0] > 0))


def _horner(M: Any, coefficients: tuple[Parts, list[Parts]], *x: Any) -> Parts:
    """The leading coefficient, and the others from the highest power down."""
    leading, others = coefficients
    return M.iterate(lambda total, coefficient: _sum(_product(M, total, x), coefficient), leading, others)


ADD = Kernel(_add, 6, exact=True)
SUBTRACT = Kernel(_subtract, 6, exact=True)
MULTIPLY = Kernel(_multiply, 6, exact=True)
DIVIDE = Kernel(_divide, 6, exact=True)
SQRT = Kernel(_sqrt, 3, exact=True)
HORNER = Kernel(_horner, 3, lambda: [((1.0, 0.0, 0.0), [(1.0, 0.0, 0.0)])], wide=True, exact=True)
