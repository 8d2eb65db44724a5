"""What the Liouville–Green and Airy forms need to know about one end of the oscillating range."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from mpclassical.backends.protocol import Backend, Known, Number
from mpclassical.series.liouville_green import Equation

_REACH_STEPS = 3  # they leave under 1% of the phase, and borders have more margin than that


class Position(NamedTuple):
    """A point by its distances from the singular points: y = 1 − x and z = 1 + x, or for Laguerre y = x."""

    y: Known
    z: Known = None

    def seen_from(self, upper: bool) -> Position:
        """The mirror image, for the end with the larger y."""
        return Position(self.z, self.y) if upper else self


class Edge(Protocol):
    """One end of the oscillating range, in a coordinate that rises into the range. Its numbers are extended.

    With near = coordinate − turning and far = opposite − coordinate, the variable of the expansions is
    t = √(near/far), and beyond the turning point r = √(−near/far). The weighted function p·√(w/h) is
    about √(2/π)·|near·far|^(−1/4) times cos(phase − π/4), or times exp(−decay)/2; at an upper edge,
    times (−1)^n as well.
    """

    @property
    def turning(self) -> Number: ...

    @property
    def opposite(self) -> Number: ...

    @property
    def large_parameter(self) -> Number | None:
        """The κ whose powers divide the F_k, or None if the equation holds it already."""

    def locate(self, position: Position) -> tuple[Known, Known]:
        """near and far."""

    def phase(self, E: Backend, t: Number, far: Number) -> Number: ...

    def decay(self, E: Backend, r: Number, far: Number, position: Position) -> Number: ...

    def equation(self, B: Backend) -> Equation: ...

    def unsigned(self) -> Edge:
        """The edge with the same equation whose phase is ∫dt/m from t = 0, which sets the terms' size."""


def between(edge: Edge, coordinate: Number) -> tuple[Number, Number]:
    return coordinate - edge.turning, edge.opposite - coordinate


def coordinate_at(edge: Edge, square: Number) -> Number:
    """Where t² has this value, which is above −1."""
    return (edge.turning + edge.opposite * square) / (1 + square)


def reach(B: Backend, edge: Edge, cubic: Sequence[Number], phase: Number) -> Known:
    """The t at which an unsigned edge has this phase, which is at most half its total. `cubic` is its t²m.

    Newton's method on log(phase) against log(t), which is concave, from a point to the left.
    """
    polynomial = B.polynomial(cubic)
    t = B.maximum(B.cbrt(3 * cubic[0] * phase), cubic[1] * phase)
    for _ in range(_REACH_STEPS):
        reached = edge.phase(B, t, (edge.opposite - edge.turning) / (1 + t * t))
        t = t * B.exp(B.log(phase / reached) * reached * B.polyval(polynomial, t * t) / (t * t * t))
    return t


def arc_slope(cubic: Sequence[Number], size: Number, cosine: Number) -> Number:
    """Has the sign of d Im(phase)/d arg t in the first quadrant, where t² = size·e^(i·arccos(cosine)).

    Where it is positive the polynomial is the sum of two waves; elsewhere it is one of them.
    """
    outer = cubic[0] + cubic[3] * size * size * size
    return outer * (2 * cosine - 1) + (cubic[1] + cubic[2] * size) * size


def twice_artanh(E: Backend, total: Number, difference_of_squares: Number) -> Number:
    """2·Re artanh(b/a) from a + b and a² − b², which the caller has free of cancellation."""
    return E.log(total * total / abs(difference_of_squares))


def log_stirling_ratio(E: Backend, a: Number) -> Number:
    """log of Γ(a + 1/2) / (√(2π)·a^a·e^(−a)), which tends to 0."""
    return E.lgamma((2 * a + 1) / 2) - a * E.log(a) + a - E.log(2 * E.pi) / 2
