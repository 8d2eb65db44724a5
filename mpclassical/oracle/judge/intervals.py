"""Whether each interval in a block holds the true value."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from flint import arb

from mpclassical.oracle.judge.containment import Interval
from mpclassical.oracle.judge.trial import CLOSE, Criterion, Trial
from mpclassical.oracle.numbers.cells import parts, read_exact
from mpclassical.oracle.numbers.columns import Column, Numbers, plain_doubles, read_column
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.numbers.sizes import Sizes
from mpclassical.oracle.truth.enclosures import enclose
from mpclassical.oracle.truth.settling import GUARD_BITS
from mpclassical.oracle.truth.subject import Points


class Intervals(Trial):
    def __init__(self, judge: Criterion, points: Points, results: Mapping[str, Column]) -> None:
        super().__init__(judge, points, results)
        self.columns = {name: _exactly(cells, name) for name, cells in results.items()}
        first, second = (column.doubles for column in self.columns.values())
        self.errors, self.details = np.zeros((2, len(first)))
        self.bits = np.full(len(first), FLOAT64.bits + GUARD_BITS)
        self.intervals: dict[int, Interval] = {}
        self.radii: dict[int, arb] = {}
        self.misses: dict[int, arb] = {}
        self._each(np.isnan(points.x.doubles), lambda row: self._require_real(points.x[row]))
        self._each(~np.isfinite(first - second), self._interval)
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

    def _interval(self, row: int) -> Interval:
        if row not in self.intervals:
            first, second = (read_exact(column[row], name) for name, column in self.columns.items())
            self._require_real(first, second)
            interval = (
                Interval.around(first, second) if "radius" in self.columns else Interval([first], [second])
            )
            self.intervals[row], (self.radii[row], self.bits[row]) = interval, interval.measures()
        return self.intervals[row]

    def _settle(self, row: int) -> None:
        truth = self.truth.ball(row)
        self._require_real(truth)
        for name, column in self.columns.items():
            if column[row] != column[row]:
                return self._rule(row, "NaN")
            self._check_range(row, [column[row]], name)
        distance = self._interval(row).miss(self.points[row], int(self.bits[row]), truth)
        if not distance.is_zero():
            self.problems[row], self.misses[row] = "missed", distance

    @staticmethod
    def _require_real(*numbers: Any) -> None:
        if any(len(parts(number)) > 1 for number in numbers):
            raise ValueError("intervals are checked for real x and real values only")


def _exactly(cells: Column, name: str) -> Numbers:
    return read_column(cells, lambda _, cell: read_exact(cell, name), plain_doubles(cells, None))
