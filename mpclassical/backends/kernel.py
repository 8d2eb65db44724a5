"""Kernels: functions of a backend, some data and plain doubles, which run compiled or else on numpy.

A kernel is function(B, data, *inputs), with a double of each input for each point, and returns a tuple of
doubles. `data` is a tree of named tuples that all points share, made on the scalar backend. Its lists vary
in length; its floats, balls, pairs and `Flag`s are values; anything else (None, bools, functions, classes)
is fixed structure. The build compiles a kernel once for each structure among its examples.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from mpclassical.backends.compiled.library import library
from mpclassical.backends.compiled.structure import described, split
from mpclassical.backends.double_double import FULL_BITS
from mpclassical.backends.float64 import BLOCK, Float64, adopted

DECLARED: list[Kernel] = []


class Routine(Protocol):
    """A kernel with its data, or a chain of such."""

    @property
    def compiled(self) -> bool: ...

    @property
    def stages(self) -> tuple[Any, ...]: ...

    def __call__(self, *inputs: Any) -> Any:
        """The result, or a tuple of several: floats for Python's numbers, else arrays of the common shape."""

    def into(self, results: Sequence[np.ndarray], inputs: Sequence[Any], chosen: Any = None) -> Any:
        """The same into these arrays. With the indices `chosen`, only those points are computed."""


class Kernel:
    """Declare one at the top level of a module, where the build finds it.

    The bits are those that the extended functions must keep. `wide` is for long arrays: the code takes
    several vectors at a time, and longer to compile. `exact` keeps every operation as it is written.
    """

    def __init__(
        self,
        function: Callable[..., tuple[Any, ...]],
        inputs: int,
        examples: Callable[[], Iterable[Any]] = lambda: [None],
        *,
        angle_bits: int = FULL_BITS,
        log_bits: int = FULL_BITS,
        wide: bool = False,
        exact: bool = False,
    ) -> None:
        self.function, self.inputs, self.examples = function, inputs, examples
        self.angle_bits, self.log_bits, self.wide, self.exact = angle_bits, log_bits, wide, exact
        self._places: dict[Hashable, int | None] = {}
        DECLARED.append(self)

    def name(self, structure: Hashable) -> str:
        words = described(self.function), self.inputs, self.angle_bits, self.log_bits, described(structure)
        return " ".join(map(str, words))

    def bind(self, data: Any = None) -> Routine:
        if built := library():
            structure, values = split(data)
            place = self._places.get(structure)
            if place is None:
                place = self._places[structure] = built.places.get(self.name(structure))
            if place is not None:
                return built.module.Routine((place, built.fused, values))
        return Interpreted((partial(self.function, _float64(self.angle_bits, self.log_bits), adopted(data)),))


@cache
def is_compiled() -> bool:
    return library() is not None


def chain(*routines: Routine) -> Routine:
    """Each routine's results are the next one's inputs. Points pass through all of them a block at a time."""
    if all(routine.compiled for routine in routines):
        return type(routines[0])(*(stage for routine in routines for stage in routine.stages))
    stages = [(routine,) if routine.compiled else routine.stages for routine in routines]
    return Interpreted(sum(stages, ()))


class Interpreted(NamedTuple):
    """A `Routine` on numpy."""

    stages: tuple[Callable[..., Any], ...]

    @property
    def compiled(self) -> bool:
        return False

    def __call__(self, *inputs: Any) -> Any:
        shape, columns = _columns(inputs)
        results: list[Any] = []
        for start in range(0, max(1, len(columns[0])), BLOCK):
            parts = self._block(columns, slice(start, start + BLOCK))
            results = results or [np.empty(shape) for _ in parts]
            for result, part in zip(results, parts):
                result.reshape(-1)[start : start + BLOCK] = part
        if all(isinstance(value, (int, float)) for value in inputs):
            results = [float(result) for result in results]
        return results[0] if len(results) == 1 else tuple(results)

    def into(self, results: Sequence[np.ndarray], inputs: Sequence[Any], chosen: Any = None) -> Any:
        columns = _columns(inputs)[1]
        for start in range(0, len(columns[0] if chosen is None else chosen), BLOCK):
            block = slice(start, start + BLOCK) if chosen is None else chosen[start : start + BLOCK]
            for result, part in zip(results, self._block(columns, block)):
                (result if result.ndim == 1 else result.flat)[block] = part
        return results[0] if len(results) == 1 else tuple(results)

    def _block(self, columns: list[Any], block: Any) -> Sequence[Any]:
        parts: Any = [np.asarray(column[block], float) for column in columns]
        with np.errstate(all="ignore"):
            for stage in self.stages:
                parts = stage(*parts)
                parts = parts if isinstance(parts, tuple) else (parts,)
        return parts


def _columns(inputs: Sequence[Any]) -> tuple[tuple[int, ...], list[Any]]:
    arrays = np.broadcast_arrays(*inputs)
    return arrays[0].shape, [array if array.ndim == 1 else array.flat for array in arrays]


_float64 = cache(Float64)
