"""Rows from Python objects: a mapping or a data frame of columns, or an iterable of rows."""

from __future__ import annotations

import contextlib
import itertools
import math
import operator
from collections.abc import Collection, Iterable, Iterator, Mapping, Sized
from typing import Any

import numpy as np

from mpclassical.arguments.arrays import common_shape
from mpclassical.arguments.exact import shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.oracle.files.rows import FAST_BLOCK, Block, Row, Source, Wanted, blocks_of, column_name
from mpclassical.oracle.numbers.cells import is_number, read_argument, read_exact
from mpclassical.oracle.numbers.columns import Column, for_each, located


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
    arrays = dict(
        zip(columns, broadcast({column: data[headings[names.index(column)]] for column in columns}))
    )
    shape = arrays[columns[0]].shape
    others = (heading for heading in map(str, headings) if column_name(heading) not in columns)
    numeric = [heading for heading in others if heading in data and _is_numeric(data[heading], shape)]

    def pieces() -> Iterator[Block]:
        for start in range(0, size, FAST_BLOCK):
            cells: Any = {column: array.flat[start : start + FAST_BLOCK] for column, array in arrays.items()}
            yield portable_block(
                Block(np.arange(start, min(start + FAST_BLOCK, size)) + 1, cells), name, wanted
            )

    size = math.prod(shape)
    return Source(name, columns, pieces(), total=size, row_word="row", numeric=numeric)


def _is_numeric(column: Any, shape: tuple[int, ...]) -> bool:
    with contextlib.suppress(ValueError):  # it may be ragged
        array = as_array(column)
        return array.shape == shape and any(map(is_number, array.flat[:1]))
    return False


def _from_rows(data: Iterable[Any], name: str, wanted: Wanted) -> Source:
    items = iter(data)
    first = next(items, None)
    if first is None:
        raise ValueError(f"{name} has no rows")
    numeric = []
    if isinstance(first, Mapping):
        columns = wanted.require([column_name(key) for key in first], f"{name}, row 1")
        numeric = [str(key) for key in first if column_name(key) not in columns and is_number(first[key])]
    else:
        columns = wanted.by_width(len(first) if isinstance(first, Sized) else 0)

    def rows() -> Iterator[Row]:
        for number, item in enumerate(itertools.chain([first], items), 1):
            with located(f"{name}, row", [number]):
                cells = {key: _portable(cell, key, wanted) for key, cell in _cells(item, columns).items()}
            yield number, cells

    total = len(data) if isinstance(data, Sized) else None
    return Source(name, columns, blocks_of(rows()), total=total, row_word="row", numeric=numeric)


def _cells(item: Any, columns: tuple[str, ...]) -> dict[str, Any]:
    if isinstance(item, Mapping):
        named = {"inputs": "", **{column_name(key): cell for key, cell in item.items()}}
        if all(name in named for name in columns):
            return {name: named[name] for name in (*columns, "inputs")}
    elif isinstance(item, Collection) and not isinstance(item, (str, bytes)) and len(item) == len(columns):
        return dict(zip(columns, item), inputs="")
    raise ValueError(f"a row must hold {', '.join(columns)}, got {shown(item)}")


def portable_block(block: Block, name: str, wanted: Wanted) -> Block:
    """A block of arrays, with cells that any process can be sent."""

    def portable_column(column: str, cells: Any) -> Column:
        if cells.dtype.kind in "iu" or cells.dtype.char in "efd":
            return cells.astype(float) if cells.dtype.kind == "f" else cells
        if cells.dtype == object and all(map(operator.is_, cells, itertools.repeat(cells[0]))):  # broadcast
            return [_portable(cells[0], column, wanted)] * len(cells)
        return for_each(range(len(cells)), lambda row: _portable(cells[row], column, wanted))

    with located(f"{name}, row", block.lines):
        return Block(block.lines, {key: portable_column(key, cells) for key, cells in block.cells.items()})


def _portable(cell: Any, column: str, wanted: Wanted) -> Any:
    """A cell that survives pickling: flint's balls do not, and mpmath rounds its numbers on the way."""
    if isinstance(cell, (str, float)):
        return str(cell) if isinstance(cell, str) else float(cell)
    if column not in wanted.arguments:
        return portable_result(cell, column)
    return complex(cell) if isinstance(cell, complex) else read_argument(cell, column, "decimal")


def portable_result(result: Any, name: str) -> Any:
    """A result as an exact number, but for a float, which keeps its right to overflow and underflow."""
    if isinstance(result, (float, np.float32, np.float16)):
        return float(result)
    if isinstance(result, (complex, np.complex64)):
        return Gaussian(float(result.real), float(result.imag))
    return read_exact(result, name)
