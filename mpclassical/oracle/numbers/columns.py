"""A column of cells as numbers: all at once where they are plain, else one by one."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mpclassical import limits
from mpclassical.errors import AccuracyError
from mpclassical.oracle.numbers.dtypes import FLOAT64, NumberType

Column = Sequence[Any] | np.ndarray

_ROW_ERRORS = (ValueError, TypeError, AccuracyError)


@dataclass(frozen=True)
class Numbers:
    doubles: np.ndarray  # NaN in the rows of the others
    others: dict[int, Any]  # exact numbers that are no floats, by row

    def __len__(self) -> int:
        return len(self.doubles)

    def __getitem__(self, row: int) -> Any:
        return self.others[row] if row in self.others else float(self.doubles[row])


def read_column(cells: Column, read: Callable[[int, Any], Any], plain: np.ndarray) -> Numbers:
    """`plain` holds the numbers that are known already, and NaN where `read(row, cell)` must give them."""
    numbers = Numbers(plain, {})

    def store(row: int) -> None:
        number = read(row, cells[row])
        if isinstance(number, float):
            numbers.doubles[row] = number
        else:
            numbers.others[row] = number

    for_each(np.flatnonzero(np.isnan(plain)).tolist(), store)
    return numbers


def plain_doubles(cells: Column, kind: NumberType | None) -> np.ndarray:
    """Finite floats and plain text, rounded to the type; NaN for the rest. With no type, only floats."""
    doubles = np.full(len(cells), np.nan)
    types = {cells.dtype.type} if isinstance(cells, np.ndarray) else set(map(type, cells))
    if types <= {float, np.float64, np.float32, np.float16}:
        doubles[:] = cells
    elif types == {str} and kind is not None and not kind.is_wide:
        with contextlib.suppress(ValueError, OverflowError):
            doubles = np.fromiter(_parsed(cells), float, len(cells))
        doubles[doubles == 0] = np.nan  # it may have underflowed
    if kind is not None and kind.bits < FLOAT64.bits:
        doubles = _narrowed(doubles, kind)
    return np.where(np.isfinite(doubles), doubles, np.nan)


def _parsed(cells: Column) -> Iterable[float]:
    text = "".join(cells)
    if not text.isascii() or "_" in text or max(map(len, cells)) > limits.DIGITS:
        raise ValueError("Python would read more than a file may hold")
    if "x" in text:
        return [float.fromhex(cell) if "x" in cell else float(cell) for cell in cells]
    return map(float, [cell.replace("D", "e") for cell in cells] if "D" in text else cells)


def _narrowed(doubles: np.ndarray, kind: NumberType) -> np.ndarray:
    """NaN for what underflows, and for a tie, to which text may only have been rounded."""
    with np.errstate(all="ignore"):
        narrow = doubles.astype(kind.name).astype(float)
        is_short = np.ldexp(np.frexp(doubles)[0], kind.bits + 1) % 1 == 0
    return np.where((narrow != doubles) & (is_short | (narrow == 0)), np.nan, narrow)


def for_each(rows: Iterable[int], work: Callable[[int], Any]) -> list[Any]:
    """The outcome for each row. An error remembers its row, for `located`."""
    outcomes = []
    for row in rows:
        try:
            outcomes.append(work(row))
        except _ROW_ERRORS as error:
            vars(error)["row"] = row
            raise
    return outcomes


@contextlib.contextmanager
def located(place: str, lines: Column) -> Iterator[None]:
    """Put the place of the row that caused an error before its message."""
    try:
        yield
    except _ROW_ERRORS as error:
        kind = next(kind for kind in _ROW_ERRORS if isinstance(error, kind))
        raise kind(f"{place} {lines[vars(error).get('row', 0)]}: {error}") from error
