"""The elementary forms at a point, with Olver's remainder bound (docs/proofs/liouville-green.md).

This is branch-free arithmetic on any kind of ball. `liouville_green.py` makes its data, in arb.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.backends.protocol import Enclosing, Number, Scaled
from mpclassical.families.edge import Position
from mpclassical.formulas.elementary import Elementary, tail, wave

LARGEST_T = fmpq(1025, 1024)  # the nearer edge is used, so t is at most 1 but for rounding
BASE_SHARE = 4  # outside the interval, the base point is this many times nearer to its end


class Variation(NamedTuple):
    """Bounds the variation of a Laurent polynomial along every path of the proof that keeps |t| ≥ least."""

    falling: Any  # a polynomial in 1/t²
    odd: bool
    rising: Number

    def __call__(self, B: Enclosing, least: Number) -> Number:
        least = B.minimum(least, 1)
        falling = B.polyval(self.falling, 1 / (least * least))
        return (falling * least if self.odd else falling) + self.rising


class Truncation(NamedTuple):
    """A form cut off after some terms, with what its bound needs."""

    form: Elementary
    first: Variation  # of F_1
    omitted: Variation  # of the first term left out
    at_infinity: tuple[Number, Number]  # the sums over even and odd k at r = 1
    connection: Number

    def remainder(
        self, B: Enclosing, least: Number, variation: Variation | None = None, legs: int = 1
    ) -> Number:
        """Olver's bound, on a path of this many parts, each of which `Variation` covers."""
        return 2 * legs * B.exp(2 * legs * self.first(B, least)) * (variation or self.omitted)(B, least)


class Bounded(NamedTuple):
    """A ball for |w|^(1/2)·p/√h, but for the (−1)^n of an upper edge."""

    value: Scaled
    error: Number  # the share of the amplitude that truncation has added to its radius


def oscillating(B: Enclosing, cut: Truncation, position: Position) -> Bounded:
    """Between the turning points."""
    amplitude, angle, even, odd, t = wave(B, cut.form, position)
    error = B.provided(LARGEST_T - t, cut.remainder(B, t))
    sin, cos = B.sincos(angle)
    at_i = cut.at_infinity[0] - cut.at_infinity[1]
    total = cos * even - sin * odd + B.plus_minus(error)
    return Bounded(Scaled(amplitude * total / (cut.connection * at_i), 0), error)


def recessive(B: Enclosing, cut: Truncation, position: Position) -> Bounded:
    """Beyond a turning point, for the solution that vanishes at y = 0, or at Laguerre's +∞."""
    amplitude, decay, even, odd, r = tail(B, cut.form, position)
    error = cut.remainder(B, r)
    return Bounded(Scaled(amplitude * _matched(B, cut, even + odd, error), -decay), error)


def dominant(B: Enclosing, cut: Truncation, position: Position, base: Position) -> Bounded:
    """Outside the interval, where the other solution's share dies away between the base and the point."""
    amplitude, decay, even, odd, _ = tail(B, cut.form, position)
    _, base_decay, base_even, base_odd, base_r = tail(B, cut.form, base)
    first = cut.remainder(B, base_r, cut.first)
    damping = B.provided(1 - first, B.exp(decay - base_decay) * (1 + first) / (1 - first))
    error = cut.remainder(B, base_r) + damping * abs(base_even + base_odd)
    excess = 4 * damping
    ratio = _matched(B, cut, even + odd, error) / (1 + B.plus_minus(excess))
    return Bounded(Scaled(amplitude * ratio, -decay), error + excess)


def _matched(B: Enclosing, cut: Truncation, total: Number, error: Number) -> Number:
    """K·(E(r) + ε)/(E(1) + ε′)."""
    rest = B.plus_minus(error)
    return cut.connection * (total + rest) / (cut.at_infinity[0] + cut.at_infinity[1] + rest)
