"""The terms of a uniform expansion at any point: in closed form, or next to the edge as Taylor series.

The closed forms lose about 1.5·log₂(1/|w|) bits for each order at a turning point, and are 0/0 at it.
But they are analytic, so Cauchy's estimate bounds the rest of their series (docs/proofs/expansions.md).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, arb_poly

from mpclassical.backends.balls import Balls, plus_minus
from mpclassical.backends.protocol import Backend, Number
from mpclassical.expansions.comparisons import Comparison
from mpclassical.families.edge import Edge, Position
from mpclassical.formulas.matching import Matched, matched_terms
from mpclassical.formulas.two_sums import Terms
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.liouville_green import Equation, Laurent
from mpclassical.series.power import Series
from mpclassical.series.uniform import uniform_series

_LEAST_GAP = 10  # the series serve only where each of their terms gains this many bits
# Bits for each pair by which a bound may exceed 1 and be paid for. A larger one means that the term itself
# is large, and then relative accuracy is enough. This only sets the length: the rest is bounded anyway.
_MOST_EXCESS = 32
_BOUNDS = Balls(128)


class Uniform(NamedTuple):
    """An edge and its F_k, which can be made on any extended backend, and the function to match them with."""

    comparison: Comparison
    edge_on: Callable[[Backend], Edge]
    table_on: Callable[[Backend, int], LaurentTable]

    def at(self, E: Backend, position: Position, pairs: int) -> Matched:
        """So many terms of each series, at an extended position."""
        edge = self.edge_on(E)
        near, far = edge.locate(position)
        w, equation = near / far, edge.equation(E)
        reach, power = _reach(equation), 1 - equation.m.low
        # Outside this gap the closed forms lose about as many bits as are wanted, or fewer.
        if abs(w) < E.number(2) ** (reach - _LEAST_GAP - E.bits // (2 * power * pairs)):
            stretch, *terms = map(E.number, self._from_series(Balls(E.bits), arb(w), pairs, reach))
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

    def series(self, E: Backend, pairs: int, length: int) -> list[Series]:
        """The Taylor series in w of the stretch, of the first terms, and of the second."""
        edge = self.edge_on(E)
        m, h = (Laurent(f.low, [c / _unit(edge) for c in f.coefficients]) for f in edge.equation(E)[:2])
        stretch, drift = self.comparison.taylor(E, m, length + (1 - m.low) * pairs + 1)
        first, second = uniform_series(Equation(m, h), drift, pairs)
        return [series[:length] for series in (stretch, *first, *second)]

    def bounds(self, E: Balls, pairs: int, radius: arb) -> list[arb]:
        """Bounds on the same functions, for complex |w| ≤ radius ≤ 2^reach."""
        edge, table = self.edge_on(E), self.table_on(E, 2 * pairs)
        central = _unit(edge) / (table.power * edge.equation(E).m.coefficients[0])  # the ratio at w = 0
        stretch, series = self.comparison.bounds(E, 2 * pairs, radius, central * 6 / 7, central * 8 / 7)
        first, second = matched_terms(
            table.power, radius, table.majorant(E).at(E, radius, _unit(edge)), series
        )
        return [abs(bound) for bound in (stretch, *first, *second)]

    def _from_series(self, E: Balls, w: arb, pairs: int, reach: int) -> list[arb]:
        with _BOUNDS.scope():
            radius = arb(2) ** reach
            bounds, rate = self.bounds(_BOUNDS, pairs, radius), w.abs_upper() / radius
            excess = min(max(map(_binade, bounds[1:])), _MOST_EXCESS * pairs)
            length = 1 if rate == 0 else 1 + (E.bits + excess) // -_binade(rate)
            rests = [plus_minus(bound * rate**length / (1 - rate)) for bound in bounds]
        with E.scope():
            return [arb_poly(series)(w) + rest for series, rest in zip(self.series(E, pairs, length), rests)]


def _reach(equation: Equation) -> int:
    """A whole r such that t^(power − 1)·m stays within 1/8 of its value at 0 on the disc |w| ≤ 2^r.

    Its term in w^k is at most 9^−k of the constant one there.
    """
    constant, *others = equation.m.coefficients
    with _BOUNDS.scope():
        return min(-_binade(9 * abs(arb(c) / arb(constant)).root(k)) for k, c in enumerate(others, 1))


def _binade(value: arb) -> int:
    """A whole e with |value| < 2^e."""
    mantissa, exponent = value.abs_upper().man_exp()
    return int(mantissa.bit_length() + exponent)


def _unit(edge: Edge) -> Number:
    return 1 if edge.large_parameter is None else edge.large_parameter
