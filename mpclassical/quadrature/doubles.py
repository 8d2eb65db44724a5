"""Nodes and weights in doubles, each from the half and the tier that its index falls in."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from mpclassical.quadrature.halves import Half
from mpclassical.quadrature.indices import Ascending, distances
from mpclassical.quadrature.proven import ProvenRule
from mpclassical.quadrature.rule import Rule

_PROVEN_BITS = 56  # rounded to a double, such a ball is off by little more than half an ulp
_CHUNK = 2**18  # nodes at a time, so that a long rule needs little memory beyond its own

_half = lru_cache(maxsize=64)(Half)


def in_doubles(
    rule: Rule, indices: Ascending, backend: str, advance: Callable[[int], object]
) -> tuple[np.ndarray, np.ndarray]:
    """`advance` hears how many more nodes are done."""
    nodes, weights = np.full(len(indices), np.nan), np.empty(len(indices))
    for upper in (False, True):
        half = _half(rule, upper)
        origin = rule.index_of(rule.family.n - 1 if upper else 0)
        direction = 1 if upper == rule.is_jacobi else -1
        for start, stop, form in half.tiers():
            lowest = origin + start if direction > 0 else origin - stop + 1
            first, last = bisect_left(indices, lowest), bisect_left(indices, lowest + stop - start)
            if first == last:
                continue
            kernel = half.kernel(backend, form)
            for begin in range(first, last, _CHUNK):
                part = slice(begin, min(begin + _CHUNK, last))
                unsigned, weights[part] = kernel(distances(indices[part], origin))
                np.multiply(unsigned, half.sign, out=nodes[part])
                advance(len(unsigned))
    proven = ProvenRule(rule, _PROVEN_BITS)  # the fixed ends, and any zero that has not settled
    for place in np.flatnonzero(np.isnan(nodes)):
        nodes[place], weights[place] = map(float, proven.entry(int(indices[place])))
        advance(1)
    return nodes, weights
