"""Arguments as arrays: of doubles for float64, of the caller's own objects for mpmath and arb."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mpclassical.arguments.exact import is_ball, is_lone, nearest_double, read_number
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.arguments.options import read_finite


def common_shape(names: Sequence[str], arrays: Sequence[np.ndarray]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in zip(names, arrays))
        raise ValueError(f"the arguments must broadcast to one shape, but {shapes}") from None


def as_objects(value: Any, name: str) -> np.ndarray:
    """An object array of the very numbers that were passed."""
    if is_lone(value):
        array = np.empty((), object)
        array[()] = value
        return array
    array = np.array(value, dtype=object)
    if not all(map(is_lone, array.flat)):
        raise ValueError(f"{name} must be a number or a rectangular array, got rows of different lengths")
    return array


def map_objects(function: Callable[..., Any], names: Sequence[str], values: Sequence[Any]) -> Any:
    """function(*numbers) at each broadcast point: an object array, or the result itself if all are lone."""
    if all(map(is_lone, values)):
        return function(*values)
    arrays = [as_objects(value, name) for name, value in zip(names, values)]
    results = np.empty(common_shape(names, arrays), object)
    columns = [np.broadcast_to(array, results.shape).flat for array in arrays]
    flat = results.reshape(-1)
    for index, point in enumerate(zip(*columns)):
        flat[index] = function(*point)
    return results


def as_double(value: Any, name: str) -> float | complex:
    """One number, rounded to the nearest double."""
    if isinstance(value, float):
        return float(value)
    number = read_number(value, name)
    if is_ball(number):
        read_finite(value, name)  # raises the error for a ball
    if isinstance(number, Gaussian):
        return complex(nearest_double(number.real), nearest_double(number.imag))
    return nearest_double(number)


def as_doubles(value: Any, name: str) -> np.ndarray:
    """A float64 or complex128 array. It may share memory with the argument: never write to it."""
    if is_lone(value):
        return np.array(as_double(value, name))
    if not isinstance(value, (list, tuple)) or set(map(type, value)) <= {float, int}:
        array = np.asarray(value)
        if array.dtype.kind in "iufc":
            with np.errstate(all="ignore"):
                return array.astype(complex if array.dtype.kind == "c" else float, copy=False)
    objects = as_objects(value, name)
    return np.array([as_double(item, name) for item in objects.flat]).reshape(objects.shape)


def holds_doubles(value: Any) -> bool:
    """Whether it is plain that rounding changes no number below 2^53 in it."""
    if isinstance(value, (list, tuple)):
        return all(type(item) is float or type(item) is int and abs(item) < 2**53 for item in value)
    dtype = getattr(value, "dtype", None)
    return isinstance(dtype, np.dtype) and dtype.kind in "iuf" and dtype.itemsize <= 8
