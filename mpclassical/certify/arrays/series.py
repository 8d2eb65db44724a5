"""The finite series about one end, in pieces over an array (docs/proofs/double-doubles.md)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from flint import arb, arb_poly, fmpq

from mpclassical.backends.ball_arrays import BITS
from mpclassical.backends.balls import precision
from mpclassical.certify.arrays.batches import Found, groups, repays, signed
from mpclassical.certify.arrays.pieces import Cell, Pieces, Shares, accuracy, shift_cost
from mpclassical.certify.point.finite_series import FiniteSeries
from mpclassical.families.edge import Position

_FIRST_CELL = 64  # λy at the end of the first cell: the sum cancels by e^16 there
_USUAL_CELLS = 32  # more than these share what an array spares for set-ups
_LAST_BINADE = 1000  # a cell's ends must be doubles
_SHIFT_BITS = 128, 512, 2048  # precisions for re-expanding the series, tried in turn


class Series:
    """The first cell is around the end, and each further one is a binade of the distance y from it."""

    def __init__(self, family: Any, upper: bool, bits: int) -> None:
        self.family, self.upper = family, upper
        self._series = FiniteSeries(family.mirrored() if upper else family)
        self._first = math.floor(math.log2(_FIRST_CELL / max(1.0, float(family.stiffness()))))
        self._pieces = Pieces(self._shifted, bits)

    def by_pieces(self, position: Position, pending: np.ndarray) -> Found:
        """For the points to which this end is the nearer."""
        is_upper = position.z is not None and position.z.hi < position.y.hi
        left = np.flatnonzero(pending & (is_upper == self.upper))
        y = position.seen_from(self.upper).y[left]
        cells = groups(np.maximum(np.frexp(y.hi)[1] - self._first, 0) * np.sign(y.hi).astype(int))
        spare = len(pending) * _USUAL_CELLS / max(_USUAL_CELLS, len(cells))
        for binade, group in cells:
            end = 2.0 ** min(self._first + abs(binade), _LAST_BINADE)
            cell = Cell(math.copysign(0.75 * end, binade), end / 4) if binade else Cell(0.0, end)
            plan = self._series.plan(fmpq(*end.as_integer_ratio()), _SHIFT_BITS[0])
            if repays(shift_cost(plan.terms, _SHIFT_BITS[0] + plan.loss), len(group), spare):
                for chosen, value in self._pieces.enclose(y, group, cell):
                    yield left[chosen], signed(value, self.family, self.upper)

    def _shifted(self, centre: fmpq, step: fmpq) -> Shares:
        reach = abs(centre) + step
        for bits in _SHIFT_BITS:
            with precision(bits + math.ceil(self._series.plan(reach, bits).loss)):
                shifted = self._series.polynomial_within(reach, bits)(arb_poly([centre, step]))
                if accuracy(shifted) >= BITS:
                    return [(arb(1), shifted)]
        return ()
