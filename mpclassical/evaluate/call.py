"""The one record of a call. Nothing below it reads, checks or converts a user's argument again."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mpclassical.arguments.arrays import as_objects, common_shape, map_objects
from mpclassical.arguments.exact import exact_double, is_lone
from mpclassical.arguments.options import DOUBLE_BACKENDS, choose_backend, read_flag
from mpclassical.backends.caller import wanted_bits
from mpclassical.families import domain
from mpclassical.families.table import Function


class Call(NamedTuple):
    function: Function
    # Doubles on float64 and jit, otherwise exact numbers or balls. All are lone, or all are arrays.
    arguments: Sequence[Any]
    shape: tuple[int, ...] | None  # None for lone numbers
    backend: str
    bits: int  # of relative accuracy, in mpmath and arb; 0 in doubles
    norm: str
    derivative: int
    log: bool


def read_call(
    function: Function,
    values: Sequence[Any],
    dps: Any = None,
    backend: Any = None,
    norm: Any = "standard",
    derivative: Any = 0,
    log: Any = False,
) -> Call:
    backend = choose_backend(backend, dps, values)
    norm, derivative = function.read_options(norm, derivative)
    log = read_flag(log, "log")
    bits = 0 if backend in DOUBLE_BACKENDS else wanted_bits(backend, dps)
    lone, balls = all(map(is_lone, values)), backend == "arb"
    arguments = []
    for kind, value in zip(function.arguments, values):
        if not bits:
            arguments.append(kind.double(value) if lone else kind.doubles(value))
        elif lone:
            arguments.append(kind.exact(value, balls))
        else:
            exact = map_objects(partial(kind.exact, balls=balls), [kind.name], [value])
            arguments.append(as_objects(exact, kind.name))
    shape = None if lone else common_shape(function.names, arguments)
    if not bits and norm != "standard" and (lone or math.prod(shape or ())):
        _check_norm(function, arguments, norm)
    return Call(function, arguments, shape, backend, bits, norm, derivative, log)


def _check_norm(function: Function, arguments: Sequence[Any], norm: str) -> None:
    """For doubles, whose fast methods would not notice. Proofs check each point as they reach it."""
    name, (*leading, x) = function.name, arguments
    if norm == "weighted" and not function.chart.is_angle:
        is_array = isinstance(x, np.ndarray)
        for extreme in [f.reduce(x, axis=None).item() for f in (np.fmin, np.fmax)] if is_array else [x]:
            domain.check_in_interval(name, extreme)
    if not isinstance(leading[0], np.ndarray):
        return
    n, *parameters = np.broadcast_arrays(*leading)
    known = ~np.isnan(n + sum(parameters))
    for parameter in parameters:  # a norm that does not exist has the least parameter, or a zero one
        suspects = np.where(known, parameter, np.inf).argmin(), (known & (parameter == 0) & (n > 0)).argmax()
        for row in filter(known.flat.__getitem__, suspects):
            exact = [exact_double(each.flat[row]) for each in parameters]
            domain.check_norm_exists(name, int(n.flat[row]), exact, norm)
