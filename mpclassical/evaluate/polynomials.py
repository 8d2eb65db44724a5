"""The polynomials in doubles: the fast methods, and the proven path for the points that they leave."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mpclassical.evaluate.call import Call
from mpclassical.evaluate.many import Many, groups
from mpclassical.evaluate.single import Single, single
from mpclassical.selection.kernels import Finish, joined, logarithm
from mpclassical.selection.plan import outputs


def evaluate(call: Call) -> Any:
    """The value, or the pair of its sign and logarithm."""
    log, finish = call.log, logarithm if call.log else joined
    if call.shape is not None:
        return _over_arrays(call, call.shape, finish)
    row, x = _row(call), call.arguments[-1]
    is_complex = isinstance(x, complex)
    parts: Sequence[float] = [math.nan] * outputs(finish, is_complex)
    if row is not None:
        parts = row.at(x, finish)
        if math.isnan(parts[0]):
            parts = row.proven(x, finish)
    if not log and not is_complex:
        return np.float64(parts[0])
    result = _assembled([np.array([part]) for part in parts], log, is_complex)
    return (result[0][0], result[1][0]) if log else result[0]


def explain(call: Call) -> tuple[str, int]:
    row = _row(call)
    return ("closed form", 0) if row is None else row.explain(call.arguments[-1])


def _row(call: Call) -> Single | None:
    """For lone arguments; None if the degree or a parameter is NaN."""
    leading = call.arguments[:-1]
    return (
        None if math.isnan(sum(leading)) else single(call.function.name, call.norm, call.derivative, *leading)
    )


def _over_arrays(call: Call, shape: tuple[int, ...], finish: Finish) -> Any:
    *leading, x = call.arguments
    flat, is_complex, backend = x.ravel(), x.dtype.kind == "c", call.backend
    leading = list(np.broadcast_arrays(*leading))
    many = (
        Many(
            call.function.name,
            call.norm,
            call.derivative,
            leading[0].ravel(),
            [p.ravel() for p in leading[1:]],
        )
        if leading[0].size
        else None
    )
    parts: Any
    if many is None or not x.size:
        parts = np.empty((outputs(finish, is_complex), 0))
    elif leading[0].size == 1 and many.known[0] and not (is_complex and many.n[0] < 1000):
        parts = many.row(0).over(flat, finish, backend)
        if math.isnan(parts[0].min()):  # faster than a look at each point
            _prove_rest(many.row(0), parts, np.flatnonzero(np.isnan(parts[0])), flat, None, finish)
    else:
        rows, columns = (
            np.broadcast_to(np.arange(a.size).reshape(a.shape), shape).ravel() for a in (leading[0], x)
        )
        parts = many.over(rows, flat, columns, finish, backend)
        unserved = np.flatnonzero(np.isnan(parts[0]) | np.isnan(parts[-1]) | np.isnan(parts[int(is_complex)]))
        unserved = unserved[many.known[rows[unserved]] & ~np.isnan(flat[columns[unserved]])]
        for row, points in groups(rows, unserved):
            _prove_rest(many.row(row), parts, points, flat, columns, finish)
    result = _assembled(parts, finish is logarithm, is_complex)
    return tuple(part.reshape(shape) for part in result) if finish is logarithm else result.reshape(shape)


def _prove_rest(
    row: Single, parts: Any, points: np.ndarray, x: np.ndarray, columns: Any, finish: Finish
) -> None:
    if len(points):
        distinct, places = np.unique(x[points if columns is None else columns[points]], return_inverse=True)
        for part, column in zip(parts, row.unserved(distinct, finish)):
            part[points] = column[places]


def _assembled(parts: Sequence[np.ndarray], log: bool, is_complex: bool) -> Any:
    value = parts[0]
    if is_complex:
        value = np.empty(len(value), complex)
        value.real, value.imag = parts[:2]
    if not log:
        return value
    with np.errstate(all="ignore"):
        size = np.where(np.isnan(value), np.nan, parts[-1])
        zero = (value == 0) | (size == -np.inf)
        return np.where(zero, 0, value / abs(value) if is_complex else np.sign(value)), np.where(
            zero, -np.inf, size
        )
