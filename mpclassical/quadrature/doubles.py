"""Nodes and weights in doubles, by the short way, or each from the half and tier that its index is in."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from mpclassical.backends.scalar import Scalar
from mpclassical.quadrature import short
from mpclassical.quadrature.halves import Half, charted
from mpclassical.quadrature.indices import Ascending, distances
from mpclassical.quadrature.proven import ProvenRule
from mpclassical.quadrature.rule import Rule

_PROVEN_BITS = 56  # rounded to a double, such a ball is off by little more than half an ulp
_CHUNK = 2**18  # nodes at a time, so that a long rule needs little memory beyond its own
_SCALAR = Scalar(192)  # the logarithm of a norm loses 40 bits to a large parameter, and 24 to one near −1

Advance = Callable[[int], object]

_half = lru_cache(maxsize=64)(Half)
_charted = lru_cache(maxsize=64)(partial(charted, B=_SCALAR))  # a chart does not depend on the degree


def in_doubles(
    rule: Rule, indices: Ascending, backend: str, advance: Advance
) -> tuple[np.ndarray, np.ndarray]:
    """`advance` hears how many more nodes are done."""
    nodes, weights = np.full(len(indices), np.nan), np.empty(len(indices))
    (_short if short.serves(rule.family) else _planned)(rule, indices, backend, advance, nodes, weights)
    left = np.isnan(nodes).nonzero()[0]  # the fixed ends, and any zero that has not settled
    if len(left):
        proven = ProvenRule(rule, _PROVEN_BITS)
        for place in left:
            nodes[place], weights[place] = map(float, proven.entry(int(indices[place])))
            advance(1)
    return nodes, weights


def _short(rule: Rule, indices: Ascending, backend: str, advance: Advance, *results: np.ndarray) -> None:
    family = rule.family
    ends = rule.index_of(0), rule.index_of(family.n - 1)
    free = slice(bisect_left(indices, min(ends)), bisect_right(indices, max(ends)))
    if free.start < free.stop:
        ranks = rule.rank(np.asarray(indices[free]))
        short.fill([part[free] for part in results], family, ranks, _charted(rule._replace(n=0)))
        advance(len(ranks))


def _planned(rule: Rule, indices: Ascending, backend: str, advance: Advance, *results: np.ndarray) -> None:
    nodes, weights = results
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
