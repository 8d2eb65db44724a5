"""Run each point through the formula that was chosen for it, on a float or on arrays."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from mpclassical.backends.float64 import BLOCK
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Known


def piecewise(B: Any, choice: Known, run: Callable[..., tuple[Any, ...]], *arguments: Known) -> Any:
    """The tuple run(B, k, *arguments), where k is each point's whole number in `choice`.

    An argument is one number for all points, or has the shape of `choice`. Each part of the result
    must be of one kind for every k: doubles, or extended.
    """
    if not isinstance(choice, np.ndarray) or choice.ndim == 0:
        return run(B, int(choice), *arguments)
    results: list[Known] = []
    for k in np.unique(choice) if choice.size else [0]:
        chosen = np.flatnonzero(choice == k)
        for start in range(0, max(1, len(chosen)), BLOCK):
            index = chosen[start : start + BLOCK]
            parts = run(B, int(k), *(_gathered(argument, index) for argument in arguments))
            results = results or [_empty_like(part, choice.shape) for part in parts]
            for result, part in zip(results, parts):
                _scatter(result, index, part)
    return tuple(results)


def _gathered(values: Known, index: np.ndarray) -> Known:
    if isinstance(values, Pair):
        return Pair(_gathered(values.hi, index), _gathered(values.lo, index))
    return values.take(index) if np.ndim(values) else values


def _empty_like(part: Known, shape: tuple[int, ...]) -> Known:
    return Pair(np.empty(shape), np.empty(shape)) if isinstance(part, Pair) else np.empty(shape)


def _scatter(result: Known, index: np.ndarray, part: Known) -> None:
    if isinstance(result, Pair):
        _scatter(result.hi, index, part.hi)
        _scatter(result.lo, index, part.lo)
    else:
        result.reshape(-1)[index] = part
