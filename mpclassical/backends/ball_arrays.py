"""The backend whose numbers are arrays of balls of double-doubles (docs/proofs/double-doubles.md).

An elementary function reduces its argument by a table from arb, and sums a Taylor polynomial whose last
coefficient is a ball that holds the remainder. numpy's own functions only choose the table's entry.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_poly, fmpq

from mpclassical.backends import ball_operations as operations
from mpclassical.backends.ball_operations import TINY, UP, lower, upper
from mpclassical.backends.balls import plus_minus, precision
from mpclassical.backends.kernel import Kernel, Routine
from mpclassical.backends.protocol import Loops

BITS = 104
_ARB_BITS = 128
_STEP_BITS = 8
_STEPS = 2**_STEP_BITS  # table entries for each doubling, and for each half turn
_MOST_STEPS = 2.0**52
_UNSCALED_BITS = 300  # a polynomial whose coefficients stay within 2^±300 is left as it is
_BIAS, _FRACTION_BITS = 1023, 52


def _operator(kernel: Kernel, reflected: bool = False) -> Callable[[Ball, Any], Ball]:
    def method(self: Ball, other: Any) -> Ball:
        other = other if isinstance(other, Ball) else _number(other)
        first, second = (other, self) if reflected else (self, other)
        return Ball(*_routine(kernel)(*first.parts, *second.parts))

    return method


@cache
def _routine(kernel: Kernel) -> Routine:
    return kernel.bind()


class Ball:
    """hi + lo ± radius, in floats or arrays of one length. It is unknown where the radius is not finite."""

    __slots__ = ("parts",)
    __array_ufunc__ = None  # make numpy defer to the reflected operators

    def __init__(self, hi: Any, lo: Any = 0.0, radius: Any = 0.0) -> None:
        self.parts = hi, lo, radius

    __add__ = __radd__ = _operator(operations.ADD)
    __mul__ = __rmul__ = _operator(operations.MULTIPLY)
    __sub__, __rsub__ = _operator(operations.SUBTRACT), _operator(operations.SUBTRACT, reflected=True)
    __truediv__, __rtruediv__ = _operator(operations.DIVIDE), _operator(operations.DIVIDE, reflected=True)

    def __neg__(self) -> Ball:
        hi, lo, radius = self.parts
        return Ball(-hi, -lo, radius)

    def __abs__(self) -> Ball:
        hi, lo, radius = self.parts
        return Ball(abs(hi), lo * np.sign(hi), radius)

    def __getitem__(self, chosen: Any) -> Ball:
        return Ball(*(part.take(chosen) if getattr(part, "ndim", 0) else part for part in self.parts))

    @property
    def hi(self) -> Any:
        return self.parts[0]

    @property
    def radius(self) -> Any:
        return self.parts[2]

    def is_positive(self) -> Any:
        """Where that is certain."""
        return lower(self.parts) > 0

    def size(self) -> Any:
        """A bound on the size of every point."""
        return upper(self.parts)

    def where(self, holds: Any) -> Ball:
        """Unknown elsewhere."""
        hi, lo, radius = self.parts
        return Ball(hi, lo, np.where(holds, radius, np.inf))

    def scaled(self, exponent: Any) -> Ball:
        """Times 2^exponent, for whole exponents."""
        biased = np.minimum(np.maximum(exponent + np.int64(_BIAS), 0), 2 * _BIAS + 1)
        power = (biased << _FRACTION_BITS).view(np.float64)  # 0 below the normal range, and inf above it
        return self * Ball(power, 0.0, (biased == 0) * 2.0 ** (1 - _BIAS))


class Floating(NamedTuple):
    """mantissa·2^exponent, which neither overflows nor underflows. The exponent is an int64."""

    mantissa: Ball
    exponent: Any

    @classmethod
    def of(cls, ball: arb) -> Floating:
        exponent = binary_size(ball)
        with precision(_ARB_BITS):
            return cls(_of_arb(ball * arb((1, -exponent))), exponent)

    def times(self, other: Floating) -> Floating:
        return Floating(self.mantissa * other.mantissa, self.exponent + other.exponent)

    def normalised(self) -> Floating:
        """The same with a mantissa of about 1/2 to 1 in size, unless that is a ball around 0."""
        shift = np.frexp(abs(self.mantissa.hi) + self.mantissa.radius)[1].astype(np.int64)
        return Floating(self.mantissa.scaled(-shift), self.exponent + shift)

    def over(self, exponent: Any) -> Ball:
        """The number over 2^exponent."""
        return self.mantissa.scaled(self.exponent - exponent)


class Polynomial(NamedTuple):
    """Horner's rule in x·2^shift, which keeps the coefficients within the range of doubles."""

    routine: Routine
    shift: int


class BallArrays(Loops):
    """An `Enclosing` backend, but for log-gamma: a set-up is made in arb, and then `adopted`."""

    bits = BITS

    def __init__(self) -> None:
        self.extended = self
        with precision(_ARB_BITS):
            self.pi, self.ln2 = _of_arb(arb.pi()), _of_arb(arb.const_log2())
            self._turn_step, self._log_step = (_of_arb(c / _STEPS) for c in (arb.pi(), arb.const_log2()))
            self._powers = _table(arb(2) ** (arb(j) / _STEPS) for j in range(_STEPS))
            self._sines = _table(arb.sin_pi_fmpq(fmpq(j, _STEPS)) for j in range(2 * _STEPS))
            self._exp = self._taylor(lambda k: fmpq(1, math.factorial(k)), 10, 3)
            self._sin = self._taylor(lambda k: fmpq((-1) ** k, math.factorial(2 * k + 1)), 6, 1)
            self._cos = self._taylor(lambda k: fmpq((-1) ** k, math.factorial(2 * k)), 6, 1)
            self._log = self._taylor(lambda k: fmpq((-1) ** k, k + 1), 10, 2)
            self._atan = self._taylor(lambda k: fmpq((-1) ** k, 2 * k + 1), 7, 1)

    def scope(self) -> AbstractContextManager[Any]:
        return np.errstate(all="ignore")

    def number(self, value: Any) -> Ball:
        """Also an array of floats of any type."""
        return value if isinstance(value, Ball) else _number(value)

    def adopted(self, data: Any) -> Any:
        """A tree of tuples of the arb backend's numbers and polynomials, in this backend."""
        if isinstance(data, arb):
            return _number(data)
        if isinstance(data, arb_poly):
            return self.polynomial(data.coeffs())
        if isinstance(data, tuple):
            return getattr(data, "_make", tuple)(map(self.adopted, data))
        return data

    def polynomial(self, coefficients: Sequence[Any]) -> Polynomial:
        """From exact numbers or arb's balls."""
        with precision(_ARB_BITS):
            balls = [arb(c) for c in coefficients] or [arb(0)]
            shift = _balancing_shift(balls)
            if shift:
                balls = [c * arb((1, -shift * j)) for j, c in enumerate(balls)]
            leading, *others = (_of_arb(c).parts for c in reversed(balls))
        if not others:
            leading, others = (0.0, 0.0, 0.0), [leading]
        return Polynomial(operations.HORNER.bind((leading, others)), shift)

    def polyval(self, polynomial: Polynomial, x: Ball) -> Ball:
        return Ball(*polynomial.routine(*(x.scaled(polynomial.shift) if polynomial.shift else x).parts))

    def plus_minus(self, size: Ball) -> Ball:
        return Ball(0.0, 0.0, size.size())

    def provided(self, margin: Ball, value: Ball) -> Ball:
        return value.where(margin.is_positive())

    def maximum(self, a: Ball, b: Any) -> Ball:
        return (a + b + abs(a - b)) * 0.5

    def minimum(self, a: Ball, b: Any) -> Ball:
        return (a + b - abs(a - b)) * 0.5

    def sqrt(self, x: Ball) -> Ball:
        return Ball(*_routine(operations.SQRT)(*x.parts))

    def cbrt(self, x: Ball) -> Ball:
        return self.exp(self.log(x) / 3)

    def exp(self, x: Ball) -> Ball:
        return self.floating_exp(x).over(0)

    def floating_exp(self, x: Ball) -> Floating:
        steps, index = _whole(x.hi * (_STEPS / math.log(2)))
        r = x - self._log_step * Ball(steps)
        return self._power(index).times(Floating(self.polyval(self._exp, r).where(r.size() < 1), 0))

    def log(self, x: Ball) -> Ball:
        steps, index = _whole(np.log2(x.hi) * _STEPS)
        power = self._power(-index)
        w = x.scaled(power.exponent) * power.mantissa - 1
        return (self._log_step * Ball(steps) + w * self.polyval(self._log, w)).where(w.size() < 0.5)

    def xlogy(self, power: Ball, base: Ball) -> Ball:
        return power * self.log(abs(base))

    def sincos(self, angle: Ball) -> tuple[Ball, Ball]:
        steps, index = _whole(angle.hi * (_STEPS / math.pi))
        r = angle - self._turn_step * Ball(steps)
        square = r * r
        return self._turned(r * self.polyval(self._sin, square), self.polyval(self._cos, square), index)

    def atan2(self, y: Ball, x: Ball) -> Ball:
        """For y ≥ 0. The point is turned back by the table's nearest angle in [0, π]."""
        steps, index = _whole(np.clip(np.arctan2(abs(y.hi), x.hi) * (_STEPS / math.pi), 0, _STEPS))
        across, along = self._turned(y, x, -index)
        w = across / along
        return self.provided(along, self._turn_step * Ball(steps) + w * self.polyval(self._atan, w * w))

    def _turned(self, y: Ball, x: Ball, steps: Any) -> tuple[Ball, Ball]:
        """x + iy turned by so many steps, as (y, x)."""
        sin, cos = (self._sines[(steps + ahead) & (2 * _STEPS - 1)] for ahead in (0, _STEPS // 2))
        return y * cos + x * sin, x * cos - y * sin

    def _power(self, steps: Any) -> Floating:
        """2^(steps/_STEPS)."""
        return Floating(self._powers[steps & (_STEPS - 1)], steps >> _STEP_BITS)

    def _taylor(self, coefficient: Callable[[int], fmpq], terms: int, excess: int) -> Polynomial:
        """For a series whose remainder is at most `excess` times the first term left out."""
        return self.polynomial(
            [*map(coefficient, range(terms)), plus_minus(arb(coefficient(terms) * excess))]
        )


@cache
def ball_arrays() -> Any:
    """The one instance, whose tables are made on first use."""
    return BallArrays()


def arithmetic_is_standard() -> bool:
    """Whether this thread rounds to nearest and underflows gradually. Other libraries can change both."""
    one, quarter, least = np.array([1.0, 2.0**-54, 2.0**-1022])
    with np.errstate(all="ignore"):
        return bool(one + quarter == one and one - quarter / 2 == one and least / 4 * 4 == least)


def binary_size(ball: arb) -> int:
    """About log₂ of the largest point's size; 0 for 0, and for a ball that is not finite."""
    if not ball.is_finite():
        return 0
    mantissa, exponent = ball.abs_upper().man_exp()
    return int(exponent) + mantissa.bit_length()


def _number(value: Any) -> Ball:
    if isinstance(value, np.ndarray):
        hi = value.astype(np.float64, copy=False)
        if value.itemsize <= hi.itemsize:
            return Ball(hi).where(np.isfinite(hi))
        with np.errstate(all="ignore"):
            lo = (value - hi).astype(np.float64)
            return Ball(hi, lo).where(value - hi - lo == 0)
    if isinstance(value, (int, float)) and abs(value) <= 2**53:
        return Ball(float(value))
    with precision(_ARB_BITS):
        return _of_arb(arb(value))


def _of_arb(ball: arb) -> Ball:
    """flint's precision must be set. Its conversions only propose a midpoint, and the rest is measured."""
    hi = float(ball)
    lo = float(ball - hi)
    rest = ball - hi - lo
    radius = 0.0 if rest.is_zero() else float(rest.abs_upper()) * UP + TINY
    total = hi + lo
    return (
        Ball(total, lo - (total - hi), radius) if abs(lo) <= abs(hi) < 2.0**1023 else Ball(0.0, 0.0, math.inf)
    )


def _table(balls: Iterable[arb]) -> Ball:
    return Ball(*np.array([_of_arb(ball).parts for ball in balls]).T.copy())


def _whole(steps: Any) -> tuple[Any, Any]:
    """A whole number near this, as a double and as an int64. Any would be right."""
    index = np.rint(np.fmin(np.fmax(steps, -_MOST_STEPS), _MOST_STEPS)).astype(np.int64)
    return index.astype(np.float64), index


def _balancing_shift(coefficients: Sequence[arb]) -> int:
    """The least shift that leaves no coefficient but the first above 1, or 0 if none is needed."""
    sizes = [(binary_size(c), j) for j, c in enumerate(coefficients) if j and not c.is_zero()]
    if all(abs(size) < _UNSCALED_BITS for size, _ in sizes):
        return 0
    return max(-(-size // j) for size, j in sizes)
