"""Horner's rule on exact coefficients, for arrays at low degree where the recurrence is unsafe.

That is at parameters at or below −1, where it may divide by 0 or lose a tiny value. How much this sum
cancels is not known beforehand, so each point measures it. NaN marks those that are left to the proven path.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.float64 import BLOCK, Float64
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Loops, Scaled
from mpclassical.selection.kernels import Finish
from mpclassical.selection.plan import outputs

MONOMIAL_DEGREE = 128
_LEAST_SHARE = 2.0**-40  # up to that degree the error is below 2^−93 of the sum of the terms' sizes
_UNDERFLOW = 2.0**-900  # added to each coefficient's size, it covers what subnormal parts lose
_LARGEST = fmpq(2) ** 900


def by_monomials(coefficients: Sequence[fmpq], x: np.ndarray, finish: Finish) -> np.ndarray:
    """The parts of Σ coefficients[k]·x^k, at real or complex x."""
    B, is_complex = Float64(), x.dtype.kind == "c"
    results = np.full((outputs(finish, is_complex), len(x)), np.nan)
    if max(map(abs, coefficients)) > _LARGEST:
        return results
    pairs = [Pair.of(c) for c in coefficients]
    sizes = [abs(c.hi) + _UNDERFLOW for c in pairs]
    with B.scope():
        for start in range(0, len(x), BLOCK):
            block = x[start : start + BLOCK]
            point = Gaussian(Pair(block.real), Pair(block.imag)) if is_complex else Pair(block)
            value = Loops().polyval([*pairs, Pair(0.0)], point)  # the 0 makes even a constant an array
            size = np.hypot(value.real.hi, value.imag.hi) if is_complex else abs(value.hi)
            parts = finish(B, Scaled(value, Pair(np.zeros(len(block)))))
            kept = size > _LEAST_SHARE * B.polyval(sizes, abs(block))
            results[:, start : start + BLOCK] = np.where(kept, parts, np.nan)
    return results
