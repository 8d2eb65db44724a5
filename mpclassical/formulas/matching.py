"""The coefficients of the uniform expansions, from those of the elementary one.

A comparison function and its companion have Liouville–Green series of their own, Σ (−i)^j·G_j and
Σ (−i)^j·H_j, in the same phase η, and their Wronskian is 1. Matching the cosine and sine parts gives

    first_k = (−1)^k·Σ_j (−1)^j·H_j·F_(2k−j),    second_k = (−1)^k·Σ_j (−1)^j·G_j·F_(2k+1−j)/t.

With η = t^power·ratio, every factor is a real function of w = t², on either side of the edge. Both
sums are analytic at w = 0, where their poles cancel (Olver, chapters 11 and 12).
"""

from __future__ import annotations

from typing import NamedTuple, Protocol

from flint import arb, fmpq

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families.edge import Edge, Position
from mpclassical.formulas.record import Summing
from mpclassical.series.bessel import debye_polynomials, hankel_coefficients
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.liouville_green import Laurent
from mpclassical.series.power import Series, convolution, quotient

Pair = tuple[Series, Series]


class Comparison(Protocol):
    """A comparison function. Its variable is a power of t times the *stretch*, which is analytic in w."""

    def inside(self, B: Summing, edge: Edge, t: Number, far: Number) -> Number:
        """The stretch for w = t² > 0."""

    def outside(self, B: Summing, edge: Edge, r: Number, far: Number, position: Position) -> Number:
        """The stretch for w = −r² < 0."""

    def series(self, B: Backend, orders: int, w: Number, stretch: Number) -> Pair:
        """What `matched_terms` takes."""

    def taylor(self, E: Backend, m: Laurent, length: int) -> Pair:
        """The stretch and the drift of series/uniform.py in powers of w, where dη = dt/m."""

    def bounds(self, E: Backend, orders: int, radius: arb, least: arb, most: arb) -> tuple[arb, Pair]:
        """Bounds on the stretch and the series for complex |w| ≤ radius, where least ≤ |ratio| ≤ most."""


class Hankel(NamedTuple):
    """Bessel functions of two fixed orders, the companion's first. The stretch is the ratio."""

    orders: tuple[fmpq, fmpq]
    power: int = 1

    def inside(self, B: Summing, edge: Edge, t: Number, far: Number) -> Number:
        return edge.unsigned().phase(B.extended, t, far) / (t if self.power == 1 else t * t * t)

    def outside(self, B: Summing, edge: Edge, r: Number, far: Number, position: Position) -> Number:
        """Beyond an end point the polynomial grows."""
        return edge.decay(B.extended, r, far, position) / (-r if self.power == 1 else r * r * r)

    def series(self, B: Backend, orders: int, w: Number, stretch: Number) -> Pair:
        companion, function = (hankel_coefficients(B, B.number(nu), orders, stretch) for nu in self.orders)
        return companion, function

    def taylor(self, E: Backend, m: Laurent, length: int) -> Pair:
        """λ = (μ − 1/2)/η, where μ is the companion's order."""
        ratio = [c / (self.power + 2 * k) for k, c in enumerate(quotient([1], m.coefficients, length))]
        return ratio, drift(E.number(self.orders[0] - fmpq(1, 2)), ratio, self.power)

    def bounds(self, E: Backend, orders: int, radius: arb, least: arb, most: arb) -> tuple[arb, Pair]:
        companion, function = (list(map(abs, series)) for series in self.series(E, orders, radius, least))
        return most, (companion, function)


AIRY = Hankel((fmpq(2, 3), fmpq(1, 3)), power=3)  # Ai′ and Ai are Bessel functions of these orders


def matched_terms(power: int, w: Number, f: Series, comparison: Pair) -> Pair:
    """From F_j, and from (−1)^j·H_j and (−1)^j·G_j, each times t^(power·j). For w ≠ 0."""
    companion, function = comparison
    even, odd = (
        convolution(companion, f, range(0, len(f), 2)),
        convolution(function, f, range(1, len(f), 2)),
    )
    first, second = [], []
    odd_scale = 1 / w if power == 1 else 1 / (w * w)
    scale, step = 0 * w + 1, -odd_scale if power == 1 else -odd_scale / w
    for even_sum, odd_sum in zip(even, odd):
        first.append(even_sum * scale)
        second.append(odd_sum * scale * odd_scale)
        scale = scale * step
    return first, second


def drift(weight: Number, series: Series, power: int) -> Series:
    """weight·t·f′/f, for f = t^power·Σ series_k·w^k."""
    return quotient([weight * (power + 2 * k) * c for k, c in enumerate(series)], series, len(series))


def debye_table(E: Backend, orders: int) -> LaurentTable:
    """The F_k of J_ν. It serves every order."""
    return LaurentTable.of(E, 3, debye_polynomials(orders))
