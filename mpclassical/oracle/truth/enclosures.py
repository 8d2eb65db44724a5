"""The true value and its envelope at many points."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from flint import arb

from mpclassical.backends.balls import precision
from mpclassical.certify.arrays import LEAST_POINTS, MOST_BITS, Enclosures, enclose_many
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
    value: Enclosures  # double-doubles; unknown in the rows of the balls and the obstacles
    envelope: Sizes
    balls: dict[int, Any] = field(default_factory=dict)  # the rows that arb served
    obstacles: dict[int, Exception] = field(default_factory=dict)  # those with no finite, proven value

    def ball(self, row: int) -> Any:
        if row in self.obstacles:
            raise self.obstacles[row]
        return self.balls[row] if row in self.balls else self.value.ball(row)

    def size(self) -> Sizes:
        with precision(3 * FLOAT64.bits):
            moduli = {row: abs(ball) for row, ball in self.balls.items()}
        return Sizes(abs(self.value.hi), self.value.exponent).overwritten(moduli)

    def offsets(self, doubles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each double less the value, and a bound on the error of that, in units of 2^exponent.

        The bound is not finite where the double-double is unknown, nor for a double that is far out of scale.
        """
        hi, lo, radius, exponent = self.value
        head = shifted(doubles, -exponent) - hi
        return head - lo, radius + _SLOP * (abs(head) + abs(lo) + radius) + _LEAST_NORMAL


def enclose(points: Points, bits: Any) -> Truth:
    """To a relative accuracy of 2^-bits, guard bits included, which may differ by row.

    Double-doubles serve the rows that they can, and arb the rest.
    """
    count = len(points.x)
    value, needed = Enclosures.unknown(count), np.broadcast_to(bits, count)
    truth = Truth(value, Sizes(np.full(count, np.nan), np.zeros(count, np.int64)))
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

    for sample, rows in points.groups():
        doubles = rows[~np.isnan(points.x.doubles[rows])]
        if len(doubles) >= LEAST_POINTS:
            asked = min(int(needed[doubles].max()), MOST_BITS)
            found, envelope = enclose_many(sample.reference, points.x.doubles[doubles], True, asked)
            assert envelope is not None
            has_envelope = np.isfinite(envelope.radius)
            is_served = has_envelope & (found.radius <= shifted(abs(found.hi), _SPARE_BITS - needed[doubles]))
            for column, numbers in zip(value, found):
                column[doubles[is_served]] = numbers[is_served]
            truth.envelope.fraction[doubles] = np.where(has_envelope, envelope.hi, np.nan)
            truth.envelope.exponent[doubles] = envelope.exponent
        for_each(rows[np.isinf(value.radius[rows])].tolist(), by_arb)
    truth.envelope = truth.envelope.overwritten(envelopes)
    return truth
