"""The sums of a uniform expansion at any point: in closed form, or next to the edge as Taylor series.

The closed forms lose about 1.5·log₂(1/|w|) bits for each order at a turning point, and are 0/0 at it.
But they are analytic, so Cauchy's estimate bounds the rest of their series (docs/proofs/expansions.md).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from flint import arb

from mpclassical.backends.balls import Balls, plus_minus
from mpclassical.backends.protocol import Backend, Number
from mpclassical.families.edge import Edge, Position
from mpclassical.formulas.matching import Comparison, matched_terms
from mpclassical.formulas.record import Summing
from mpclassical.formulas.two_sums import Cut
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.liouville_green import Equation, Laurent
from mpclassical.series.power import Series
from mpclassical.series.uniform import uniform_series

_LEAST_GAP = 10  # in balls, the series serve only where each of their terms gains this many bits
# Bits for each pair by which a bound may exceed 1 and be paid for. A larger one means that the term itself
# is large, and then relative accuracy is enough. This only sets the length: the rest is bounded anyway.
_MOST_EXCESS = 32
_BOUNDS = Balls(128)


@dataclass(frozen=True, eq=False)
class NearEdge:
    """The Taylor series in w of the stretch, of the first terms and of the second, made when needed."""

    comparison: Comparison
    edge_on: Callable[[Backend], Edge]
    table_on: Callable[[Backend, int], LaurentTable]
    pairs: int
    reach: int  # `bounds` hold for complex |w| ≤ 2^reach
    bits: int

    def series(self, length: int) -> list[Series]:
        E = Balls(self.bits)
        with E.scope():
            edge = self.edge_on(E)
            m, h = (Laurent(f.low, [c / _unit(edge) for c in f.coefficients]) for f in edge.equation(E)[:2])
            stretch, drift = self.comparison.taylor(E, m, length + (1 - m.low) * self.pairs + 1)
            first, second = uniform_series(Equation(m, h), drift, self.pairs)
        return [series[:length] for series in (stretch, *first, *second)]

    def bounds(self) -> list[arb]:
        E = _BOUNDS
        with E.scope():
            edge, table, radius = self.edge_on(E), self.table_on(E, 2 * self.pairs), arb(2) ** self.reach
            central = _unit(edge) / (table.power * edge.equation(E).m.coefficients[0])  # the ratio at w = 0
            stretch, series = self.comparison.bounds(
                E, 2 * self.pairs, radius, central * 6 / 7, central * 8 / 7
            )
            sizes = table.majorant(E).at(E, radius, _unit(edge))
            first, second = matched_terms(table.power, radius, sizes, series)
            return [abs(bound) for bound in (stretch, *first, *second)]

    def at(self, B: Backend, w: Number, hull: arb, which: slice) -> list[Number]:
        """Some of the functions, at a w within `hull`. Each constant term is widened by its series' rest."""
        bounds = _bounds(self)
        with _BOUNDS.scope():
            rate = hull.abs_upper() / arb(2) ** self.reach
            if not rate < 0.75:  # a ball that is still too wide
                return [B.number(arb("nan")) * w for _ in bounds[which]]
            bits = B.bits + max(0, min(max(map(_binade, bounds[1:])), _MOST_EXCESS * self.pairs))
            length = 1 if rate == 0 else 1 + math.ceil(bits / -float(rate.log_base(2)))
            rests = [plus_minus(bound * rate**length / (1 - rate)) for bound in bounds[which]]
        kept = _series(self, -(-length // 8) * 8)[which]  # few lengths, so that points share them
        polynomials = (B.polynomial([B.number(c) for c in series[:length]]) for series in kept)
        return [B.polyval(polynomial, w) + B.number(rest) for polynomial, rest in zip(polynomials, rests)]


_series, _bounds = lru_cache(maxsize=16)(NearEdge.series), lru_cache(maxsize=16)(NearEdge.bounds)


class Uniform(NamedTuple):
    """An edge and its F_k, and the function to match them with."""

    comparison: Comparison
    edge: Any
    table: LaurentTable
    cut: Cut
    near: NearEdge

    @classmethod
    def of(cls, E: Backend, comparison: Comparison, edge_on: Any, table_on: Any, cut: Cut) -> Uniform:
        """`edge_on(E)` and `table_on(E, orders)` work on any extended backend."""
        edge = edge_on(E)
        near = NearEdge(comparison, edge_on, table_on, cut.pairs, _reach(edge.equation(E)), E.bits)
        return cls(comparison, edge, table_on(E, 2 * cut.pairs), cut, near)

    def at(self, B: Summing, position: Position) -> tuple[Number, ...]:
        """w, far and the stretch, which are extended, and the sums of the first and the second terms."""
        E, pairs = B.extended, self.cut.pairs

        def inside(w: Number, far: Number, y: Number, z: Number) -> tuple[Number]:
            return (self.comparison.inside(B, self.edge, E.sqrt(w), far),)

        def outside(w: Number, far: Number, y: Number, z: Number) -> tuple[Number]:
            return (self.comparison.outside(B, self.edge, E.sqrt(-w), far, Position(y, z)),)

        def sums_near(w: Number, stretch: Number) -> tuple[Number, Number]:
            terms = self.near.at(B, B.number(w), B.hull(w), slice(1, None))
            return self.cut.sums(B, terms[:pairs], terms[pairs:])

        near, far = self.edge.locate(position)
        w = near / far
        (stretch,) = B.either(
            abs(w) - self._border(E),
            lambda w, *_: self.near.at(E, w, B.hull(w), slice(1)),
            lambda w, *rest: B.either(w, outside, inside, w, *rest),
            *(w, far, *position),
        )
        sums = B.either(
            abs(w) - self._border(B),
            sums_near,
            lambda *at: self.cut.sums(B, *self.closed(B, *at)),
            w,
            stretch,
        )
        return w, far, stretch, *sums

    def closed(self, B: Summing, w: Number, stretch: Number) -> tuple[Series, Series]:
        """The first and the second terms, for w ≠ 0."""
        table, kappa = self.table, _unit(self.edge)
        checked = B.checked(B.number(w), lambda M: table.size(M, M.sqrt(abs(M.number(w))), kappa))
        series = self.comparison.series(B, len(table.polynomials), checked, B.number(stretch))
        return matched_terms(table.power, checked, table.at(B, checked, B.number(kappa)), series)

    def _border(self, B: Any) -> Number:
        """The |w| below which the series serve."""
        # Outside this gap, balls lose about as many bits in the closed forms as are wanted, or fewer.
        gap = B.edge_gap or _LEAST_GAP + B.bits // (2 * self.table.power * self.cut.pairs)
        return B.number(arb((1, self.near.reach - gap)))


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
