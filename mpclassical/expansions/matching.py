"""The terms of a uniform expansion at any point: in closed form, or next to the edge by interpolation.

The closed forms lose about 1.5·log₂(1/|w|) bits for each order at a turning point, and are 0/0 at it.
So very close to the edge the terms are interpolated from nodes where that loss is affordable.
They are analytic, and Hermite's formula bounds the remainder (docs/expansions.md).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from flint import arb

from mpclassical.backends.balls import Balls, plus_minus
from mpclassical.backends.protocol import Backend, Number
from mpclassical.errors import AccuracyError
from mpclassical.expansions.comparisons import Comparison
from mpclassical.families.edge import Edge, Position
from mpclassical.formulas.matching import Matched, matched_terms
from mpclassical.formulas.two_sums import Terms
from mpclassical.series.laurent_table import LaurentTable

_LEAST_GAP = (
    20  # bits between the disc's radius and the nodes: a wider gap needs fewer nodes, but dearer ones
)
_BOUNDS = Balls(128)
_MAX_WORK = 2**36  # nodes·orders²·bits: about a minute


class Uniform(NamedTuple):
    """An edge and its F_k, which can be made on any extended backend, and the function to match them with."""

    comparison: Comparison
    edge_on: Callable[[Backend], Edge]
    table_on: Callable[[Backend, int], LaurentTable]

    def at(self, E: Backend, position: Position, pairs: int) -> Matched:
        """So many terms of each series, at an extended position."""
        edge = self.edge_on(E)
        near, far = edge.locate(position)
        w = near / far
        reach, power = _reach(E, edge), 1 - edge.equation(E).m.low
        gap = _LEAST_GAP + 2 * E.bits // (power * pairs + 1)  # the cheapest, if a product costs bits^1.5
        if abs(w) < E.number(2) ** (reach - gap):
            stretch, *terms = self._interpolated(E, w, pairs, reach, gap)
            return Matched(w, far, stretch, Terms(terms[:pairs], terms[pairs:]))
        root = E.sqrt(abs(w))
        if w > 0:
            ratio = edge.unsigned().phase(E, root, far) / root**power
        else:  # beyond an end point the polynomial grows
            ratio = edge.decay(E, root, far, position) / (root**3 if power == 3 else -root)
        stretch = self.comparison.stretch(E, w, ratio)
        return Matched(w, far, stretch, self.closed(E, w, stretch, pairs))

    def closed(self, E: Backend, w: Number, stretch: Number, pairs: int) -> Terms:
        table = self.table_on(E, 2 * pairs)
        f = table.at(E, w, _unit(self.edge_on(E)))
        return matched_terms(table.power, w, f, self.comparison.series(E, 2 * pairs, w, stretch))

    def _interpolated(self, E: Backend, w: Number, pairs: int, reach: int, gap: int) -> list[Number]:
        """The stretch and the terms for |w| < h = 2^(reach − gap), from the nodes h, 2h, 3h, …."""
        count, remainders, loss = self._plan(E.bits, pairs, reach, gap)
        fine: Any = type(E)(E.bits + loss)  # type: ignore[call-arg]
        if count * (2 * pairs) ** 2 * fine.bits > _MAX_WORK:
            raise AccuracyError("this many terms and digits at once take too long so close to the edge")
        with fine.scope():
            step = fine.number(2) ** (reach - gap)
            rows = [self._at_node(fine, step * node, pairs) for node in range(1, count + 1)]
            weights = _lagrange_weights(w / step, count)
            values = [sum(weight * value for weight, value in zip(weights, column)) for column in zip(*rows)]
        if isinstance(E, Balls):
            return [value + plus_minus(remainder) for value, remainder in zip(values, remainders)]
        return values

    def _at_node(self, E: Backend, w: Number, pairs: int) -> list[Number]:
        edge, t = self.edge_on(E), E.sqrt(w)
        phase = edge.unsigned().phase(E, t, (edge.opposite - edge.turning) / (1 + w))
        stretch = self.comparison.stretch(E, w, phase / t ** (1 - edge.equation(E).m.low))
        first, second = self.closed(E, w, stretch, pairs)
        return [stretch, *first, *second]

    def _plan(self, bits: int, pairs: int, reach: int, gap: int) -> tuple[int, list[arb], int]:
        """The number of nodes, the remainder of each interpolant, and the bits that the nodes lose."""
        E = _BOUNDS
        with E.scope():
            edge, table, radius = self.edge_on(E), self.table_on(E, 2 * pairs), arb(2) ** reach
            central = _unit(edge) / (table.power * edge.equation(E).m.coefficients[0])  # the ratio at w = 0
            stretch, series = self.comparison.bounds(E, 2 * pairs, radius, central * 6 / 7, central * 8 / 7)
            f = table.majorant(E).at(E, radius, _unit(edge))
            first, second = (list(map(abs, terms)) for terms in matched_terms(table.power, radius, f, series))
            excess = max(0, *(_binade(bound) for bound in first))
            count, factor = 0, 1 / (1 - arb(2) ** -gap)
            while _binade(factor) > -bits - excess:
                count += 1
                factor *= arb(count + 1) / (2**gap - count)
            loss = excess + (table.power * pairs + 1) * gap + count
            return count, [bound * factor for bound in (stretch, *first, *second)], loss


def _reach(E: Backend, edge: Edge) -> int:
    """A whole r such that t^(power − 1)·m stays within 1/8 of its value at 0 on the disc |w| ≤ 2^r.

    Its term in w^k is at most 9^−k of the constant one there.
    """
    constant, *others = edge.equation(E).m.coefficients
    with _BOUNDS.scope():
        return min(-_binade(9 * abs(arb(c) / arb(constant)).root(k)) for k, c in enumerate(others, 1))


def _binade(value: arb) -> int:
    """A whole e with |value| < 2^e."""
    mantissa, exponent = value.abs_upper().man_exp()
    return int(mantissa.bit_length() + exponent)


def _unit(edge: Edge) -> Number:
    return 1 if edge.large_parameter is None else edge.large_parameter


def _lagrange_weights(s: Number, count: int) -> Sequence[Number]:
    """Of the nodes 1, 2, …, count, at s < 1."""
    weight = 0 * s + 1
    for node in range(2, count + 1):
        weight = weight * (node - s) / (node - 1)
    weights = [weight]
    for node in range(1, count):
        weights.append(weights[-1] * (s - node) * (count - node) / ((node + 1 - s) * node))
    return weights
