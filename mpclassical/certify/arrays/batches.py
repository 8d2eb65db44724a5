"""What the routes over an array share: groups of points by their indices, and whether a set-up repays."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mpclassical.backends.ball_arrays import Floating
from mpclassical.families import Family
from mpclassical.families.edge import Position

POINT_COST = 200  # microseconds, for one point in arb

Found = Iterator[tuple[np.ndarray, Floating]]  # indices, with their balls


def repays(cost: float, count: int, spare: float) -> bool:
    """Whether a set-up is cheaper than so many points in arb, with `spare` microseconds on top.

    A long array spares about one for each point: its next block is likely to need the same set-up.
    """
    return cost <= POINT_COST * count + spare


def taken(position: Position, chosen: np.ndarray) -> Position:
    return Position(position.y[chosen], None if position.z is None else position.z[chosen])


def groups(keys: np.ndarray) -> list[tuple[int, np.ndarray]]:
    """Each of these small whole numbers, with the indices at which it occurs."""
    least = keys.min(initial=0)
    occurring = least + np.flatnonzero(np.bincount(keys - least))
    return [(key, np.flatnonzero(keys == key)) for key in occurring.tolist()]


def signed(value: Floating, family: Family, upper: bool) -> Floating:
    """Times the (−1)^n of an upper end or edge."""
    return Floating(-value.mantissa, value.exponent) if upper and family.n % 2 else value
