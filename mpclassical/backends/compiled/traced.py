"""Traced numbers: an operation on them computes nothing, and records what is to be computed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.backends.pair import Pair

_serials = count()


class Step:
    """One operation that `source` can write. Steps run in the order in which they were made.

    An operand is a step, a float or bool (the same at every point), an int (a position) or a table.
    """

    def __init__(self, operation: str, *operands: Any) -> None:
        self.operation, self.operands, self.serial = operation, operands, next(_serials)


class Subroutine:
    """A function that is traced once, and called from several places."""

    def __init__(self, results: Sequence[Any]) -> None:
        self.results = results


def needed(results: Sequence[Any]) -> list[Step]:
    """The steps that lead to these results, in order."""
    found: dict[int, Step] = {}
    waiting = list(results)
    while waiting:
        step = waiting.pop()
        if isinstance(step, Step) and step.serial not in found:
            found[step.serial] = step
            waiting += step.operands
    return [found[serial] for serial in sorted(found)]


class _Absent(float):
    """A low part that is known to be 0. Unlike 0.0, it leaves no trace in a sum or product."""

    def __add__(self, other: Any) -> Any:
        return other

    def __sub__(self, other: Any) -> Any:
        return -other

    def __mul__(self, other: Any) -> _Absent:
        return self

    def __neg__(self) -> _Absent:
        return self

    __radd__ = __rsub__ = __add__
    __rmul__ = __mul__


ABSENT = _Absent()


def operand(value: Any) -> Any:
    """A real number or a condition, as a traced double or a float."""
    if isinstance(value, Condition):
        return Double("select", value, 1.0, 0.0)
    if isinstance(value, Double):
        return value
    return nearest_double(value) if isinstance(value, fmpq) else float(value)


def apply(operation: str, *numbers: Any) -> Double:
    return Double(operation, *map(operand, numbers))


def _operator(operation: str, reflected: bool = False) -> Any:
    def method(self: _Traced, other: Any) -> Any:
        if other is ABSENT or not isinstance(other, (_Traced, int, float, fmpq, np.number, np.bool_)):
            return NotImplemented
        return apply(operation, other, self) if reflected else apply(operation, self, other)

    return method


def _comparison(operation: str) -> Any:
    return lambda self, other: Condition(operation, operand(self), operand(other))


def _connective(operation: str) -> Any:
    return lambda self, other: Condition(operation, self, other if isinstance(other, Step) else bool(other))


class _Traced(Step):
    __array_ufunc__ = None  # make numpy defer to the reflected operators

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)

    def __bool__(self) -> bool:
        raise TypeError("a kernel must not branch on a value: use where")


class Double(_Traced):
    """A double at each point."""

    __lt__, __le__, __eq__ = _comparison("less"), _comparison("at most"), _comparison("equal")
    __gt__, __ge__, __ne__ = _comparison("greater"), _comparison("at least"), _comparison("unequal")

    def __neg__(self) -> Double:
        return Double("negate", self)

    def __abs__(self) -> Double:
        return Double("abs", self)

    def __pow__(self, power: int) -> Any:
        product = math.prod([self] * abs(power))
        return product if power >= 0 else 1 / product

    def __floordiv__(self, divisor: int) -> Double:
        quotient = self / divisor
        whole = apply("rint", quotient)
        return whole - (whole > quotient)

    def __mod__(self, divisor: int) -> Double:
        """For a power of two."""
        return self - self // divisor * divisor


class Condition(_Traced):
    """True or false at each point; in arithmetic, 1 or 0."""

    __and__ = __rand__ = _connective("and")
    __or__ = __ror__ = _connective("or")
    __xor__ = __rxor__ = __ne__ = _connective("xor")

    def __invert__(self) -> Condition:
        return self ^ True

    def __eq__(self, other: Any) -> Any:
        return ~(self ^ other)


class TracedPair(Pair):
    """A double-double of traced doubles or constants."""

    __slots__ = ("loose",)

    def __init__(self, hi: Any, lo: Any = 0.0) -> None:
        super().__init__(hi, ABSENT if isinstance(lo, float) and lo == 0 else lo)
        self.loose = self.hi, self.lo  # the parts as a sum takes them

    @classmethod
    def settled(cls, large: Any, small: Any) -> Pair:
        """If only sums use the result, the steps that normalise it are never compiled."""
        result: Any = cls.normalised(large, small)
        result.loose = large, small
        return result

    def __add__(self, other: Any) -> Any:
        if isinstance(other, TracedPair):
            return type(self)(*self.loose).plus(*other.loose)
        return super().__add__(other)

    def __neg__(self) -> Pair:
        negative = type(self)(-self.hi, -self.lo)
        negative.loose = -self.loose[0], -self.loose[1]
        return negative


class FusedPair(TracedPair):
    """The same on a processor with a fused multiply-add, which rounds once."""

    __slots__ = ()

    @staticmethod
    def two_product(a: Any, b: Any, short: bool = False) -> tuple[Any, Any]:
        if not isinstance(a, Step) and (a == 1 or not isinstance(b, Step)):
            return Pair.two_product(a, b)
        product = apply("multiply", a, b)
        return product, apply("a*b-c", a, b, product)

    @classmethod
    def remainder(cls, c: Any, a: Any, b: Any) -> Any:
        return apply("c-a*b", a, b, c)

    def __truediv__(self, other: Any) -> Pair:
        """With one division for two, since each takes as long as some ten products."""
        if not isinstance(other, Pair) or not isinstance(other.hi, Double):
            return super().__truediv__(other)
        inverse = 1 / other.hi
        quotient = self.hi * inverse
        rest = self.remainder(self.hi, quotient, other.hi) + (self.lo - quotient * other.lo)
        return self.normalised(quotient, rest * inverse)
