"""The proven routes for one Jacobi or Laguerre polynomial, tried in turn over an array."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from mpclassical.backends.ball_arrays import Ball, Floating
from mpclassical.certify.arrays.asymptotics import Asymptotics
from mpclassical.certify.arrays.batches import Found
from mpclassical.certify.arrays.series import Series
from mpclassical.certify.point.liouville_green import serves
from mpclassical.families import Family, Jacobi
from mpclassical.families.edge import Position


def enclose_family(family: Family, position: Position, bits: int) -> Floating:
    """For parameters above −1. A radius is about 2^−bits of the local amplitude, or infinite.

    Which route a point takes depends on the array, but never on what is cached.
    """
    pending = np.isfinite(position.y.size())
    count = len(pending)
    columns = np.zeros(count), np.zeros(count), np.full(count, np.inf), np.zeros(count, np.int64)
    for route in _routes(family, bits):
        for chosen, (mantissa, exponent) in route(position, pending) if pending.any() else ():
            for column, part in zip(columns, (*mantissa.parts, exponent)):
                column[chosen] = part
            pending[chosen] = ~np.isfinite(mantissa.radius)
    return Floating(Ball(*columns[:3]), columns[3])


@lru_cache(maxsize=32)
def _routes(family: Family, bits: int) -> Sequence[Callable[[Position, np.ndarray], Found]]:
    ends = (False, True) if isinstance(family, Jacobi) else (False,)
    series = [Series(family, upper, bits).by_pieces for upper in ends]
    if not serves(family) or family.n * math.pi < bits / 2:  # no phase is enough for so many bits
        return series
    asymptotics = Asymptotics(family, bits)
    return [asymptotics.by_forms, asymptotics.by_taylor_steps, *series]
