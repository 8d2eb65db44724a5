"""The keyword `index`: which nodes are wanted, and in what shape."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np

from mpclassical.arguments.exact import shown
from mpclassical.arguments.options import power_text

Ascending = range | np.ndarray  # distinct indices from 0

_LARGEST_INT64 = 2**63 - 1


def read_index(index: Any, n: int, most: int) -> range | np.ndarray:
    """Indices from 0, with numpy's meaning for negative ones. An int gives an array of no dimensions."""
    if index is None:
        if n > most:
            raise ValueError(
                f"n must be at most {power_text(most)} for a whole rule on this backend, got {shown(n)}; "
                "index= gives chosen nodes of a longer rule"
            )
        return range(n)
    if isinstance(index, slice):
        chosen = _sliced(index, n)
        _check_count(chosen, most)
        return chosen
    if isinstance(index, range):
        _check_count(index, most)
    whole = _whole_numbers(index)
    _check_count(range(whole.size), most)
    for extreme in (int(whole.min()), int(whole.max())) if whole.size else ():
        if not -n <= extreme < n:
            raise ValueError(f"index must lie from {-n} to {n - 1} for {n} nodes, got {shown(extreme)}")
    kind = np.int64 if n <= _LARGEST_INT64 else object
    return np.asarray(whole.astype(kind) % n, kind)


def distances(indices: Ascending, origin: int) -> np.ndarray:
    """|index − origin| as doubles, for at least one index."""
    if isinstance(indices, range):
        step = indices.step if len(indices) > 1 else 1  # a lone index may come with any step
        offsets = np.arange(len(indices), dtype=float) * step + (indices[0] - origin)
    else:
        offsets = (indices - origin).astype(float)
    return np.abs(offsets, out=offsets)


def _sliced(index: slice, n: int) -> range:
    try:
        return range(n)[index]
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"index must be a slice of integers with a step other than 0, got {shown(index)}"
        ) from None


def _check_count(chosen: range, most: int) -> None:
    if chosen[most:]:  # len() overflows on the longest ranges
        raise ValueError(f"index may choose at most {power_text(most)} nodes on this backend, got more")


def _whole_numbers(index: Any) -> np.ndarray:
    if isinstance(index, range):
        index = list(index)
    if _is_integer(index):  # gmpy2's has a length, and numpy would read its bits
        index = operator.index(index)
    array = np.array(index, object) if isinstance(index, (list, tuple)) else np.asarray(index)
    if array.dtype.kind in "iu" or not array.size:
        return array
    if array.dtype.kind == "O" and all(map(_is_integer, array.flat)):
        return np.array([operator.index(item) for item in array.flat], object).reshape(array.shape)
    raise TypeError(
        f"index must be an int, a slice or an array of integers, got {type(index).__name__} {shown(index)}"
    )


def _is_integer(item: Any) -> bool:
    return hasattr(item, "__index__") and not isinstance(item, (bool, np.bool_, np.ndarray))
