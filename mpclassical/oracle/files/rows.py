"""What every reader gives: named columns and a stream of numbered rows."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from mpclassical import limits

FORMAT_VERSION = 1  # of the JSON and C tables; readers take every version up to this one

Row = tuple[int, dict[str, Any]]  # its line in a file (else its position, from 1), and its cells by column

_ALIASES = {"α": "alpha", "β": "beta", "ν": "nu"}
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

    def __str__(self) -> str:
        usual, *others = reversed(self.results)
        choices = "".join(f", or {' and '.join(results)}" for results in others)
        return ", ".join(self.arguments + usual) + (f" ({choices[2:]})" if choices else "")


@dataclass
class Source:
    """Rows, read as they are asked for. Each holds the `columns` and the `extras`, and may hold "inputs"."""

    name: str
    columns: tuple[str, ...]
    rows: Iterable[Row]
    extras: tuple[str, ...] = ()
    total: int | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # what a JSON or C table has said of itself
    row_word: str = "line"
    guesses: set[str] = field(default_factory=set)  # code pages, for text so far that was not UTF-8

    def __post_init__(self) -> None:
        if self.total is not None and self.total > limits.FILE_ROWS:
            raise self._too_many()

    def __iter__(self) -> Iterator[Row]:
        count = 0
        for count, row in enumerate(self.rows, 1):
            if count > limits.FILE_ROWS:
                raise self._too_many()
            yield row
        if not count:
            raise ValueError(f"{self.name} has no rows")

    @property
    def place(self) -> str:
        """What stands before a row's number in a message."""
        return f"{self.name}, {self.row_word}"

    def _too_many(self) -> ValueError:
        return ValueError(f"{self.name} has more than {limits.FILE_ROWS:,} rows, the most that is allowed")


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
