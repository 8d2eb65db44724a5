"""The points of a call in mpmath or arb that differ only in the degree, and so share a recurrence."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import repeat
from typing import Any

import numpy as np

from mpclassical.arguments.exact import is_ball
from mpclassical.certify.point.degrees import LEAST_DEGREES, enclose_degrees
from mpclassical.evaluate.call import Call
from mpclassical.families.table import POLYNOMIALS


def shared_balls(call: Call, bits: int) -> Iterable[Any]:
    """For each point of a call with arrays, in order: a ball with this relative accuracy, or None."""
    function, (n, *others) = call.function, call.arguments
    plain = function is POLYNOMIALS.get(function.name)  # and no variant of it, in another variable
    if not plain or n.size < LEAST_DEGREES or any(is_ball(item) for array in others for item in array.flat):
        return repeat(None)
    columns = np.broadcast(*others)
    distinct: dict[Any, int] = {}
    labels = np.array([distinct.setdefault(column, len(distinct)) for column in columns], int)
    points = list(np.broadcast(labels.reshape(columns.shape), n))
    wanted: list[set[int]] = [set() for _ in distinct]
    for label, degree in points:
        if isinstance(degree, int):
            wanted[label].add(degree)
    tables: list[dict[int, Any]] = [{} for _ in distinct]
    for (*parameters, x), degrees, table in zip(distinct, map(sorted, wanted), tables):
        if len(degrees) >= LEAST_DEGREES:
            table |= enclose_degrees(function.name, degrees, parameters, x, call.norm, call.derivative, bits)
    return (tables[label].get(degree) for label, degree in points)
