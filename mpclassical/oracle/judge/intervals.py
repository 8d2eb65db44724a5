"""Whether each interval in a block holds the true value."""

from __future__ import annotations

import functools
from collections.abc import Mapping

import numpy as np
from flint import arb, fmpq

from mpclassical.oracle.judge.containment import Interval
from mpclassical.oracle.judge.trial import CLOSE, Criterion, Trial
from mpclassical.oracle.numbers.cells import padded, parts, read_exact
from mpclassical.oracle.numbers.columns import Column, Numbers, plain_doubles, read_column
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.numbers.sizes import Sizes
from mpclassical.oracle.truth.enclosures import enclose
from mpclassical.oracle.truth.settling import GUARD_BITS
from mpclassical.oracle.truth.subject import Points

_ZERO = fmpq(0)


class Intervals(Trial):
    def __init__(self, judge: Criterion, points: Points, results: Mapping[str, Column]) -> None:
        super().__init__(judge, points, results)
        self.columns = {name: _exactly(cells, name) for name, cells in results.items()}
        first, second = (column.doubles for column in self.columns.values())
        self.errors, self.details = np.zeros((2, len(first)))
        self.bits = np.full(len(first), FLOAT64.bits + GUARD_BITS)
        self.intervals: dict[int, list[Interval]] = {}
        self.radii: dict[int, arb] = {}
        self.misses: dict[int, arb] = {}
        self._each(~np.isfinite(first - second + points.x.doubles), self._intervals)
        self.truth = truth = enclose(points, self.bits)
        offsets, doubts = truth.offsets(first)
        if "radius" in results:
            radii, inside = second, Sizes(abs(offsets) + doubts, truth.value.exponent).over(Sizes(second, 0))
            holds = (second > 0) & (inside < 1 - CLOSE)
        else:
            above, upper_doubts = truth.offsets(second)
            radii, holds = (second - first) / 2, (offsets + doubts < 0) & (above - upper_doubts > 0)
        self._each(~holds | np.isinf(second), self._settle)
        unit, none = self._unit(), np.zeros(len(first), np.int64)
        radii = Sizes(radii, none).overwritten(self.radii).over(unit)
        self.details = np.where(self.problems == "", radii, np.nan)
        self.errors += Sizes(none * 0.0, none).overwritten(self.misses).over(unit)

    def _intervals(self, row: int) -> list[Interval]:
        """One for each part of the value. A real radius holds for both."""
        if row not in self.intervals:
            first, second = (read_exact(column[row], name) for name, column in self.columns.items())
            count, has_radius = self.points.subject.parts, "radius" in self.columns
            if len(parts(self.points.x[row])) > 1 or max(len(parts(first)), len(parts(second))) > count:
                raise ValueError("intervals are checked for real x and real values only")
            pairs = list(zip(padded(first, _ZERO), padded(second, second if has_radius else _ZERO)))[:count]
            self.intervals[row] = [
                Interval.around(a, b) if has_radius else Interval([a], [b]) for a, b in pairs
            ]
            radii, bits = zip(*(interval.measures() for interval in self.intervals[row]))
            self.radii[row], self.bits[row] = functools.reduce(arb.max, radii), max(bits)
        return self.intervals[row]

    def _settle(self, row: int) -> None:
        point, truth = self.points[row], self.truth.ball(row)
        for name, column in self.columns.items():
            if any(part != part for part in parts(column[row])):
                return self._rule(row, "NaN")
            self._check_range(row, parts(column[row]), name)
        for interval, (reference, ball) in zip(self._intervals(row), point.real_parts(truth), strict=True):
            distance = interval.miss(reference, point.x, int(self.bits[row]), ball)
            if not distance.is_zero():
                self.problems[row], self.misses[row] = "missed", distance.max(self.misses.get(row, distance))


def _exactly(cells: Column, name: str) -> Numbers:
    return read_column(cells, lambda _, cell: read_exact(cell, name), plain_doubles(cells, None))
