"""Nodes and weights in doubles, away from the edges, from the Liouville–Green form of formulas/elementary.py.

There the weighted function is amplitude·|S|·cos(η − π/4 + arg S), with S = even + i·odd. So zero k from
the edge solves η + arg S = (k + 3/4)π. By the Wronskian the left side has the slope 1/|S|² in η,
which gives both Newton's step and the spacing.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from mpclassical.backends.protocol import Machine, Number
from mpclassical.families.edge import Edge, reach
from mpclassical.quadrature.rule import Chart
from mpclassical.series.liouville_green import Sums

_SETTLED = 2.0**-58  # the most that the last step may leave of the phase, or of the spacing


class Bulk(NamedTuple):
    edge: Edge
    rough_edge: Edge  # unsigned, in doubles
    shift: Number  # the phase of `edge` less that of `rough_edge`
    width: Number  # between the turning points, extended
    direction: Number  # of y as the edge's coordinate rises
    cubic: tuple[Number, ...]  # t²·dt/dη in powers of t²
    sums: Sums
    start: Callable[[Machine, Bulk, Number], Number]
    rough_steps: list[Any]  # one row for each of Newton's steps in doubles
    fine_steps: list[Any]  # and in extended precision


class Iterate(NamedTuple):
    """t, and what the step that led to it started from."""

    t: Number
    square: Number
    far: Number
    modulus: Number  # |S|²
    step: Number


def start_from_end(B: Machine, bulk: Bulk, phase: Number) -> Number:
    """η is linear in arctan t."""
    sin, cos = B.sincos(phase * bulk.cubic[1])
    return sin / cos


def start_from_turning_point(B: Machine, bulk: Bulk, phase: Number) -> Number:
    return reach(B, bulk.rough_edge, bulk.cubic, phase)


def zero_parts(B: Machine, bulk: Bulk, k: Number) -> tuple[Number, ...]:
    """`zero` as a kernel."""
    y, spacing, settled = zero(B, bulk, k)
    return y.hi, y.lo, spacing, B.where(settled, 1.0, math.nan)


def entries(B: Any, chart: Chart, *parts: Number) -> tuple[Number, Number]:
    """Node and weight from `zero_parts`. The node is NaN where Newton's method has not settled."""
    y_hi, y_lo, spacing, settled = parts
    node, weight = chart.entry(B, B.extended.pair(y_hi, y_lo), spacing)
    return node * settled, B.join(weight)


def zero(B: Machine, bulk: Bulk, k: Number) -> tuple[Any, Any, Any]:
    """The extended y of zero k from the edge, its spacing, and whether Newton's method has settled."""
    E = B.extended
    target = E.pi * (k + 0.75)
    rough_target = B.number(target) - bulk.shift

    def rough(t: Number, _: Any) -> Number:
        reached = bulk.rough_edge.phase(B, t, B.number(bulk.width) / (1 + t * t))
        return t + _newton(B, bulk, t, rough_target - reached)[1]

    def fine(state: Iterate, _: Any) -> Iterate:
        t = state.t
        square = t * t
        far = bulk.width / (square + 1.0)
        modulus, step = _newton(B, bulk, B.number(t), B.number(target - bulk.edge.phase(E, t, far)))
        return Iterate(t + step, square, far, modulus, step)

    t = B.iterate(rough, bulk.start(B, bulk, rough_target), bulk.rough_steps)
    first = E.number(t)
    t, square, far, modulus, step = B.iterate(fine, Iterate(first, first, first, t, t), bulk.fine_steps)

    t, near = B.number(t), square * far
    moved = 2 * t * step * B.number(far) / (1 + t * t)  # to first order, like the step itself
    y = (near + moved + bulk.edge.turning) * bulk.direction
    square, far = t * t, B.number(far) - moved
    spacing = 2 * B.pi * modulus * _cubic(B, bulk, square) * far / (t * (1 + square))
    change = abs(step / t)
    return y, spacing, change * (change * rough_target + abs(1 - modulus) / 4) < _SETTLED


def _newton(B: Machine, bulk: Bulk, t: Number, shortfall: Number) -> tuple[Number, Number]:
    """|S|², and the step in t where η falls short of its target by so much."""
    even, odd = bulk.sums.at(B, t)
    modulus, size, square = even * even + odd * odd, B.atan2(abs(odd), even), t * t
    return modulus, (shortfall - B.where(B.number(odd) < 0, -size, size)) * modulus * _cubic(
        B, bulk, square
    ) / square


def _cubic(B: Machine, bulk: Bulk, square: Number) -> Number:
    a, b, c, d = bulk.cubic
    return a + square * (b + square * (c + square * d))
