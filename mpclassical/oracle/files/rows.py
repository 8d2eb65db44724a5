"""What every reader gives: named columns and a stream of numbered rows."""

from __future__ import annotations

import functools
import itertools
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from mpclassical import limits
from mpclassical.oracle.numbers.columns import Column
from mpclassical.oracle.numbers.dtypes import NumberType

FORMAT_VERSION = 1  # of the JSON and C tables; readers take every version up to this one

Row = tuple[int, dict[str, Any]]  # its line in a file (else its position, from 1), and its cells by column

SLOW_BLOCK = 2048  # rows that go through arb: a fraction of a second, against milliseconds to send them
FAST_BLOCK = 16384  # rows that are judged in arrays
SHARES = 32
_GROWTH = 8  # a block is at most this fraction of the rows before it

_ALIASES = {"α": "alpha", "β": "beta", "ν": "nu", "θ": "theta", "φ": "phi"}
_DECORATION = re.compile(r"^[\s\"'\ufeff\u200b]+|[\s\"'\u200b]+$")


@dataclass(frozen=True)
class Wanted:
    """The columns to look for: all the `arguments`, and the first of the sets of `results` that is there."""

    arguments: tuple[str, ...]
    results: tuple[tuple[str, ...], ...] = ((),)

    def among(self, names: Collection[str]) -> tuple[str, ...] | None:
        for results in self.results:
            if all(name in names for name in self.arguments + results):
                return self.arguments + results
        return None

    def require(self, names: Sequence[str], place: str) -> tuple[str, ...]:
        columns = self.among(names)
        if columns is None:
            missing = [name for name in self.arguments + self.results[-1] if name not in names]
            raise ValueError(f"{place}: no column {', '.join(missing)}; the columns must include {self}")
        for name in columns:
            if names.count(name) > 1:
                raise ValueError(f"{place}: two columns are called {name}; rename the one that is not meant")
        return columns

    def by_width(self, width: int) -> tuple[str, ...]:
        """The columns of rows that have no names."""
        layouts = [self.arguments + results for results in self.results]
        return next((layout for layout in layouts if len(layout) == width), layouts[-1])

    def __str__(self) -> str:
        usual, *others = reversed(self.results)
        choices = "".join(f", or {' and '.join(results)}" for results in others)
        return ", ".join(self.arguments + usual) + (f" ({choices[2:]})" if choices else "")


class Block(NamedTuple):
    """Some rows, by column."""

    lines: Column
    cells: dict[str, Column]

    def part(self, rows: slice) -> Block:
        return Block(self.lines[rows], {name: column[rows] for name, column in self.cells.items()})

    def row(self, row: int) -> Row:
        return int(self.lines[row]), {name: column[row] for name, column in self.cells.items()}


def blocks_of(rows: Iterable[Row]) -> Iterator[Block]:
    """One for each row."""
    return (Block([line], {name: [cell] for name, cell in cells.items()}) for line, cells in rows)


def joined(blocks: Sequence[Block]) -> Block:
    def chained(columns: list[Any]) -> Column:
        if all(isinstance(column, np.ndarray) for column in columns):
            return np.concatenate(columns)
        return list(itertools.chain.from_iterable(columns))

    cells = {name: chained([block.cells[name] for block in blocks]) for name in blocks[0].cells}
    return Block(chained([block.lines for block in blocks]), cells)


@dataclass
class Source:
    """Rows, read as they are asked for. Each holds the `columns` and the `extras`, and may hold "inputs"."""

    name: str
    columns: tuple[str, ...]
    pieces: Iterable[Block]  # of any size
    extras: tuple[str, ...] = ()
    total: int | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # what a JSON or C table has said of itself
    row_word: str = "line"
    guesses: set[str] = field(default_factory=set)  # code pages, for text so far that was not UTF-8
    types: dict[str, NumberType] = field(default_factory=dict)  # of a binary file's columns of floats
    numeric: list[str] = field(default_factory=list)  # Python data's other columns of numbers

    def __post_init__(self) -> None:
        if self.total is not None and self.total > limits.FILE_ROWS:
            raise self._too_many()

    def __iter__(self) -> Iterator[Row]:
        return (block.row(row) for block in self.blocks() for row in range(len(block.lines)))

    def blocks(self, largest: int = SLOW_BLOCK, shares: int = SHARES) -> Iterator[Block]:
        """At least so many, so that a short job of slow rows is shared out too. With no total, they grow."""
        parts: list[Block] = []
        least = (self.total or 0) // shares
        count, end = 0, min(1 + least, largest)
        try:
            for piece in self.pieces:
                start, size = 0, len(piece.lines)
                if count + size > limits.FILE_ROWS:
                    raise self._too_many()
                while start < size:
                    taken = min(size - start, end - count)
                    parts.append(piece if taken == size else piece.part(slice(start, start + taken)))
                    start, count = start + taken, count + taken
                    if count == end:
                        yield joined(parts)
                        parts, end = [], count + min(1 + max(least, count // _GROWTH), largest)
        except ValueError:
            yield from [joined(parts)] if parts else []  # a fault in these comes first
            raise
        if not count:
            raise ValueError(f"{self.name} has no rows")
        if parts:
            yield joined(parts)

    def widest(self, columns: Sequence[str]) -> NumberType | None:
        """The type that holds all the floats of these columns, if the file is binary and they have any."""
        kinds = [self.types[name] for name in columns if name in self.types]
        return max(kinds, key=lambda kind: kind.bits, default=None)

    @property
    def place(self) -> str:
        """What stands before a row's number in a message."""
        return f"{self.name}, {self.row_word}"

    def _too_many(self) -> ValueError:
        return ValueError(f"{self.name} has more than {limits.FILE_ROWS:,} rows, the most that is allowed")


@functools.lru_cache(maxsize=1024, typed=True)  # JSON repeats them in every row
def column_name(heading: Any) -> str:
    name = unicodedata.normalize("NFKC", _DECORATION.sub("", " ".join(str(heading).split()))).casefold()
    return _ALIASES.get(name, name)


def extra_columns(headings: Sequence[str], columns: Collection[str]) -> dict[str, int]:
    """The position of each other column, under its own heading; a repeated heading gets its position too."""
    extras: dict[str, int] = {}
    for position, heading in enumerate(headings):
        name = column_name(heading)
        if name and name not in columns:
            key = name if name == "inputs" else heading.strip()
            extras[f"{key} ({position + 1})" if key in extras else key] = position
    return extras
