"""The chosen entries of a rule, each computed once, in the caller's order and number type."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from mpclassical.arguments.options import DOUBLE_BACKENDS
from mpclassical.quadrature.doubles import in_doubles
from mpclassical.quadrature.indices import Ascending, as_array, index_type
from mpclassical.quadrature.proven import ProvenRule
from mpclassical.quadrature.rule import Rule

Advance = Callable[[int], object]

_negated_balls = np.frompyfunc(lambda ball: ball.neg(exact=True), 1, 1)


def assemble(
    rule: Rule, chosen: range | np.ndarray, backend: str, bits: int, advance: Advance = lambda count: None
) -> tuple[np.ndarray, np.ndarray]:
    """Arrays of doubles, or of balls with so many bits. `advance` hears how many more nodes are done."""
    n = rule.n
    negated: Any = np.negative if backend in DOUBLE_BACKENDS else _negated_balls
    if isinstance(chosen, range) and chosen.step > 0 and not rule.is_symmetric:
        return _ascending(rule, chosen, backend, bits, advance)
    if isinstance(chosen, range) and chosen == range(n):
        nodes, weights = _ascending(rule, range(n // 2, n), backend, bits, lambda count: advance(2 * count))
        mirror = slice(None, 0 if n % 2 else None, -1)
        return np.concatenate((negated(nodes[mirror]), nodes)), np.concatenate((weights[mirror], weights))
    indices = as_array(chosen, index_type(n))
    flat = indices.ravel()
    folded = np.maximum(flat, n - 1 - flat) if rule.is_symmetric else flat
    distinct, places = np.unique(folded, return_inverse=True)
    nodes, weights = (part[places] for part in _ascending(rule, distinct, backend, bits, advance))
    reflected = folded != flat
    nodes[reflected] = negated(nodes[reflected])
    return nodes.reshape(indices.shape), weights.reshape(indices.shape)


def _ascending(
    rule: Rule, indices: Ascending, backend: str, bits: int, advance: Advance
) -> tuple[np.ndarray, np.ndarray]:
    if backend in DOUBLE_BACKENDS:
        nodes, weights = in_doubles(rule, indices, backend, advance)
        if rule.is_symmetric and len(indices) and 2 * indices[0] == rule.n - 1:
            nodes[0] = 0.0
        return nodes, weights
    proven = ProvenRule(rule, bits)
    nodes, weights = np.empty(len(indices), object), np.empty(len(indices), object)
    for place, index in enumerate(indices):
        nodes[place], weights[place] = proven.entry(int(index))
        advance(1)
    return nodes, weights
