"""The backend protocol on traced numbers."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from mpclassical.backends.compiled.data import Rows, TracedFlag, assembled, doubles_of, looped, shape_of
from mpclassical.backends.compiled.functions import Functions
from mpclassical.backends.compiled.traced import Double, FusedPair, Step, Subroutine, TracedPair, operand
from mpclassical.backends.double_double import FULL_BITS, DoubleDouble
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Flag, Known


class _Companion(DoubleDouble):
    """Its long functions are subroutines, which a kernel compiles once."""

    def log(self, x: Pair) -> Pair:
        return self._called(super().log, self.log_bits)(x)

    def cbrt(self, x: Pair) -> Pair:
        return self._called(super().cbrt)(x)

    def split_exp(self, x: Pair) -> tuple[Pair, Known]:
        return self._called(super().split_exp)(x)

    def atan2(self, y: Any, x: Any) -> Pair:
        return self._called(super().atan2, self.angle_bits)(self.number(y), self.number(x))

    def _called(self, function: Callable[..., Any], bits: int = FULL_BITS) -> Callable[..., Any]:
        return self.machine.outlined(function) if bits == FULL_BITS else function


class Tracer(Functions):
    """Numbers are traced, or constants. The bits are those that the companion's functions must keep."""

    def __init__(self, angle_bits: int, log_bits: int, fused: bool) -> None:
        self.extended = _Companion(self, angle_bits, log_bits, FusedPair if fused else TracedPair)
        self._subroutines: dict[Any, tuple[Subroutine, Hashable]] = {}

    def scope(self) -> AbstractContextManager[Any]:
        return nullcontext()

    def somewhere(self, condition: Any) -> Any:
        if not isinstance(condition, Step):
            return Flag(bool(condition))
        return TracedFlag(self.extended.pair, Step("any", condition))

    def take(self, table: np.ndarray, index: Known) -> Known:
        index = self.where(index > 0, index, 0.0)  # NaN too
        index = self.where(index < len(table) - 1, index, len(table) - 1)
        return Double("take", table, operand(index))

    def rank(self, borders: Sequence[Known], x: Known) -> Known:
        def below() -> Known:
            return self.iterate(lambda count, border: self.where(border <= x, count + 1, count), 0.0, borders)

        everything = Double("count", borders.length) if isinstance(borders, Rows) else float(len(borders))
        return self.somewhere(~(x >= borders[-1])).either(below, everything)

    def polyval(self, polynomial: Any, x: Known) -> Known:
        return self.iterate(lambda total, term: total * x + term, polynomial[-1], polynomial[-2::-1])

    def iterate(self, step: Callable[[Any, Any], Any], state: Any, rows: Any) -> Any:
        if isinstance(rows, range):
            return self.counted(lambda state, k: step(state, rows.start + rows.step * k), state, len(rows))
        return rows.loop(step, state) if isinstance(rows, Rows) else super().iterate(step, state, rows)

    def counted(self, step: Callable[[Any, Known], Any], state: Any, count: Known) -> Any:
        rounds = Step("most", operand(count))
        return looped(self.extended.pair, 0, rounds, lambda state, k: step(state, Double("count", k)), state)

    def outlined(self, function: Callable[..., Any]) -> Callable[..., Any]:
        pair = self.extended.pair

        def call(*arguments: Any) -> Any:
            shape = shape_of(arguments)
            if (function, shape) not in self._subroutines:
                results = function(*assembled(shape, pair, lambda place: Double("argument", place)))
                self._subroutines[function, shape] = Subroutine(doubles_of(results)), shape_of(results)
            subroutine, returned = self._subroutines[function, shape]
            called = Step("call", subroutine, *doubles_of(arguments))
            return assembled(returned, pair, lambda place: Double("returned", called, place))

        return call
