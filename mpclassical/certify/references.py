"""The one way from a row of the table to its proven values: at exact points, or over balls.

What rests on the ranges is imported on first use, since that is slow and rarely needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq

from mpclassical import limits
from mpclassical.certify.point.any_degree import reference_of_degree
from mpclassical.certify.point.bessel_reference import BesselReference
from mpclassical.certify.point.constants import guard_bits
from mpclassical.families.charts import Chart
from mpclassical.families.table import Composite, Function, Polynomial, named

_CACHED = 64
_PLAIN_TYPES = frozenset({str, int, float, fmpq})  # others may be unhashable, or equal but for their digits


def reference(name: str, leading: Sequence[Any], norm: str = "standard", derivative: int = 0) -> Any:
    """`exact_reference`, from a function's name and arguments of any accepted type."""
    key: tuple[Any, ...] = (name, norm, derivative, *leading)
    return (_read_cached if _PLAIN_TYPES.issuperset(map(type, key)) else _read)(*key)


def exact_reference(function: Function, leading: Sequence[Any], norm: str, derivative: int) -> Any:
    """An object with the methods of `point.reference.Reference`, for arguments that have been read."""
    if isinstance(function, Composite):
        from mpclassical.certify.products import ProductReference, TurnedReference

        product = ProductReference(function.name, function.product(leading), function.chart)
        return TurnedReference(product, *leading[1:]) if function.turned else product
    if not isinstance(function, Polynomial):
        return BesselReference(function.family(*leading))
    return on_chart(reference_of_degree(function.name, norm, derivative, *leading), function.chart)


def on_chart(plain: Any, chart: Chart) -> Any:
    """A polynomial's reference in x, or at an angle."""
    if not chart.is_angle:
        return plain
    from mpclassical.certify.angles import AngleReference

    return AngleReference(plain)


def enclose_over(function: Function, point: Sequence[Any], norm: str, derivative: int, bits: int) -> Any:
    """A ball that holds the value at every point of the arguments, some of which are balls."""
    from mpclassical.certify.angles import cosines
    from mpclassical.certify.ranges import any_degree, bessel, enclose_range

    *leading, x = point
    if isinstance(function, Composite):
        return exact_reference(function, leading, norm, derivative).over(x, bits)
    if not isinstance(function, Polynomial):
        return bessel.enclose_any_range(function.family(*leading), x, bits)
    if function.chart.is_angle:
        x = cosines(x, bits + guard_bits(leading[0], limits.PARAMETER))
    enclose = enclose_range if isinstance(leading[0], int) else any_degree.enclose_from_centre
    return enclose(function.name, leading[0], tuple(leading[1:]), x, norm, derivative, bits)


def _read(name: str, norm: str, derivative: int, *leading: Any) -> Any:
    function = named(name)
    options = function.read_options(norm, derivative)
    function.require_count(len(leading) + 1)
    exact = [kind.exact(value) for kind, value in zip(function.arguments, leading)]
    return exact_reference(function, exact, *options)


_read_cached = lru_cache(maxsize=_CACHED, typed=True)(_read)
