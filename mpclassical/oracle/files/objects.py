"""Rows from Python objects: a mapping or a data frame of columns, or an iterable of rows."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sized
from typing import Any

import numpy as np

from mpclassical.arguments.arrays import common_shape
from mpclassical.arguments.exact import shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.oracle.files.rows import Row, Source, Wanted, column_name
from mpclassical.oracle.numbers.cells import read_argument, read_exact


def read_objects(data: Any, name: str, wanted: Wanted) -> Source:
    if headings := getattr(getattr(data, "dtype", None), "names", None):
        data = {heading: data[heading] for heading in headings}
    if hasattr(data, "keys"):
        return _from_columns(data, name, wanted)
    if not isinstance(data, Iterable) or isinstance(data, bytes):
        raise TypeError(
            f"{name} must be a file, a mapping of columns or an iterable of rows, "
            f"got {type(data).__name__} {shown(data)}"
        )
    return _from_rows(data, name, wanted)


def as_array(column: Any) -> np.ndarray:
    """Like `numpy.asarray`, but each item of a list keeps its type: no integer is rounded."""
    return np.asarray(column) if hasattr(column, "__array__") else np.array(column, dtype=object)


def broadcast(columns: Mapping[str, Any]) -> list[np.ndarray]:
    arrays = [as_array(column) for column in columns.values()]
    shape = common_shape(list(columns), arrays)
    return [np.broadcast_to(array, shape) for array in arrays]


def _from_columns(data: Any, name: str, wanted: Wanted) -> Source:
    headings = list(data.keys())
    names = [column_name(heading) for heading in headings]
    columns = wanted.require(names, name)
    arrays = broadcast({column: data[headings[names.index(column)]] for column in columns})
    items = (dict(zip(columns, cells)) for cells in zip(*(array.flat for array in arrays)))
    return Source(name, columns, _numbered(items, name, wanted), total=arrays[0].size, row_word="row")


def _from_rows(data: Iterable[Any], name: str, wanted: Wanted) -> Source:
    items = iter(data)
    first = next(items, None)
    if first is None:
        raise ValueError(f"{name} has no rows")
    if isinstance(first, Mapping):
        columns = wanted.require([column_name(key) for key in first], f"{name}, row 1")
    else:
        layouts = [wanted.arguments + results for results in wanted.results]
        width = len(first) if isinstance(first, Sized) else 0
        columns = next((layout for layout in layouts if len(layout) == width), layouts[-1])
    cells = (_cells(item, columns) for item in itertools.chain([first], items))
    total = len(data) if isinstance(data, Sized) else None
    return Source(name, columns, _numbered(cells, name, wanted), total=total, row_word="row")


def _cells(item: Any, columns: tuple[str, ...]) -> dict[str, Any]:
    if isinstance(item, Mapping):
        named = {column_name(key): cell for key, cell in item.items()}
        if all(name in named for name in columns):
            return {name: named[name] for name in (*columns, "inputs") if name in named}
    elif isinstance(item, Collection) and not isinstance(item, (str, bytes)) and len(item) == len(columns):
        return dict(zip(columns, item))
    raise ValueError(f"a row must hold {', '.join(columns)}, got {shown(item)}")


def _numbered(items: Iterator[dict[str, Any]], name: str, wanted: Wanted) -> Iterator[Row]:
    """Rows whose cells survive pickling: flint's balls do not, and mpmath rounds its numbers on the way."""
    for number in itertools.count(1):
        try:
            item = next(items, None)
            if item is None:
                return
            row = {column: _portable(cell, column, wanted) for column, cell in item.items()}
        except (ValueError, TypeError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"{name}, row {number}: {error}") from error
        yield number, row


def _portable(cell: Any, column: str, wanted: Wanted) -> Any:
    if isinstance(cell, (str, float)):
        return str(cell) if isinstance(cell, str) else float(cell)
    if isinstance(cell, complex) and column == "x":
        return complex(cell)
    return (
        read_argument(cell, column, "decimal")
        if column in wanted.arguments
        else portable_result(cell, column)
    )


def portable_result(result: Any, name: str) -> Any:
    """A result as an exact number, but for a float, which keeps its right to overflow and underflow."""
    if isinstance(result, (float, np.float32, np.float16)):
        return float(result)
    if isinstance(result, (complex, np.complex64)):
        return Gaussian(float(result.real), float(result.imag))
    return read_exact(result, name)
