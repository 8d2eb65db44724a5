"""The true value and its envelope at many points."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from flint import arb

from mpclassical.backends.balls import precision
from mpclassical.errors import AccuracyError
from mpclassical.families.domain import InfiniteValue
from mpclassical.oracle.numbers.columns import for_each
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.numbers.sizes import Sizes, shifted
from mpclassical.oracle.truth.subject import Points

_SPARE_BITS = 10  # of those asked for, which a double-double may lack: they are guard bits
_SLOP = 2.0**-50  # covers a few roundings of doubles
_LEAST_NORMAL = 2.0**-1022  # covers what a shift loses to underflow


@dataclass
class Truth:
    """The value is within radius·2^exponent of (high + low)·2^exponent, in all rows but the special ones."""

    high: np.ndarray
    low: np.ndarray
    radius: np.ndarray
    exponent: np.ndarray
    envelope: Sizes
    balls: dict[int, Any] = field(default_factory=dict)  # the rows that arb served
    obstacles: dict[int, Exception] = field(default_factory=dict)  # those with no finite, proven value

    def ball(self, row: int) -> Any:
        if row in self.obstacles:
            raise self.obstacles[row]
        if row in self.balls:
            return self.balls[row]
        with precision(3 * FLOAT64.bits):
            return (arb(self.high[row], self.radius[row]) + self.low[row]) * arb((1, int(self.exponent[row])))

    def size(self) -> Sizes:
        with precision(3 * FLOAT64.bits):
            moduli = {row: abs(ball) for row, ball in self.balls.items()}
        return Sizes(abs(self.high), self.exponent).overwritten(moduli)

    def offsets(self, doubles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each double less the value, and a bound on the error of that, in units of 2^exponent.

        The bound is not finite in the special rows, nor for a double that is far out of scale.
        """
        head = shifted(doubles, -self.exponent) - self.high
        rounding = _SLOP * (abs(head) + abs(self.low) + self.radius) + _LEAST_NORMAL
        return head - self.low, self.radius + rounding


def enclose(points: Points, bits: Any) -> Truth:
    """To a relative accuracy of 2^-bits, guard bits included. `bits` may differ by row."""
    count = len(points.x)
    high, low, radius = np.zeros(count), np.zeros(count), np.full(count, np.inf)
    exponent, needed = np.zeros(count, np.int64), np.broadcast_to(bits, count)
    truth = Truth(high, low, radius, exponent, Sizes(np.full(count, np.nan), exponent.copy()))
    envelopes: dict[int, arb] = {}

    def by_arb(row: int) -> None:
        point = points[row]
        try:
            ball = point.reference.enclose(point.x, int(needed[row]))
            if np.isnan(truth.envelope.fraction[row]):
                envelopes[row] = point.reference.envelope(point.x)
            truth.balls[row] = ball
        except (AccuracyError, InfiniteValue) as obstacle:
            truth.obstacles[row] = obstacle

    for _, rows in points.groups():
        left = rows[~(radius[rows] <= shifted(abs(high[rows]), _SPARE_BITS - needed[rows]))]
        radius[left] = np.inf
        for_each(left.tolist(), by_arb)
    truth.envelope = truth.envelope.overwritten(envelopes)
    return truth
