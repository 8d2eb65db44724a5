"""The points of an array, grouped by method with as little moving of them as may be."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

_MAJORITY = 0.85  # a method with this share of its span runs on all of it, which is cheaper than gathering
_NEARLY_ALL = 0.98  # with this share of a sample, the other methods' points are found in one pass
_SAMPLE = 1000


class Group(NamedTuple):
    method: int
    span: slice  # holds all of its points
    chosen: np.ndarray | None  # its points within the span, or None for all


def grouped(codes: np.ndarray, codes_by_method: Mapping[int, Sequence[int]]) -> Iterator[Group]:
    """For codes of type int8. The first group may take in points of the others, so keep their order."""
    if len(codes) >= 64 * _SAMPLE:
        sample = codes[:: len(codes) // _SAMPLE]
        main = next(method for method, own in codes_by_method.items() if sample[len(sample) // 2] in own)
        if _among(sample, codes_by_method[main]).mean() >= _NEARLY_ALL:
            yield Group(main, slice(None), None)
            rest = np.flatnonzero(~_among(codes, codes_by_method[main]))
            for _, method, span, members in _found(codes[rest], codes_by_method):
                yield Group(method, slice(None), rest[span][members])
            return
    largest_first = sorted(_found(codes, codes_by_method), key=lambda group: -group[0])
    for place, (count, method, span, members) in enumerate(largest_first):
        whole = count >= len(members) * (1 if place else _MAJORITY)
        yield Group(method, span, None if whole else np.flatnonzero(members))


def _found(
    codes: np.ndarray, codes_by_method: Mapping[int, Sequence[int]]
) -> Iterator[tuple[int, int, slice, np.ndarray]]:
    """For each method that occurs: its number of points, the method, its span, and its points there."""
    text = codes.tobytes()  # searching bytes is many times faster than counting or sorting with numpy
    for method, own in codes_by_method.items():
        if firsts := {code: first for code in own if (first := text.find(code)) >= 0}:
            span = slice(min(firsts.values()), max(map(text.rfind, firsts)) + 1)
            members = _among(codes[span], list(firsts))
            yield int(np.count_nonzero(members)), method, span, members


def _among(codes: np.ndarray, wanted: Sequence[int]) -> np.ndarray:
    members = codes == wanted[0]
    for code in wanted[1:]:
        members |= codes == code
    return members


def labelled(labels: np.ndarray, points: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each whole label that the points have, with those points."""
    labels = labels[points]
    if len(points) and labels.min() == labels.max():
        yield int(labels[0]), points
    elif len(points):
        order = np.argsort(labels, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
            yield int(labels[members[0]]), points[members]
