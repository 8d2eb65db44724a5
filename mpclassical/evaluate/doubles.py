"""The public functions on the float64 and jit backends."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical import limits
from mpclassical.arguments.arrays import (
    as_degrees,
    as_double,
    as_doubles,
    as_real_doubles,
    common_shape,
    is_lone,
)
from mpclassical.backends.machines import machine
from mpclassical.evaluate.explanation import Explanation
from mpclassical.evaluate.many import Many, groups
from mpclassical.evaluate.single import Single, single
from mpclassical.families import domain
from mpclassical.selection.kernels import Finish, joined, logarithm
from mpclassical.selection.plan import outputs


def evaluate_doubles(
    name: str, arguments: Sequence[Any], norm: str, derivative: int, log: bool, backend: str
) -> Any:
    """The value, or the pair of its sign and logarithm."""
    if backend != "float64":
        machine(backend)  # says at once if it cannot be had
    finish = logarithm if log else joined
    if not all(map(is_lone, arguments)):
        return _over_arrays(name, arguments, norm, derivative, finish, backend)
    row, x = _lone(name, arguments, norm, derivative)
    is_complex = isinstance(x, complex)
    parts: Sequence[float] = [math.nan] * outputs(finish, is_complex)
    if row is not None:
        parts = parts if is_complex else row.at(x, finish)  # type: ignore[arg-type]
        if math.isnan(parts[0]):
            parts = row.proven(x, finish)
    if not log and not is_complex:
        return np.float64(parts[0])
    result = _assembled([np.array([part]) for part in parts], log, is_complex)
    return (result[0][0], result[1][0]) if log else result[0]


def explain_doubles(
    name: str, arguments: Sequence[Any], norm: str, derivative: int, backend: str
) -> Explanation:
    row, x = _lone(name, arguments, norm, derivative)
    return Explanation("closed form", 0, backend) if row is None else row.explain(x, backend)


def _lone(
    name: str, arguments: Sequence[Any], norm: str, derivative: int
) -> tuple[Single | None, float | complex]:
    """The evaluator, or None if a degree or parameter is NaN, and x."""
    n, *parameters, x = arguments
    if not (type(n) is int and 0 <= n <= limits.DEGREE_FLOAT64):
        n = float(as_degrees(n))
    parameters = [
        p if type(p) is float and abs(p) <= limits.PARAMETER else float(as_real_doubles(p, label))
        for label, p in zip(domain.SIGNATURES[name][1:], parameters)
    ]
    x = as_double(x, "x")
    if norm == "weighted":
        _check_in_interval(name, x, x)
    return None if math.isnan(n + sum(parameters)) else single(name, norm, derivative, n, *parameters), x


def _over_arrays(
    name: str, arguments: Sequence[Any], norm: str, derivative: int, finish: Finish, backend: str
) -> Any:
    names = domain.SIGNATURES[name]
    leading = [as_degrees(arguments[0]), *map(as_real_doubles, arguments[1:-1], names[1:-1])]
    x = as_doubles(arguments[-1], "x")
    shape, is_complex = common_shape(names, [*leading, x]), x.dtype.kind == "c"
    flat = x.ravel()
    if norm == "weighted" and x.size and (is_complex or math.isfinite(domain.interval(name)[0])):
        _check_in_interval(name, np.fmin.reduce(flat).item(), np.fmax.reduce(flat).item())
    leading = list(np.broadcast_arrays(*leading))
    many = (
        Many(name, norm, derivative, leading[0].ravel(), [p.ravel() for p in leading[1:]])
        if leading[0].size
        else None
    )
    parts: Any
    if many is None or not x.size:
        parts = np.empty((outputs(finish, is_complex), 0))
    elif leading[0].size == 1 and many.known[0] and not is_complex:
        parts = many.row(0).over(flat, finish, backend)
        if math.isnan(parts[0].min()):  # faster than a look at each point
            _prove_rest(many.row(0), parts, np.flatnonzero(np.isnan(parts[0])), flat, None, finish)
    else:
        _check_norms(many)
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


def _check_in_interval(name: str, least: float | complex, most: float | complex) -> None:
    lower, upper = domain.interval(name)
    for x in (least, most):
        if isinstance(x, complex) or x < lower or x > upper:
            raise domain.outside_interval(name, x)


def _check_norms(many: Many) -> None:
    """Raise for a row whose norm does not exist: if there is one, it has a least parameter, or a zero one."""
    if many.norm == "standard" or not many.known.any():
        return
    for parameter in many.parameters:
        suspects = [
            np.where(many.known, parameter, np.inf).argmin(),
            (many.known & (parameter == 0) & (many.n > 0)).argmax(),
        ]
        for row in filter(lambda row: many.known[row], suspects):
            domain.check_norm_exists(
                many.name,
                int(many.n[row]),
                [fmpq(*p[row].as_integer_ratio()) for p in many.parameters],
                many.norm,
            )
