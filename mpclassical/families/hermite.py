"""Hermite polynomials, as far as their weight and equation go: their values come from Laguerre's."""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Number
from mpclassical.families.edge import Position


class Hermite(NamedTuple):
    """Orthogonal for exp(−y), with y = x²/spread: H_n for spread 1, He_n for spread 2."""

    n: Number
    spread: int

    @property
    def parameters(self) -> tuple[Number, ...]:
        return ()

    def position(self, x: Number) -> Position:
        return Position(x * x if self.spread == 1 else x * x / 2)

    def weight(self) -> tuple[Number, Number, Number]:
        return 0, 0, -1

    def weight_slope(self, x: Number) -> Number:
        return -x if self.spread == 1 else x / -2

    def normal_form(self, y: Number) -> tuple[Number, Number]:
        """As `Jacobi.normal_form`, but the equation is in x."""
        return 0 * y + 1, (2 * self.n + 1 - y) / self.spread
