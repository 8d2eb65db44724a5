"""A kernel's data, split into its structure, which is compiled, and its values, which are passed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from mpclassical.backends.jit.traced import Double, Step, operand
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


def split(data: Any) -> tuple[Hashable, np.ndarray]:
    """The structure and the values. A list has two of those: where its rows start, and their number."""
    values: list[float] = []
    lists: list[tuple[int, list[float]]] = []
    structure = _structure(data, values, lists)
    for place, rows in lists:
        values[place] = len(values)
        values += rows
    return structure, np.array(values, float)


def _structure(data: Any, values: list[float], lists: list[tuple[int, list[float]]] | None) -> Hashable:
    if isinstance(data, float):
        values.append(data)
        return float
    if isinstance(data, Pair):
        values += data.hi, data.lo
        return Pair
    if isinstance(data, Flag):
        values.append(data.is_set)
        return Flag
    if isinstance(data, tuple):
        return Record(type(data), tuple(_structure(field, values, lists) for field in data))
    if not isinstance(data, list):
        return Fixed(type(data), data)
    if not data:
        return Fixed(tuple, ())
    rows: list[float] = []
    kinds = {_structure(float(row) if isinstance(row, int) else row, rows, None) for row in data}
    if lists is None or len(kinds) > 1:
        raise TypeError("the rows of a list in a kernel's data must be alike, and hold no lists")
    lists.append((len(values), rows))
    values += 0.0, len(data)
    return Listed(kinds.pop(), len(rows) // len(data))


def stand_in(structure: Hashable, pair: type[Pair]) -> Any:
    """Data of this structure, whose numbers are traced."""
    return _rebuilt(structure, pair, count(), lambda place: Double("value", place))


def _rebuilt(structure: Any, pair: type[Pair], places: Iterator[int], read: Callable[[int], Double]) -> Any:
    if structure is float:
        return read(next(places))
    if structure is Pair:
        return pair(read(next(places)), read(next(places)))
    if structure is Flag:
        return TracedFlag(pair, Step("position", next(places)))
    if isinstance(structure, Record):
        fields = [_rebuilt(field, pair, places, read) for field in structure.fields]
        return getattr(structure.kind, "_make", tuple)(fields)
    if isinstance(structure, Listed):
        return Rows(structure, pair, Step("position", next(places)), Step("position", next(places)))
    return structure.value


@dataclass(frozen=True)
class Rows:
    """A list whose length is known only when the kernel runs. It is not empty, though a slice may be."""

    listed: Listed
    pair: type[Pair]
    start: Step
    length: Step
    backwards: bool = False
    skipped: int = 0

    def __iter__(self) -> Iterator[Any]:
        raise TypeError("a kernel must loop over a list with iterate or polyval")

    def __getitem__(self, index: int | slice) -> Any:
        """The first or last row, or a slice of the list that runs to either end."""
        if not self.backwards and not self.skipped:
            if index in (0, -1):
                return replace(self, backwards=index == -1).row(0)
            if isinstance(index, slice) and index.stop is None:
                if index.step is None and (index.start or 0) >= 0:
                    return replace(self, skipped=index.start or 0)
                if index.step == -1 and (index.start is None or index.start < 0):
                    return replace(self, backwards=True, skipped=-1 - (index.start or -1))
        raise TypeError(f"a kernel cannot index a list with {index}")

    def row(self, number: Step | int) -> Any:
        index = Step("from the end", self.length, number) if self.backwards else number
        start = Step("row", self.start, index, self.listed.width)
        return _rebuilt(self.listed.row, self.pair, count(), lambda place: Double("field", start, place))

    def loop(self, step: Callable[[Any, Any], Any], state: Any) -> Any:
        """state = step(state, row) for each row, traced once. The state keeps its structure."""
        return _looped(self.pair, self.skipped, self.length, lambda state, k: step(state, self.row(k)), state)


class TracedFlag(NamedTuple):
    """A branch that a whole vector of points takes: a loop that runs once or not at all."""

    pair: type[Pair]
    rounds: Step

    @property
    def is_set(self) -> bool:
        """While tracing, it may be."""
        return True

    def either(self, if_set: Callable[[], Any], otherwise: Any) -> Any:
        return _looped(self.pair, 0, self.rounds, lambda *_: if_set(), otherwise)


def _looped(pair: type[Pair], start: int, stop: Step, step: Callable[[Any, Step], Any], state: Any) -> Any:
    shape, initial, loop = _shape(state), _doubles(state), Step("loop", start)
    variables = [Double("variable", loop, part) for part in initial]
    state, test = _rebuilt(shape, pair, count(), variables.__getitem__), Step("test", loop, stop)
    following = step(state, loop)
    if _shape(following) != shape:
        raise TypeError("a step of iterate must return a state like the one that it was given")
    parts = _doubles(following)
    end = Step("end", loop, test)
    for variable, part in zip(variables, parts):
        variable.operands += part, end
    return state  # after the loop, the variables hold their last values


def _shape(state: Any) -> Hashable:
    if isinstance(state, tuple):
        return Record(type(state), tuple(map(_shape, state)))
    return Fixed(type(None), None) if state is None else Pair if isinstance(state, Pair) else float


def _doubles(state: Any) -> list[Any]:
    if isinstance(state, tuple):
        return [part for field in state for part in _doubles(field)]
    parts = (state.hi, state.lo) if isinstance(state, Pair) else (state,)
    return [operand(part) for part in parts if part is not None]
