"""Columns of real numbers of any magnitude, to the few digits that an error or a unit needs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb

_FAR = 4000  # a power of two that takes any double out of range
_LARGEST_EXPONENT = 2**60  # beyond it exponents are Python's integers, which do not wrap


@dataclass(frozen=True)
class Sizes:
    """fraction·2^exponent in each row. Call these methods with numpy's warnings off."""

    fraction: Any
    exponent: Any

    def __getitem__(self, row: int) -> arb:
        return arb(float(self.fraction[row])) * arb((1, int(self.exponent[row])))

    def times(self, other: Sizes) -> Sizes:
        return Sizes(self.fraction * other.fraction, self.exponent + other.exponent)

    def over(self, unit: Sizes) -> np.ndarray:
        """The quotients as doubles. 0/0 is 0, and an unknown one is infinite: no tolerance admits it."""
        quotients = shifted(self.fraction / unit.fraction, self.exponent - unit.exponent)
        return np.where(self.fraction == 0, 0.0, np.where(np.isnan(quotients), np.inf, quotients))

    def overwritten(self, balls: Mapping[int, arb]) -> Sizes:
        """A copy, with the midpoint of a ball in each of these rows."""
        if not balls:
            return self
        fractions, exponents = zip(*map(split, balls.values()))
        is_far = max(map(abs, exponents)) > _LARGEST_EXPONENT
        copy = Sizes(self.fraction.copy(), self.exponent.astype(object if is_far else self.exponent.dtype))
        copy.fraction[list(balls)], copy.exponent[list(balls)] = fractions, exponents
        return copy


def split(ball: arb) -> tuple[float, int]:
    """The midpoint as a fraction from 1/2 to 1 in size, and a power of two."""
    middle = ball.mid()
    if not middle.is_finite():
        return float(middle), 0
    mantissa, exponent = map(int, middle.man_exp())
    return mantissa / (1 << mantissa.bit_length()), exponent + mantissa.bit_length()


def shifted(doubles: Any, exponent: Any) -> np.ndarray:
    return np.ldexp(doubles, np.clip(exponent, -_FAR, _FAR).astype(np.intc))
