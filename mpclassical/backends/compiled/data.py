"""Traced stand-ins for a kernel's data, and the loops and branches that run on them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.compiled.structure import Fixed, Listed, Record
from mpclassical.backends.compiled.traced import Double, Step, operand
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Flag


def stand_in(structure: Hashable, pair: type[Pair]) -> Any:
    """Data of this structure, whose numbers are traced."""
    return assembled(structure, pair, lambda place: Double("value", place))


def assembled(structure: Hashable, pair: type[Pair], read: Callable[[int], Double]) -> Any:
    """Data of this structure, whose doubles are read(0), read(1), … ."""
    return _rebuilt(structure, pair, count(), read)


def _rebuilt(structure: Any, pair: type[Pair], places: Iterator[int], read: Callable[[int], Double]) -> Any:
    if structure is float:
        return read(next(places))
    if structure is Pair:
        return pair(read(next(places)), read(next(places)))
    if structure is Flag:
        return TracedFlag(pair, Step("position", next(places)))
    if isinstance(structure, Record):
        fields = [_rebuilt(field, pair, places, read) for field in structure.fields]
        if structure.kind is Gaussian:
            return Gaussian(*fields)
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
        return assembled(self.listed.row, self.pair, lambda place: Double("field", start, place))

    def loop(self, step: Callable[[Any, Any], Any], state: Any) -> Any:
        """state = step(state, row) for each row, traced once. The state keeps its structure."""
        return looped(self.pair, self.skipped, self.length, lambda state, k: step(state, self.row(k)), state)


class TracedFlag(NamedTuple):
    """A branch that a whole vector of points takes."""

    pair: type[Pair]
    rounds: Step  # 1 or 0

    @property
    def is_set(self) -> bool:
        """While tracing, it may be."""
        return True

    def either(self, if_set: Callable[[], Any], otherwise: Any) -> Any:
        return looped(self.pair, 0, self.rounds, lambda *_: if_set(), otherwise, "if")


def looped(
    pair: type[Pair],
    start: int,
    stop: Step,
    step: Callable[[Any, Step], Any],
    state: Any,
    kind: str = "while",
) -> Any:
    """A loop is its counter, its variables, the test, the body and the end, in this order."""
    shape, initial, loop = shape_of(state), doubles_of(state), Step("loop", start)
    variables = [Double("variable", loop, part) for part in initial]
    state, test = assembled(shape, pair, variables.__getitem__), Step(kind, loop, stop)
    following = step(state, loop)
    if shape_of(following) != shape:
        raise TypeError("a step of iterate must return a state like the one that it was given")
    parts = doubles_of(following)
    end = Step("end", loop, test)
    for variable, part in zip(variables, parts):
        variable.operands += part, end
    return state  # after the loop, the variables hold their last values


def shape_of(state: Any) -> Hashable:
    if isinstance(state, (tuple, Gaussian)):
        return Record(type(state), tuple(map(shape_of, _fields(state))))
    return Fixed(type(None), None) if state is None else Pair if isinstance(state, Pair) else float


def doubles_of(state: Any) -> list[Any]:
    if isinstance(state, (tuple, Gaussian)):
        return [part for field in _fields(state) for part in doubles_of(field)]
    parts = (state.hi, state.lo) if isinstance(state, Pair) else (state,)
    return [operand(part) for part in parts if part is not None]


def _fields(state: Any) -> tuple[Any, ...]:
    return (state.real, state.imag) if isinstance(state, Gaussian) else state
