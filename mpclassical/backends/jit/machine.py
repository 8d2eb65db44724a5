"""The backend protocol on traced numbers, and running what was traced."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from mpclassical.backends.balls import precision
from mpclassical.backends.double_double import FULL_BITS, DoubleDouble
from mpclassical.backends.float64 import adopted
from mpclassical.backends.jit.compiler import Compiled, compiled
from mpclassical.backends.jit.data import Rows, TracedFlag, split, stand_in
from mpclassical.backends.jit.functions import Functions
from mpclassical.backends.jit.instructions import assembly, stored_type
from mpclassical.backends.jit.processor import processor
from mpclassical.backends.jit.threads import share
from mpclassical.backends.jit.traced import Byte, Double, FusedPair, Step, TracedPair, operand
from mpclassical.backends.protocol import Flag
from mpclassical.backends.protocol import Known as Number

Kernel = Callable[..., tuple[Any, ...]]


class Jit(Functions):
    """Numbers are traced, or constants. The bits are those that the companion's functions must keep."""

    def __init__(self, angle_bits: int = FULL_BITS, log_bits: int = FULL_BITS) -> None:
        self.extended = DoubleDouble(self, angle_bits, log_bits, FusedPair if processor().fma else TracedPair)

    def scope(self) -> AbstractContextManager[Any]:
        return nullcontext()

    def somewhere(self, condition: Any) -> Any:
        if not isinstance(condition, Step):
            return Flag(bool(condition))
        return TracedFlag(self.extended.pair, Step("any", condition))

    def take(self, table: np.ndarray, index: Number) -> Number:
        index = self.where(index > 0, index, 0.0)  # NaN too
        index = self.where(index < len(table) - 1, index, len(table) - 1)
        return Double("take", table, operand(index))

    def byte(self, x: Number) -> Number:
        return Byte("floor", operand(x))

    def rank(self, borders: Sequence[Number], x: Number) -> Number:
        def counted() -> Number:
            return self.iterate(lambda count, border: self.where(border <= x, count + 1, count), 0.0, borders)

        everything = Double("count", borders.length) if isinstance(borders, Rows) else float(len(borders))
        return self.somewhere(~(x >= borders[-1])).either(counted, everything)

    def polyval(self, polynomial: Any, x: Number) -> Number:
        return self.iterate(lambda total, term: total * x + term, polynomial[-1], polynomial[-2::-1])

    def iterate(self, step: Callable[[Any, Any], Any], state: Any, rows: Any) -> Any:
        return rows.loop(step, state) if isinstance(rows, Rows) else super().iterate(step, state, rows)

    def bind(self, kernel: Kernel, data: Any) -> Bound:
        """As `Float64.bind`. Data of a structure that this kernel has met before compiles nothing."""
        structure, values = split(adopted(data))
        with precision(2 * FULL_BITS):  # its lock also keeps a second thread, or a fork, out of the compiler
            return Bound(_program(self, kernel, structure), values)


class Program(NamedTuple):
    code: Compiled
    results: list[type]


class Bound(NamedTuple):
    """A `Runner`."""

    program: Program
    values: np.ndarray

    @property
    def was_compiled(self) -> bool:
        """Whether this process compiled the kernel, rather than read it from the cache."""
        return self.program.code.is_new

    def __call__(
        self, x: np.ndarray, results: Sequence[np.ndarray] = (), chosen: Any = None
    ) -> Sequence[np.ndarray]:
        results = results or self._empty(len(x))

        def in_place(piece: slice) -> None:
            self._run(x[piece], [result[piece] for result in results])

        def gathered(piece: slice) -> None:
            index = chosen[piece]
            for result, part in zip(results, self._run(x[index], self._empty(len(index)))):
                result[index] = part

        share(*((in_place, len(x)) if chosen is None else (gathered, len(chosen))))
        return results

    def _empty(self, length: int) -> list[np.ndarray]:
        return [np.empty(length, kind) for kind in self.program.results]

    def _run(self, x: np.ndarray, results: list[np.ndarray]) -> list[np.ndarray]:
        lanes = processor().lanes
        if len(x) < lanes:
            for result, padded in zip(results, self._run(np.resize(x, lanes), self._empty(lanes))):
                result[:] = padded[: len(x)]
            return results
        arrays = [np.require(x, float, ["C", "A"]), self.values, *results]
        self.program.code.function(len(x), *(array.ctypes.data for array in arrays))
        return results


@lru_cache(maxsize=1024)  # more than the library has
def _program(B: Jit, kernel: Kernel, structure: Hashable) -> Program:
    results = kernel(B, stand_in(structure, B.extended.pair), Double("points"))
    code = compiled(assembly(results, processor()), 2 + len(results))
    return Program(code, list(map(stored_type, results)))
