"""The variables from which a point of [−1, 1] may come: its angle, or the radius of a disc."""

from __future__ import annotations

import math
from enum import Enum
from typing import Any

from mpclassical.backends.protocol import Known
from mpclassical.families.edge import Position

_LEAST = 2.0**-300  # its square keeps all the bits of a double-double
_MOST = 2.0**40  # up to here an angle's quarter turns come off exactly enough


class Chart(str, Enum):
    """How the last argument t gives x, and the roots of y = 1 − x and z = 1 + x that a `Product` takes."""

    PLAIN = "x = t"
    ANGLE = "x = cos t"
    ROTATION = "x = cos t, and the roots have the signs of sin(t/2) and cos(t/2)"
    RADIUS = "x = 2t² − 1, and the root of z has the sign of t"

    @property
    def is_angle(self) -> bool:
        return self in (Chart.ANGLE, Chart.ROTATION)

    @property
    def unsigned(self) -> Chart:
        """The chart that gives the same position."""
        return Chart.ANGLE if self.is_angle else self

    def located(self, B: Any, t: Known) -> tuple[Known, Position]:
        """The extended x and position of an angle or a radius. y and z keep their relative accuracy."""
        t = B.where((t == 0) | (abs(t) > _LEAST) & (abs(t) < _MOST), t, math.nan)
        if self.is_angle:
            x, y, z = B.extended.cosine(t)
            return x, Position(y, z)
        return self.of_radius(B.extended.number(t))

    @staticmethod
    def of_radius(t: Known) -> tuple[Known, Position]:
        return 2 * (t * t) - 1, Position(2 * (1 - t) * (1 + t), 2 * (t * t))

    def weight_slope(self, B: Any, base: Any, t: Known) -> Known:
        """The extended w′/2w of a family, in x."""
        return base.weight_slope(*([B.extended.number(t)] if self is Chart.PLAIN else self.located(B, t)))

    def negative_roots(self, B: Any, t: Known) -> tuple[Known, Known]:
        """Whether the root of y is negative, and that of z, wherever `located` serves."""
        if self is not Chart.ROTATION:
            never = abs(t) < 0
            return never, t < 0 if self is Chart.RADIUS else never
        quarters, rest = B.extended.quartered(t / 2)
        quadrant = B.where(rest.hi < 0, quarters - 1, quarters)
        return quadrant % 4 >= 2, (quadrant + 1) % 4 >= 2
