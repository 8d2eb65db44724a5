"""The chosen entries of a rule, each computed once, in the caller's order and number type."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np

from mpclassical.arguments.options import DOUBLE_BACKENDS
from mpclassical.quadrature.doubles import Advance, in_doubles
from mpclassical.quadrature.indices import Ascending
from mpclassical.quadrature.ranges import rule_in_balls
from mpclassical.quadrature.rule import Rule


def assemble(
    rule: Rule, chosen: range | np.ndarray, backend: str, bits: int, advance: Advance = lambda count: None
) -> tuple[np.ndarray, np.ndarray]:
    """Arrays of doubles, or of balls with so many bits. `advance` hears how many more nodes are done."""
    if isinstance(chosen, range):
        order = slice(None, None, 1 if chosen.step > 0 else -1)
        nodes, weights = _of_range(rule, chosen[order], backend, bits, advance)
        return nodes[order], weights[order]
    flat = chosen.ravel()
    folded = np.maximum(flat, rule.n - 1 - flat) if rule.is_symmetric else flat
    distinct, places = np.unique(folded, return_inverse=True)
    nodes, weights = (part[places] for part in _ascending(rule, distinct, backend, bits, advance))
    reflected = folded != flat
    nodes[reflected] = _negated(nodes[reflected])
    return nodes.reshape(chosen.shape), weights.reshape(chosen.shape)


def _of_range(
    rule: Rule, chosen: range, backend: str, bits: int, advance: Advance
) -> tuple[np.ndarray, np.ndarray]:
    """The negative nodes of a symmetric rule are the mirror images of positive ones."""
    split = bisect_left(chosen, rule.n // 2) if rule.is_symmetric else 0
    if split == 0:
        return _ascending(rule, chosen, backend, bits, advance)
    images, rest = range(rule.n - 1 - chosen[split - 1], rule.n - chosen[0], chosen.step), chosen[split:]
    if images == rest[-split:]:
        nodes, weights = _ascending(rule, rest, backend, bits, lambda count: advance(2 * count))
        image_nodes, image_weights = nodes[-split:], weights[-split:]
    else:
        nodes, weights = _ascending(rule, rest, backend, bits, advance)
        image_nodes, image_weights = _ascending(rule, images, backend, bits, advance)
    return np.concatenate((_negated(image_nodes[::-1]), nodes)), np.concatenate(
        (image_weights[::-1], weights)
    )


def _negated(nodes: np.ndarray) -> np.ndarray:
    """Exactly: a ball's minus sign would round it."""
    return np.array([ball.neg(exact=True) for ball in nodes], object) if nodes.dtype == object else -nodes


def _ascending(
    rule: Rule, indices: Ascending, backend: str, bits: int, advance: Advance
) -> tuple[np.ndarray, np.ndarray]:
    if backend in DOUBLE_BACKENDS:
        nodes, weights = in_doubles(rule, indices, backend, advance)
        if rule.is_symmetric and len(indices) and 2 * indices[0] == rule.n - 1:
            nodes[0] = 0.0
        return nodes, weights
    proven = rule_in_balls(rule, bits)
    nodes, weights = np.empty(len(indices), object), np.empty(len(indices), object)
    for place, index in enumerate(indices):
        nodes[place], weights[place] = proven.entry(int(index))
        advance(1)
    return nodes, weights
