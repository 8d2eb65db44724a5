"""The door for plain arguments and little work, which takes less time than reading a call would.

The kernels answer NaN for whatever they do not serve, bad arguments included. Then the result here is None,
and the call goes the general way, which also raises the errors. No library's settings are touched.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from mpclassical.backends.kernel import chain, is_compiled
from mpclassical.families.charts import Chart
from mpclassical.families.table import COMPOSITES, FUNCTIONS, POLYNOMIALS
from mpclassical.selection.kernels import apart, joined, signed_log
from mpclassical.selection.products import reducing, scaled
from mpclassical.selection.short import COMPLEX, REAL, Job, stages, with_slope
from mpclassical.selection.short_arrays import most_steps, one_row

_PLAIN = frozenset((int, float, np.float64))
_NUMBERS = _PLAIN | {np.dtype(code).type for code in np.typecodes["AllInteger"] + "ef"}
_ELEMENTS = frozenset(map(np.dtype, _NUMBERS))
_FEW_ROWS = 256  # points, each with a row of its own, that take less time than choosing how to share them
_FEW_POINTS = 32  # for these it is quicker to compute their row again at each than to pass it on
_DOUBLE, _ARRAY = np.float64, np.ndarray  # a look-up in numpy would be a twentieth of a call

Way = Callable[..., Any]


@lru_cache(maxsize=256)
def way_for(name: str, backend: Any, norm: Any, derivative: Any, log: Any, angle: Any, *types: type) -> Way:
    """For arguments of these types: (*arguments) ↦ the value, or (sign, log), or None.

    The derivative must be an int, and the flags bools: the cache takes 1, 1.0 and True for the same.
    """
    try:
        options = FUNCTIONS[name].read_options(norm, derivative)
    except (TypeError, ValueError):
        return _decline
    if not is_compiled() or backend not in (None, "float64", "jit"):
        return _decline
    job = Job(name, *options, signed_log if log else joined, chart=Chart.ANGLE if angle else Chart.PLAIN)
    turned = name in COMPOSITES and COMPOSITES[name].turned
    if name == "besselj":  # its lone value is Python's float
        from mpclassical.selection.bessel_kernel import real_bessel  # slow to import

        return (
            _lone(real_bessel(), _PLAIN.issuperset(types), log, float)
            if _NUMBERS.issuperset(types)
            else _decline
        )
    if turned and log:
        return _decline
    if _NUMBERS.issuperset(types):
        return _lone(_whole(job, 1), _PLAIN.issuperset(types), log, np.complex128 if turned else _DOUBLE)
    if name in POLYNOMIALS and _NUMBERS.issuperset(types[:-1]) and types[-1] is np.ndarray:
        return _one_row(job, _whole(job, _FEW_POINTS))
    return partial(_few_rows, _whole(job, _FEW_ROWS)) if {*_NUMBERS, np.ndarray} >= set(types) else _decline


def _decline(*arguments: Any) -> None:
    return None


def _whole(job: Job, points: int) -> Way:
    """(*arguments) ↦ parts, for at most so many points."""
    if job.name in COMPOSITES:
        return _product(job, points)
    if job.has_slope:
        terms = {term: _whole(term, points) for term in job.terms}
        return lambda *given: with_slope(job, lambda term: terms[term](*given), given[:-1], given[-1:])
    way = stages(job._replace(most_steps=most_steps(job, points)))
    return chain(way.row, way.from_row)


def _product(job: Job, points: int) -> Way:
    """The same for a function on the sphere or the disc."""
    row = COMPOSITES[job.name]
    function, count = row.at_angle() if job.chart.is_angle else row, row.indices
    weighted = _whole(Job("jacobi", "weighted", 0, apart, chart=function.chart.unsigned), points)
    reduce, closing = (
        reducing(row.name),
        Job("jacobi", "standard", 0, job.finish, COMPLEX if row.turned else REAL),
    )

    def whole(*arguments: Any) -> Any:
        *reduced, sign, hi, lo = reduce(*arguments[:count])
        parts = weighted(*reduced, arguments[count])
        # Even where the function is 0, a bad point is for the general way.
        result = scaled(function, closing, arguments, (*reduced, sign + 0 * parts[0], hi, lo), parts)
        return result[0] + 1j * result[1] if row.turned else result

    return whole


def _lone(whole: Way, plain: bool, log: bool, kind: type) -> Way:
    def value(*arguments: Any) -> Any:
        result = whole(*arguments if plain else map(float, arguments))
        return kind(result) if result == result else None

    def sign_and_log(*arguments: Any) -> Any:
        sign, size = whole(*arguments if plain else map(float, arguments))
        return (_DOUBLE(sign), _DOUBLE(size)) if sign == sign else None

    return sign_and_log if log else value


def _one_row(job: Job, whole: Way) -> Way:
    def values(*arguments: Any) -> Any:
        x = arguments[-1]
        if not (x.dtype in _ELEMENTS and x.ndim and (size := x.size)):
            return None
        if size <= _FEW_POINTS:
            return _if_served(whole(*arguments))
        return _if_served(one_row(job, [*map(float, arguments[:-1])], (x,), size))

    return values


def _few_rows(whole: Way, *arguments: Any) -> Any:
    if any(type(argument) is np.ndarray and argument.dtype not in _ELEMENTS for argument in arguments):
        return None
    try:
        common = np.broadcast(*arguments)
    except ValueError:
        return None
    return _if_served(whole(*arguments)) if common.ndim and 0 < common.size <= _FEW_ROWS else None


def _if_served(parts: Any) -> Any:
    first = parts if type(parts) is _ARRAY else parts and parts[0]
    if first is None:
        return None
    largest = first.item(first.argmax())  # or a NaN, if there is one
    return parts if largest == largest else None
