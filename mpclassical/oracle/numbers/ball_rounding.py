"""Rounding arrays of balls to a binary type, where they decide it (docs/proofs/double-doubles.md)."""

from __future__ import annotations

from typing import Any

import numpy as np

from mpclassical.backends.ball_operations import TINY, UP
from mpclassical.certify.arrays import Enclosures
from mpclassical.oracle.numbers.dtypes import number_type

_LEAST_UNITS = -60  # a number below 2^−60 units rounds like every other one there
_MOST_EXPONENT = 2**15  # beyond the range of every type


def round_balls(balls: Enclosures, dtype: Any, rounding: str) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of this numpy type, and where every point of the ball rounds to them."""
    kind, (hi, lo, radius, exponent) = number_type(dtype), balls
    with np.errstate(all="ignore"):
        sign, size = np.sign(hi), abs(hi)
        fraction, binade = np.frexp(size)
        lo = lo * sign
        leading = binade - ((fraction == 0.5) & (lo < 0))  # the midpoint's size is below 2^leading
        unit = np.maximum(leading + exponent - kind.bits, kind.least_exponent)
        scale = np.ldexp(1.0, np.maximum(exponent - unit, _LEAST_UNITS - leading).astype(np.intc))
        whole = np.floor(size * scale)
        rest = (size * scale - whole) + lo * scale
        reach = (radius * scale + abs(rest) * 2.0**-53) * UP + TINY
        step = np.rint(rest)
        offset = rest - step
        decided = (radius < size / 2) & (reach < 1 / 8)
        if rounding == "nearest":
            decided &= abs(offset) + reach < 1 / 2
        else:
            decided &= abs(offset) > reach
            outwards = (sign > 0) == (rounding == "up")
            step += outwards * 1.0 - (offset < 0)
        count = whole.astype(np.promote_types(dtype, np.float64)) + step
        sizes = np.ldexp(count, np.minimum(unit, _MOST_EXPONENT).astype(np.intc)).astype(dtype)
        if rounding != "nearest":
            sizes = np.where(outwards, sizes, np.minimum(sizes, np.finfo(dtype).max))
        return np.copysign(sizes, sign.astype(dtype)), decided
