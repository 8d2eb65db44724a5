"""The float64 backend on numpy arrays."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from flint import arb, arb_poly, fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import precision
from mpclassical.backends.double_double import FULL_BITS, DoubleDouble
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Flag, Known, Loops, Scaled

BLOCK = 8192  # points at a time: long enough to hide numpy's call overhead, short enough for the cache
_LOG_RANGE = 1400.0  # exp of half this is finite, and no mantissa brings exp of all of it into range


class Doubles(Loops):
    """What every array backend on doubles builds from its primitives."""

    bits = 53
    pi = math.pi
    ln2 = math.log(2)
    extended: DoubleDouble

    rint: Callable[..., Any]
    where: Callable[..., Any]
    somewhere: Callable[..., Any]  # a `Flag` for whether a condition holds at any of the points at hand
    exp_in_range: Callable[..., Any]  # for results that are normal doubles
    ldexp: Callable[..., Any]
    counted: Callable[..., Any]  # as `repeat`, but every point takes as many steps as any

    def number(self, value: Any) -> Known:
        if isinstance(value, Pair):
            return value.hi
        if isinstance(value, (int, fmpq)):
            return nearest_double(fmpq(value))
        return float(value) if isinstance(value, arb) else value

    def reduced(self, angle: Pair) -> Known:
        """The angle less its whole turns, as a double."""
        turn = self.extended.pi * 2
        turns = self.rint(angle.hi * (1 / turn.hi))
        return angle.remainder(angle.hi, turns, turn.hi) + (angle.lo - turns * turn.lo)

    def rank(self, borders: Sequence[Known], x: Known) -> Known:
        return sum(1.0 * (border <= x) for border in borders)

    def repeat(self, step: Callable[[Any, Known], Any], state: Any, count: Known) -> Any:
        return self.counted(lambda state, k: self.merged(k < count, step(state, k), state), state, count)

    def merged(self, condition: Any, yes: Any, no: Any) -> Any:
        """`where`, for any state of a loop."""
        if isinstance(yes, tuple):
            return getattr(yes, "_make", tuple)(self.merged(condition, *pair) for pair in zip(yes, no))
        if isinstance(yes, Gaussian):
            return Gaussian(*self.merged(condition, (yes.real, yes.imag), (no.real, no.imag)))
        return (
            None
            if yes is None
            else (self.extended if isinstance(yes, Pair) else self).where(condition, yes, no)
        )

    def outlined(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """The function. A kernel compiles it once for all its calls: it may use no other traced numbers."""
        return function

    def join(self, value: Scaled) -> Known:
        mantissa, log = value
        far = abs(log.hi) > _LOG_RANGE

        def clipped() -> Pair:
            return self.extended.where(far, self.where(log.hi > 0, _LOG_RANGE, -_LOG_RANGE), log)

        near = self.somewhere(far).either(clipped, log)
        if not isinstance(mantissa, Pair):
            half = self.exp_in_range(near.hi * 0.5)
            return (mantissa + mantissa * near.lo) * half * half

        def rounded_once() -> Known:
            """So that small whole results come out exact."""
            factor, exponent = self.extended.split_exp(near)
            return self.ldexp((mantissa * factor).hi, exponent)

        return self.somewhere(log.hi != 0).either(rounded_once, mantissa.hi)


class Float64(Doubles):
    """Numbers are numpy arrays or floats. The bits are those that the companion's functions must keep."""

    def __init__(self, angle_bits: int = FULL_BITS, log_bits: int = FULL_BITS) -> None:
        self.extended = DoubleDouble(self, angle_bits, log_bits)

    def scope(self) -> AbstractContextManager[Any]:
        return np.errstate(all="ignore")

    sqrt = staticmethod(np.sqrt)
    cbrt = staticmethod(np.cbrt)
    exp = exp_in_range = staticmethod(np.exp)
    log = log_near_one = staticmethod(np.log)
    atan2 = staticmethod(np.arctan2)
    maximum = staticmethod(np.maximum)
    rint = staticmethod(np.rint)
    where = staticmethod(np.where)

    def somewhere(self, condition: Any) -> Flag:
        return Flag(bool(np.count_nonzero(condition)))

    def counted(self, step: Callable[[Any, Known], Any], state: Any, count: Known) -> Any:
        rounds = math.ceil(np.fmax.reduce(np.ravel(count), initial=0))
        return self.iterate(step, state, map(float, range(rounds)))

    def xlogy(self, power: Known, base: Known) -> Known:
        return np.where(power == 0, 0.0, power * np.log(abs(base)))

    def lgamma(self, x: Known) -> Known:
        return self.extended.lgamma(Pair(x)).hi

    def sincos(self, angle: Known) -> tuple[Known, Known]:
        if isinstance(angle, Pair):
            angle = self.reduced(angle)
        return np.sin(angle), np.cos(angle)

    def binade(self, x: Known) -> tuple[Known, Known]:
        """(2^−e, e), with |x|·2^−e in [1/2, 1) for a normal x."""
        exponent = np.frexp(x)[1]
        return np.ldexp(1.0, -exponent), exponent * 1.0

    def ldexp(self, x: Known, exponent: Known) -> Known:
        return np.ldexp(x, np.asarray(exponent).astype(np.intc))

    def take(self, table: np.ndarray, index: Known) -> Known:
        return table.take(np.asarray(index).astype(np.intp), mode="clip")

    def rank(self, borders: Sequence[Known], x: Known) -> Known:
        count = np.zeros(np.shape(x), np.int8)
        for border in borders:
            count += (border <= x).view(np.int8)
        return count

    def polyval(self, polynomial: Any, x: Known) -> Known:
        if len(polynomial) == 1:
            return polynomial[0]
        total = polynomial[-1] * x + polynomial[-2]
        for coefficient in polynomial[-3::-1]:
            total *= x
            total += coefficient
        return total


def adopted(data: Any) -> Any:
    """A tree of the scalar backend's numbers, with each ball made a double-double."""
    with precision(2 * FULL_BITS):
        return _adopted(data)


def _adopted(data: Any) -> Any:
    if isinstance(data, arb):
        return Pair.of(data)
    if isinstance(data, arb_poly):
        return _adopted(data.coeffs() or [arb(0)])
    if isinstance(data, (list, tuple)):
        return getattr(data, "_make", type(data))(map(_adopted, data))
    return data
