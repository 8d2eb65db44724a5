"""Polynomials on the cube [−1, 1]³, in doubles, and their ranges on its boxes by Bernstein's coefficients."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpq

from mpclassical.backends.balls import plus_minus

Window = tuple[float, float]  # a part of [−1, 1]

_ROUNDING = 2.0**-48  # over the sum of the axes' lengths and of the coefficients' sizes: 32 half units
_NEGLIGIBLE = 2.0**-34  # of the unit: the highest powers of an axis that sum to less move into the error


class Extent(NamedTuple):
    values: arb  # holds them all
    mean: arb  # a bound on the mean size along the first window, wherever the other two variables are


class Tensor(NamedTuple):
    """A function that is within `error` of unit·Σ coefficients[i, j, k]·y₀^i·y₁^j·y₂^k on the cube."""

    coefficients: np.ndarray
    unit: arb
    error: arb

    @classmethod
    def of(cls, matrix: arb_mat, columns: Sequence[tuple[int, int]], error: arb) -> Tensor:
        """Row i of the matrix holds the coefficients of y₀^i, and each column belongs to one (j, k)."""
        unit, rows = frobenius(matrix), matrix.nrows()
        if not unit > 0:  # 0, or not finite
            return cls(np.zeros((1, 1, 1)), arb(0), error + unit)
        scaled = matrix * (1 / unit)
        error += unit * frobenius(scaled - scaled.mid()) * (rows * len(columns))
        j, k = np.array(columns).T
        coefficients = np.zeros((rows, j.max() + 1, k.max() + 1))
        coefficients[:, j, k] = np.reshape(list(map(float, scaled.entries())), (rows, -1))
        rounding = _ROUNDING * sum(coefficients.shape) * max(np.abs(coefficients).sum(), 1)
        for axis in range(3):
            sizes = np.abs(np.moveaxis(coefficients, axis, 0)).sum(axis=(1, 2))
            kept = max(1, int(np.count_nonzero(np.cumsum(sizes[::-1]) > _NEGLIGIBLE)))
            rounding += 2 * sizes[kept:].sum()
            coefficients = coefficients.take(range(kept), axis)
        return cls(coefficients, unit, error + unit * float(rounding))

    def on(self, windows: Sequence[Window]) -> Extent:
        """On a box of the cube."""
        values = self.coefficients
        for length, ends in zip(self.coefficients.shape, windows):  # each pass moves one axis to the end
            if length > 1:
                values = values.reshape(length, -1).T @ _blossoms(length, *ends).T
        sizes = np.abs(values).reshape(len(self.coefficients), -1).max(axis=1)
        mean = self.unit * float(sizes.sum()) / len(sizes) + self.error
        return Extent(self.unit * arb(values.min()).union(arb(values.max())) + plus_minus(self.error), mean)


def frobenius(matrix: arb_mat) -> arb:
    """An exact number that is at least the root of the sum of the squares, or NaN."""
    return (matrix * matrix.transpose()).trace().abs_upper().sqrt().abs_upper()


def window(low: fmpq, high: fmpq, centre: fmpq, radius: fmpq) -> Window:
    """A window that holds (y − centre)/radius for every y from low to high that is within the radius."""
    if not radius:
        return 0.0, 0.0
    first, last = (float(arb(min(max((y - centre) / radius, -1), 1))) for y in (low, high))
    return max(math.nextafter(first, -2), -1.0), min(math.nextafter(last, 2), 1.0)


@lru_cache(maxsize=4096)
def _blossoms(length: int, low: float, high: float) -> np.ndarray:
    """Entry [i, j] is Bernstein's coefficient i of y^j on the window: a mean of products of its two ends."""
    sums, rows = np.zeros((length, length)), np.arange(length)[:, None]
    sums[:, 0] = 1
    for factor in range(length - 1):
        sums[:, 1:] += np.where(rows > factor, high, low) * sums[:, :-1]
    return sums / np.array([float(math.comb(length - 1, j)) for j in range(length)])
