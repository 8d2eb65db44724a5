"""The borders between methods at a complex x, from those on the real axis.

The terms of the elementary form are no larger anywhere on an arc |t| = const than where it meets the
oscillating range. The finite series serves a disc about each end point.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.protocol import Known
from mpclassical.selection.regions import OSCILLATING, PROVEN, SERIES_ARGUMENT, UPPER, series_y
from mpclassical.selection.selector import Selector

_MOST_LOSS = 2.0**47  # the phase may be off by this many roundings of a double-double


class Disc(NamedTuple):
    """What belongs to one edge."""

    turning: float
    opposite: float
    order: float  # the size of the parameter at the end point
    borders: list[float]  # of |t|², from which on each term count serves
    radius: float  # of the series
    series_code: float


class Discs(NamedTuple):
    kappa: float
    limit: float
    lower: Disc
    upper: Disc


def discs(selector: Selector) -> Discs:
    regions, family, sides = selector.regions, selector.plain, []
    widest = series_y(family, SERIES_ARGUMENT)
    for upper, side in enumerate((regions.lower, regions.upper)):
        edge = selector.edge(bool(upper))
        order: Known = selector.order(bool(upper))
        turning, opposite = float(edge.turning), float(edge.opposite)
        inside = side.borders[-len(OSCILLATING) :]
        borders = [(y - turning) / (opposite - y) if y < opposite else math.inf for y in inside]
        radius = -1.0 if order is None else max(side.series_to, min(-side.series_from, widest))
        sides.append(Disc(turning, opposite, abs(order or 0.0), borders, radius, side.series_code))
    return Discs(family.kappa, regions.limit, *sides)


def code_at(B: Any, discs: Discs, y: Gaussian, z: Gaussian) -> Known:
    """As `regions.code_at`. The edge is that with |t| ≤ 1, and its form the oscillating one."""
    lower, upper = discs.lower, discs.upper
    y_size, z_size, near, far = (B.sqrt(each.norm()) for each in (y, z, y - lower.turning, z - upper.turning))
    rank: Any = -B.maximum(-B.rank(lower.borders, near / far), -B.rank(upper.borders, far / near))
    # The arctangents in the phase cancel next to the singular points, infinity among them.
    loss = (
        discs.kappa * (near + far)
        + lower.order * (near * lower.opposite + far * lower.turning) / y_size
        + upper.order * (far * upper.opposite + near * upper.turning) / z_size
    )
    served = (rank > 0) & (loss < _MOST_LOSS * (lower.opposite - lower.turning)) & (y_size <= discs.limit)
    code = B.where(
        served, rank + (OSCILLATING.start - 1) + B.where(near > far, 1.0 * UPPER, 0.0), 1.0 * PROVEN
    )
    code = B.where(z_size <= upper.radius, upper.series_code + UPPER, code)
    return B.where(y_size <= lower.radius, lower.series_code, code)
