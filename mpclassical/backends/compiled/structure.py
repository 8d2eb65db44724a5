"""A kernel's data, split into its structure, which is compiled, and its values, which are passed."""

from __future__ import annotations

from array import array
from collections.abc import Hashable
from typing import Any, NamedTuple

from flint import arb, arb_poly, fmpq

from mpclassical.backends.balls import precision
from mpclassical.backends.double_double import FULL_BITS
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Flag


class Fixed(NamedTuple):
    kind: type  # keeps True apart from 1
    value: Hashable


class Record(NamedTuple):
    kind: type
    fields: tuple[Hashable, ...]


class Listed(NamedTuple):
    row: Hashable
    width: int  # the doubles in a row


_DOUBLES = Listed(float, 1)


def split(data: Any) -> tuple[Hashable, bytes]:
    """The structure and the values. A list has two of those: where its rows start, and their number."""
    values: list[float] = []
    lists: list[tuple[int, list[float]]] = []
    with precision(2 * FULL_BITS):
        structure = _structure(data, values, lists)
    for place, rows in lists:
        values[place] = len(values)
        values += rows
    return structure, array("d", values).tobytes()


def _structure(data: Any, values: list[float], lists: list[tuple[int, list[float]]] | None) -> Hashable:
    if isinstance(data, float):
        values.append(data)
        return float
    if isinstance(data, (arb, Pair)):
        pair = Pair.of(data)
        values += pair.hi, pair.lo
        return Pair
    if isinstance(data, Flag):
        values.append(data.is_set)
        return Flag
    if isinstance(data, tuple):
        return Record(type(data), tuple([_structure(field, values, lists) for field in data]))
    if isinstance(data, arb_poly):
        data = data.coeffs() or [arb(0)]
    if not isinstance(data, list):
        return Fixed(type(data), data)
    if not data:
        return Fixed(tuple, ())
    if lists is None:
        raise TypeError("the rows of a list in a kernel's data must hold no lists")
    listed, rows = (_DOUBLES, data) if {float, int}.issuperset(map(type, data)) else _rows(data)
    lists.append((len(values), rows))
    values += 0.0, len(data)
    return listed


def _rows(data: list[Any]) -> tuple[Listed, list[float]]:
    rows: list[float] = []
    kinds = {_structure(float(row) if isinstance(row, int) else row, rows, None) for row in data}
    if len(kinds) > 1:
        raise TypeError("the rows of a list in a kernel's data must be alike")
    return Listed(kinds.pop(), len(rows) // len(data)), rows


def described(part: Any) -> str:
    """A structure, function or class in words that are the same in every process."""
    if isinstance(part, Fixed):
        return described(part.value)
    if isinstance(part, Record):
        return f"{described(part.kind)}({' '.join(map(described, part.fields))})"
    if isinstance(part, Listed):
        return f"[{described(part.row)}]"
    if part is None or isinstance(part, (int, str, tuple, fmpq)):
        return repr(part)
    if "<" in getattr(part, "__qualname__", "<") or hasattr(part, "__self__"):
        raise TypeError(f"{part!r} cannot be part of a kernel's structure: no name tells it from others")
    return f"{part.__module__}.{part.__qualname__}"
