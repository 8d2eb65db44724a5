"""The degrees and parameters that an audit tries. Defaults go by an argument's name and kind."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flint import fmpq

from mpclassical.oracle.points.grids import Axis, combinations, count_rows
from mpclassical.oracle.truth.subject import exact

_DEFAULTS = {
    "n": "0,1,2,5,10,30,100,300,1000,3000,10000",
    "j": "0,1/2,1,2,5/2,10,30,199/2,300,1000",
    "nu": "0,1/3,1,5/2,10,30,100,300,1000",
    "alpha": "1/3,5/2",
    "beta": "1/4",
    "phi": "2",
}
_WHOLE_DEFAULTS = {"alpha": "1,4", "beta": "2"}  # for code that takes integers
# Orders follow the degree: the first in steps of 2, which keeps its parity, and a second in steps of 1.
_ORDER_SHARES = ((2, (0, fmpq(1, 4), fmpq(3, 4))), (1, (fmpq(1, 2), fmpq(-1, 4))))


def cases(
    names: Sequence[str],
    given: Mapping[str, Any],
    integers: frozenset[str],
    points_each: int,
    defaults: Mapping[str, str] = {},
) -> list[dict[str, Any]]:
    """Every combination of these arguments, the first of which is the degree."""
    axes = {
        name: _axis(name, given, name in integers, {**_DEFAULTS, **defaults})
        for name in names
        if name in given or name in _DEFAULTS
    }
    orders = [name for name in names if name not in axes]
    count_rows(
        list(axes.values()),
        points_each * math.prod(len(shares) for _, shares in _ORDER_SHARES[: len(orders)]),
    )
    found = (
        case
        for values in combinations(list(axes.values()))
        for case in _with_orders(dict(zip(axes, values)), orders)
    )
    return [{name: case[name] for name in names} for case in found]


def _axis(name: str, given: Mapping[str, Any], is_whole: bool, defaults: Mapping[str, str]) -> Axis:
    if name in given:
        return Axis(given[name], name)
    whole = [item for item in defaults[name].split(",") if "/" not in item]
    return Axis((whole or _WHOLE_DEFAULTS[name]) if is_whole else defaults[name], name)


def _with_orders(case: dict[str, Any], orders: Sequence[str], done: int = 0) -> Iterator[dict[str, Any]]:
    if done == len(orders):
        yield case
        return
    degree, (step, shares) = exact(next(iter(case.values()))), _ORDER_SHARES[done]
    if not isinstance(degree, fmpq):
        raise ValueError(f"{next(iter(case))} must be real")
    for order in sorted(
        {degree - step * (degree * (1 - share) / step + fmpq(step % 2, 2)).floor() for share in shares}
    ):
        yield from _with_orders(case | {orders[done]: order}, orders, done + 1)
