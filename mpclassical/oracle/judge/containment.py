"""Whether an interval holds the true value, however close its ends come to it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq

from mpclassical import limits
from mpclassical.backends.balls import precision
from mpclassical.oracle.numbers.cells import Scaled, as_ball
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.numbers.sizes import split
from mpclassical.oracle.truth.settling import GUARD_BITS, settle

_ZERO = arb(0)
_MOST_WRITTEN_BITS = math.ceil(limits.DIGITS * math.log2(10))


class Interval(NamedTuple):
    """Each end is a sum of exact numbers, which may be too far apart in size to be added."""

    lower: Sequence[Any]
    upper: Sequence[Any]
    is_closed: bool = True

    @classmethod
    def around(cls, middle: Any, radius: Any, is_closed: bool = True) -> Interval:
        return cls([middle, -radius], [middle, radius], is_closed)

    def measures(self) -> tuple[arb, int]:
        """Its radius, and the bits to which a value inside it is worth knowing."""
        most = self._written_bits() + FLOAT64.bits
        with precision(most):
            high = _sum(self.upper)
            radius = (high - _sum(self.lower)) / 2
        return radius, GUARD_BITS + min(max(split(high)[1] - split(radius)[1], FLOAT64.bits), most)

    def miss(self, reference: Any, x: fmpq, bits: int, first: arb) -> arb:
        """How far the true value is outside: exactly 0 if it is inside. `first` is an enclosure of it."""
        return settle(reference, x, bits, self._miss, self._miss, first, self._written_bits())

    def _miss(self, value: arb | fmpq) -> arb | None:
        under, over = _excess(self.lower, value), -_excess(self.upper, value)
        if not self.is_closed and (under.is_zero() or over.is_zero()):
            return arb(1)
        if under <= 0 and over <= 0:
            return _ZERO
        return under if under > 0 else over if over > 0 else None

    def _written_bits(self) -> int:
        """A bound on the bits of its numbers' digits."""
        mantissas = (
            term.mantissa if isinstance(term, Scaled) else term for term in (*self.lower, *self.upper)
        )
        longest = max(0 if isinstance(mantissa, float) else mantissa.height_bits() for mantissa in mantissas)
        return min(longest, _MOST_WRITTEN_BITS)


def _sum(terms: Sequence[Any]) -> arb:
    return sum(map(as_ball, terms), _ZERO)


def _excess(terms: Sequence[Any], value: arb | fmpq) -> arb:
    """The sum of the terms less the value, with its exact sign if they are all rational."""
    for term in terms:
        if isinstance(term, float):  # an infinite radius outweighs the midpoint
            return arb(terms[-1] if isinstance(terms[-1], float) else term)
    if all(isinstance(term, fmpq) for term in terms):
        end = sum(terms)
        return arb(end - value) if isinstance(value, fmpq) else arb(end) - value
    return _sum(terms) - value
