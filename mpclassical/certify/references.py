"""The one way from a row of the table to its proven values: at exact points, or over balls."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq

from mpclassical.certify.point.any_degree import reference_of_degree
from mpclassical.certify.point.bessel_reference import BesselReference
from mpclassical.families.table import Function, Polynomial, named

_CACHED = 64
_PLAIN_TYPES = frozenset({str, int, float, fmpq})  # others may be unhashable, or equal but for their digits


def reference(name: str, leading: Sequence[Any], norm: str = "standard", derivative: int = 0) -> Any:
    """`exact_reference`, from a function's name and arguments of any accepted type."""
    key: tuple[Any, ...] = (name, norm, derivative, *leading)
    return (_read_cached if _PLAIN_TYPES.issuperset(map(type, key)) else _read)(*key)


def exact_reference(function: Function, leading: Sequence[Any], norm: str, derivative: int) -> Any:
    """An object with the methods of `point.reference.Reference`, for arguments that have been read."""
    if isinstance(function, Polynomial):
        return reference_of_degree(function.name, norm, derivative, *leading)
    return BesselReference(function.family(*leading))


def enclose_over(function: Function, point: Sequence[Any], norm: str, derivative: int, bits: int) -> Any:
    """A ball that holds the value at every point of the arguments, some of which are balls."""
    from mpclassical.certify.ranges import any_degree, bessel, enclose_range  # rarely needed, and slow

    if isinstance(function, Polynomial):
        enclose = enclose_range if isinstance(point[0], int) else any_degree.enclose_from_centre
        return enclose(function.name, point[0], tuple(point[1:-1]), point[-1], norm, derivative, bits)
    return bessel.enclose_any_range(function.family(*point[:-1]), point[-1], bits)


def _read(name: str, norm: str, derivative: int, *leading: Any) -> Any:
    function = named(name)
    options = function.read_options(norm, derivative)
    function.require_count(len(leading) + 1)
    exact = [kind.exact(value) for kind, value in zip(function.arguments, leading)]
    return exact_reference(function, exact, *options)


_read_cached = lru_cache(maxsize=_CACHED, typed=True)(_read)
