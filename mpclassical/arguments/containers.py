"""numpy's conventions around a call: masks, the labels of pandas and xarray, and `out`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from mpclassical.arguments.arrays import as_objects, common_shape
from mpclassical.arguments.exact import is_lone
from mpclassical.arguments.options import DOUBLE_BACKENDS

Compute = Callable[..., Any]  # from the arguments to the result, or to the pair of sign and logarithm

_LABELLED = {("pandas", "Series"), ("pandas", "DataFrame"), ("xarray", "DataArray")}


def is_container(value: Any) -> bool:
    """Whether it holds more than its numbers. Neither pandas nor xarray is imported for that."""
    return (
        type(value) is not np.ndarray
        and hasattr(value, "__array__")
        and bool(_kind(value) or _has_mask(value))
    )


def like_a_ufunc(
    compute: Compute, names: Sequence[str], values: Sequence[Any], backend: str, results: int, out: Any
) -> Any:
    """compute(*values), which has this many results, in the arguments' container or in `out`."""
    masking = partial(_keeping_masks, compute, names)
    if backend not in DOUBLE_BACKENDS:
        if out is not None:
            raise ValueError(f"out needs backend 'float64' or 'jit', but this call runs on {backend!r}")
        return masking(*values)
    arrays = () if out is None else _read_out(out, results)
    result = _keeping_labels(masking, results, *values)
    return _filled(arrays, result) if arrays else result


def _keeping_masks(compute: Compute, names: Sequence[str], *values: Any) -> Any:
    """A masked result, if an argument is a masked array. `compute` never sees a masked point."""
    if not any(map(_has_mask, values)):
        return compute(*values)
    arrays = [_unmasked(value, name) for name, value in zip(names, values)]
    hidden = np.zeros(common_shape(names, arrays), bool)
    hidden = reduce(np.logical_or, map(np.ma.getmask, values), hidden)
    if not hidden.any():
        return _each(np.ma.masked_array if hidden.ndim else lambda part: part, compute(*arrays))

    def masked(part: np.ndarray) -> Any:
        whole = np.full(hidden.shape, np.nan, part.dtype)
        whole[~hidden] = part
        return np.ma.masked_array(whole, hidden.copy())[()]

    # A lone number stays lone, which keeps its one set-up.
    shown = [np.broadcast_to(a, hidden.shape)[~hidden] if a.ndim or hidden.all() else a for a in arrays]
    return _each(masked, compute(*shown))


def _keeping_labels(compute: Compute, results: int, *values: Any) -> Any:
    """pandas and xarray align the arguments and label the result, just as they do for a ufunc."""
    labelled = [value for value in values if _kind(value)]
    if len({_kind(value) for value in labelled}) != 1 or _outgrown(labelled, values):
        return compute(*values)  # where a ufunc has no labels to give, the arguments broadcast by position
    return labelled[0].__array_ufunc__(_Ufunc(compute, len(values), results), "__call__", *values)


def _read_out(out: Any, results: int) -> tuple[np.ndarray, ...]:
    arrays = out if isinstance(out, tuple) else (out,)
    if len(arrays) != results:
        wanted = "one array" if results == 1 else "a pair of arrays with log=True"
        raise ValueError(f"out must be {wanted}, got {len(arrays)}")
    for array in arrays:
        if not isinstance(array, np.ndarray):
            raise TypeError(f"out must be a numpy array, got {type(array).__name__}")
        if not array.flags.writeable:
            raise ValueError("out must be writeable, got a read-only array")
    return arrays


def _filled(arrays: Sequence[np.ndarray], result: Any) -> Any:
    """The arrays of `_read_out`, with the result in them. If it does not fit, none of them is changed."""
    parts = [part if _has_mask(part) else np.asarray(part) for part in (result if arrays[1:] else [result])]
    for array, part in zip(arrays, parts):
        if not np.can_cast(part.dtype, array.dtype, "same_kind"):
            raise TypeError(f"out must have a type that holds {part.dtype}, got {array.dtype}")
        if not _fits(part.shape, array.shape):
            raise ValueError(f"out must have the shape of the result, {part.shape}, got {array.shape}")
    for array, part in zip(arrays, parts):
        with np.errstate(all="ignore"):
            array[...] = part if _has_mask(array) else np.ma.filled(part, np.nan)
    return tuple(arrays) if arrays[1:] else arrays[0]


@dataclass(eq=False)
class _Ufunc:
    """As much of a ufunc as `__array_ufunc__` looks at."""

    compute: Compute
    nin: int
    nout: int
    signature = None
    __name__ = "mpclassical"

    def __call__(self, *values: Any) -> Any:
        return self.compute(*values)


def _kind(value: Any) -> tuple[str, str] | None:
    kinds = ((base.__module__.partition(".")[0], base.__name__) for base in type(value).__mro__)
    return next((kind for kind in kinds if kind in _LABELLED), None)


def _has_mask(value: Any) -> bool:
    return type(value) is not np.ndarray and isinstance(value, np.ndarray) and np.ma.isMaskedArray(value)


def _unmasked(value: Any, name: str) -> np.ndarray:
    return np.asarray(value) if hasattr(value, "__array__") else as_objects(value, name)


def _outgrown(labelled: Sequence[Any], values: Sequence[Any]) -> bool:
    """Whether a plain array has entries for which there is no label."""
    sizes = {name: size for value in labelled for name, size in getattr(value, "sizes", {}).items()}
    shape = tuple(sizes.values()) or labelled[0].shape
    plain = (value for value in values if not _kind(value) and not is_lone(value))
    return not all(_fits(_unmasked(value, "an argument").shape, shape) for value in plain)


def _fits(shape: tuple[int, ...], target: tuple[int, ...]) -> bool:
    return len(shape) <= len(target) and all(a in (1, b) for a, b in zip(shape[::-1], target[::-1]))


def _each(change: Callable[[Any], Any], result: Any) -> Any:
    return tuple(map(change, result)) if isinstance(result, tuple) else change(result)
