"""Grids of arguments, such as n="10,1000" with x="-1:1:101". They are never held in memory."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from mpclassical import limits
from mpclassical.arguments.exact import shown
from mpclassical.arguments.options import read_count
from mpclassical.families.table import ARGUMENT_NAMES
from mpclassical.oracle.files.objects import as_array
from mpclassical.oracle.files.rows import Source, blocks_of
from mpclassical.oracle.numbers.cells import read_argument
from mpclassical.oracle.points.hard_points import HardPoints
from mpclassical.oracle.truth.subject import Subject
from mpclassical.oracle.workers.jobs import Workers

_HARD_BATCH = 200  # points that one task finds


@dataclass(frozen=True)
class _Range:
    start: fmpq
    stop: fmpq
    count: int

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[fmpq]:
        step = (self.stop - self.start) / max(self.count - 1, 1)
        return (self.start + step * index for index in range(self.count))


class Axis:
    """The exact values of one argument: a number, an iterable, or text with commas and START:STOP:COUNT."""

    def __init__(self, values: Any, name: str) -> None:
        self.name = name
        self.pieces: list[Any]
        if isinstance(values, str):
            self.pieces = [self._range(item) if ":" in item else [item] for item in values.split(",")]
        elif isinstance(values, range):
            self.pieces = [values[: limits.FILE_ROWS + 1]]
        elif isinstance(values, Iterable) and not hasattr(values, "__array__"):
            self.pieces = [list(itertools.islice(values, limits.FILE_ROWS + 1))]
        else:
            self.pieces = [as_array(values).ravel()]
        if not len(self):
            raise ValueError(f"{name} has no values")

    def __len__(self) -> int:
        return sum(map(len, self.pieces))

    def __iter__(self) -> Iterator[Any]:
        return (read_argument(value, self.name, "decimal") for piece in self.pieces for value in piece)

    def _range(self, text: str) -> _Range:
        numbers = [read_argument(part, self.name, "decimal") for part in text.split(":")]
        if len(numbers) == 3 and all(isinstance(number, fmpq) for number in numbers):
            start, stop, count = numbers
            if count.q == 1 and (start != stop) < count <= limits.FILE_ROWS:
                return _Range(start, stop, int(count))
        raise ValueError(
            f"a range of {self.name} must be START:STOP:COUNT with a COUNT from 2 to "
            f"{limits.FILE_ROWS:,}, such as -1:1:101, got {shown(text)}"
        )


def given_axes(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Of the keywords that a function of the oracle does not list, those that have values."""
    for name in keywords:
        if name not in ARGUMENT_NAMES:
            raise TypeError(f"unexpected keyword argument {name!r}")
    return {name: values for name, values in keywords.items() if values is not None}


def read_axes(subject: Subject, given: Mapping[str, Any]) -> dict[str, Axis]:
    """An axis for each argument that has values. All but the last must."""
    for name, values in given.items():
        if values is not None and name not in subject.names:
            raise ValueError(f"{subject.family} takes {', '.join(subject.names)}, and no {name}")
    chosen = {name: given.get(name) for name in subject.names}
    if missing := [name for name in subject.names[:-1] if chosen[name] is None]:
        raise ValueError(f"a grid for {subject.family} needs values of {', '.join(missing)}")
    return {name: Axis(values, name) for name, values in chosen.items() if values is not None}


def combinations(axes: Sequence[Axis]) -> Iterator[tuple[Any, ...]]:
    """Like `itertools.product`, which would first copy each axis."""
    if not axes:
        return iter([()])
    return ((*head, value) for head in combinations(axes[:-1]) for value in axes[-1])


def count_rows(leading: Sequence[Axis], points_each: int) -> int:
    rows = math.prod(map(len, leading)) * points_each
    if rows > limits.FILE_ROWS:
        raise ValueError(f"the grid has {rows:,} rows, and at most {limits.FILE_ROWS:,} are allowed")
    return rows


def grid_source(
    subject: Subject, given: Mapping[str, Any], hard: int | None, seed: int, team: Workers
) -> Source:
    """Every combination of degree and parameters, with each x and then its own hard points."""
    last = subject.names[-1]
    if last not in given and hard is None and given.keys() <= set(subject.names):
        raise ValueError(
            f"a table needs points: a file of them, values of {last}, or a number of hard points"
        )
    axes = read_axes(subject, given)
    xs, leading = axes.pop(last, ()), list(axes.values())
    hard = 0 if hard is None else read_count(hard, "hard", 1, limits.FILE_ROWS)
    total = count_rows(leading, len(xs) + hard)
    batches = ((values, start) for values in combinations(leading) for start in range(0, hard, _HARD_BATCH))
    found = itertools.chain.from_iterable(team.map(functools.partial(_hard, subject, hard, seed), batches))
    points = (
        dict(zip(subject.names, (*values, x)))
        for values in combinations(leading)
        for x in itertools.chain(xs, itertools.islice(found, hard))
    )
    return Source("the grid", subject.names, blocks_of(enumerate(points, 1)), total=total, row_word="row")


def _hard(subject: Subject, count: int, seed: int, batch: tuple[tuple[Any, ...], int]) -> list[float]:
    values, start = batch
    *leading, _ = subject.point(dict(zip(subject.names, (*values, 0)))).arguments.values()
    return HardPoints(subject, leading, seed, start).draw(min(_HARD_BATCH, count - start))
