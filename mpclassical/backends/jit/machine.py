"""The backend protocol on traced numbers, and running what was traced."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from mpclassical.backends.balls import precision
from mpclassical.backends.double_double import FULL_BITS, DoubleDouble
from mpclassical.backends.float64 import adopted
from mpclassical.backends.jit.compiler import compiled
from mpclassical.backends.jit.data import Rows, split, stand_in
from mpclassical.backends.jit.functions import Functions
from mpclassical.backends.jit.instructions import assembly, stored_type
from mpclassical.backends.jit.processor import processor
from mpclassical.backends.jit.threads import share
from mpclassical.backends.jit.traced import Byte, Double, FusedPair, TracedPair, operand
from mpclassical.backends.protocol import Number

Kernel = Callable[..., tuple[Any, ...]]


class Jit(Functions):
    """Numbers are traced, or constants. The bits are those that the companion's functions must keep."""

    def __init__(self, angle_bits: int = FULL_BITS, log_bits: int = FULL_BITS) -> None:
        self.extended = DoubleDouble(self, angle_bits, log_bits, FusedPair if processor().fma else TracedPair)

    def scope(self) -> AbstractContextManager[Any]:
        return nullcontext()

    def anywhere(self, condition: Any) -> bool:
        return True

    def take(self, table: np.ndarray, index: Number) -> Number:
        index = self.where(index > 0, index, 0.0)  # NaN too
        index = self.where(index < len(table) - 1, index, len(table) - 1)
        return (Byte if table.dtype == np.int8 else Double)("take", table, operand(index))

    def rank(self, borders: Sequence[Number], x: Number) -> Number:
        return self.iterate(lambda count, border: self.where(border <= x, count + 1, count), 0.0, borders)

    def polyval(self, polynomial: Any, x: Number) -> Number:
        return self.iterate(lambda total, term: total * x + term, polynomial[-1], polynomial[-2::-1])

    def iterate(self, step: Callable[[Any, Any], Any], state: Any, rows: Any) -> Any:
        return rows.loop(step, state) if isinstance(rows, Rows) else super().iterate(step, state, rows)

    def bind(self, kernel: Kernel, data: Any) -> Callable[[np.ndarray], Sequence[np.ndarray]]:
        """As `Float64.bind`. Data of a structure that this kernel has met before compiles nothing."""
        structure, values = split(adopted(data))
        with precision(2 * FULL_BITS):  # its lock also keeps a second thread, or a fork, out of the compiler
            program = _program(self, kernel, structure)
        return lambda x: program.run(values, x)


class Program(NamedTuple):
    function: Any
    results: list[type]

    def run(self, values: np.ndarray, x: np.ndarray) -> Sequence[np.ndarray]:
        if len(x) < processor().lanes:
            return [result[: len(x)] for result in self.run(values, np.resize(x, processor().lanes))]
        results: list[np.ndarray] = [np.empty(len(x), kind) for kind in self.results]
        arrays = [np.require(x, float, "CA"), values, *results]

        def work(start: int, stop: int) -> None:
            addresses = (ctypes.c_size_t * len(arrays))(*(array.ctypes.data for array in arrays))
            self.function.ctypes(start, stop, addresses)

        share(work, len(x))
        return results


@lru_cache(maxsize=1024)  # more than the library has
def _program(B: Jit, kernel: Kernel, structure: Hashable) -> Program:
    results = kernel(B, stand_in(structure, B.extended.pair), Double("points"))
    function = compiled(assembly(results, processor()), 2 + len(results))
    return Program(function, list(map(stored_type, results)))
