"""J_α(α√(1 + y²)) for large α as a comparison function, whose phase is η = α(y − arctan y)."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import arb, fmpq

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families.edge import Position
from mpclassical.formulas.matching import Pair, debye_table, drift
from mpclassical.formulas.record import Summing
from mpclassical.series.bessel import debye_polynomials
from mpclassical.series.laurent_table import LaurentTable, shared
from mpclassical.series.liouville_green import Laurent
from mpclassical.series.power import product_term, quotient

_STRETCH = (fmpq(9, 10), fmpq(11, 10))  # bounds on |y|/|3η/α|^(1/3) (docs/proofs/expansions.md)


class Debye(NamedTuple):
    """For Laguerre's lower edge. The stretch is y/t. See `Comparison`."""

    alpha: fmpq
    tables: tuple[LaurentTable, LaurentTable]

    @classmethod
    def of(cls, E: Backend, alpha: fmpq, orders: int) -> Debye:
        return cls(alpha, shared(E, _tables, orders))

    def inside(self, B: Summing, edge: Any, t: Number, far: Number) -> Number:
        angle = edge.phase(B.extended, t, far) / edge.alpha
        return B.root(circular, angle, lambda E, angle: angle + E.cbrt(3 * angle)) / t

    def outside(self, B: Summing, edge: Any, r: Number, far: Number, position: Position) -> Number:
        """For y = iρ the decay is α(artanh ρ − ρ). Its exponential is analytic through z = 0, where ρ = 1."""
        E = B.extended
        return B.root(_hyperbolic, -position.y * E.exp(-2 * regular_decay(E, edge, r, far)), _above_root) / r

    def series(self, B: Backend, orders: int, w: Number, stretch: Number) -> Pair:
        square, unit = w * stretch * stretch, -B.number(self.alpha) * stretch * stretch * stretch
        companion, function = (table.at(B, square, unit) for table in self.tables)
        return companion, function

    def taylor(self, E: Backend, m: Laurent, length: int) -> Pair:
        """λ = y′/(2y). For y = t·s and c = s³, dη = dt/m reads α·(c + (2/3)·w·c′) = (1 + w·s²)/(t²m)."""
        rate = quotient([1 / E.number(self.alpha)], m.coefficients, length)
        c, s, numerator = [rate[0]], [E.cbrt(rate[0])], [E.number(1)]
        for k in range(1, length):
            numerator.append(product_term(s, s, k - 1))
            c.append(3 * product_term(numerator, rate, k) / (3 + 2 * k))
            s.append(sum((4 * j - 3 * k) * c[j] * s[k - j] for j in range(1, k + 1)) / (3 * k * c[0]))
        return s, drift(E.number(1) / 2, s, 1)

    def bounds(self, E: Backend, orders: int, radius: arb, least: arb, most: arb) -> tuple[arb, Pair]:
        low, high = (c * E.cbrt(3 * ratio / self.alpha) for c, ratio in zip(_STRETCH, (least, most)))
        square, unit = radius * high * high, self.alpha * low**3
        companion, function = (t.majorant(E).at(E, square, unit) for t in shared(E, _tables, orders))
        return high, (companion, function)


def regular_decay(E: Backend, edge: Any, r: Number, far: Number) -> Number:
    """decay/α + log|z|/2. Given r, the decay depends on z through that logarithm alone."""
    return edge.decay(E, r, far, Position(E.number(1))) / edge.alpha


def circular(E: Backend, y: Number) -> tuple[Number, Number]:
    return y - E.atan2(y, E.number(1)), y * y / (1 + y * y)


def _hyperbolic(E: Backend, rho: Number) -> tuple[Number, Number]:
    growth = E.exp(2 * rho) / (1 + rho)
    return (rho - 1) * growth, 2 * rho * rho * growth / (1 + rho)


def _above_root(E: Backend, target: Number) -> Number:
    """The lesser of two points right of the root, from which Newton's method falls towards it."""
    return -E.maximum(-E.cbrt(3 * (1 + target) / 2), -1 - E.log(1 + abs(target)) / 2)


def _tables(E: Backend, orders: int) -> tuple[LaurentTable, LaurentTable]:
    """H_j(y) and G_j(y) of J_α′ and J_α, for α = 1: Debye's V_j and U_j (DLMF 10.41.9, 10.41.11)."""
    function = list(debye_polynomials(orders))
    companion = function[:1]
    for before, now in zip(function, function[1:]):  # H_(j+1) = G_(j+1) + (1 + y^−2)·(G_j′ − G_j/(2y))
        slopes = [c * (2 * p - 1) / 2 for p, c in zip(before.powers, before.coefficients)]
        sums = map(sum, zip(now.coefficients, [*slopes, 0, 0], [0, *slopes, 0]))
        companion.append(Laurent(now.low, list(sums)))
    return LaurentTable.of(E, 3, companion), debye_table(E, orders)
