"""Where a function oscillates, turns and ends, and which of those regions a point is in."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from mpclassical.arguments.exact import nearest_double
from mpclassical.oracle.truth.subject import Point

REGIONS = END, TURNING_POINT, ZERO, OSCILLATING, MONOTONIC = (
    "near an end point",
    "near a turning point",
    "next to a zero",
    "oscillating",
    "not oscillating",
)

_NEAR = 0.01  # of the span
_BESSEL_REACH = (4, 100)  # J oscillates for ever: follow it to 4ν + 100
_MAP_COLUMNS = 100  # across the span
_MAP_MARGIN = 0.25  # of the span; points beyond are drawn at the edge


@dataclass(frozen=True)
class Landscape:
    ends: tuple[float, ...]
    turning_points: tuple[float, ...]
    oscillating: tuple[float, float]
    span: tuple[float, float]  # from the first landmark to the last

    @property
    def width(self) -> float:
        return self.span[1] - self.span[0]

    def region(self, x: float, next_to_zero: bool) -> str:
        if any(abs(x - end) <= _NEAR * self.width for end in self.ends):
            return END
        if any(abs(x - point) <= _NEAR * self.width for point in self.turning_points):
            return TURNING_POINT
        if next_to_zero:
            return ZERO
        return OSCILLATING if self.oscillating[0] <= x <= self.oscillating[1] else MONOTONIC


def is_in_interval(x: float, ends: tuple[float, ...]) -> bool:
    """A lone end is the lower one."""
    return all(x >= end for end in ends[:1]) and all(x <= end for end in ends[1:])


@functools.lru_cache(maxsize=256)
def landscape(family: str, reference: Any) -> Landscape:
    marks = reference.landmarks()
    ends = tuple(marks.ends)
    turning_points = tuple(sorted(point for point in marks.turning_points if is_in_interval(point, ends)))
    if family == "besselj":
        low = max(turning_points, default=0.0)
        high = _BESSEL_REACH[0] * low + _BESSEL_REACH[1]
    else:
        borders = turning_points if len(turning_points) > 1 else ends + turning_points
        low, high = min(borders, default=0.0), max(borders, default=0.0)
    first, last = min((low, *ends)), max((high, *ends))
    return Landscape(ends, turning_points, (low, high), (first, last if last > first else first + 1))


def map_degree(point: Point) -> float:
    """The degree or order, to two digits."""
    return float(f"{nearest_double(next(iter(point.arguments.values()))):.1e}")


def map_places(family: str, sample: Point, x: Any) -> Any:
    """The column of each x: its place in the span, from 0 to 1."""
    land = landscape(family, sample.reference)
    margin = _MAP_MARGIN * land.width
    shown = np.minimum(np.maximum(x, land.span[0] - margin), land.span[1] + margin)
    return np.rint((shown - land.span[0]) / land.width * _MAP_COLUMNS) / _MAP_COLUMNS
