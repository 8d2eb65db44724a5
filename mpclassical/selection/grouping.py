"""The points of an array, grouped by method with as little moving of them as may be."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

_MAJORITY = 0.85  # a method with this share of its span runs on all of it, which is cheaper than gathering


class Group(NamedTuple):
    method: int
    span: slice  # from its first point to its last
    chosen: np.ndarray | None  # its points within the span, or None for all


def grouped(codes: np.ndarray, codes_by_method: Mapping[int, Sequence[int]]) -> Iterator[Group]:
    """For codes of type int8. The first group may take in points of the others, so keep their order."""
    text = codes.tobytes()  # searching bytes is many times faster than counting or sorting with numpy
    found = []
    for method, own in codes_by_method.items():
        if firsts := {code: first for code in own if (first := text.find(code)) >= 0}:
            span = slice(min(firsts.values()), max(map(text.rfind, firsts)) + 1)
            members = codes[span] == own[0]
            for code in own[1:]:
                members |= codes[span] == code
            found.append((np.count_nonzero(members), method, span, members))
    for place, (count, method, span, members) in enumerate(sorted(found, key=lambda group: -group[0])):
        whole = count >= len(members) * (1 if place else _MAJORITY)
        yield Group(method, span, None if whole else np.flatnonzero(members))
