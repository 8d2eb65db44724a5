"""Hermite polynomials, as far as their weight and equation go: their values come from Laguerre's."""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Known
from mpclassical.families.edge import Position


class Hermite(NamedTuple):
    """Orthogonal for exp(−y), with y = x²/spread: H_n for spread 1, He_n for spread 2."""

    n: Known
    spread: int

    @property
    def parameters(self) -> tuple[Known, ...]:
        return ()

    def position(self, x: Known) -> Position:
        return Position(x * x if self.spread == 1 else x * x / 2)

    def weight(self) -> tuple[Known, Known, Known]:
        return 0, 0, -1

    def weight_slope(self, x: Known) -> Known:
        return -x if self.spread == 1 else x / -2

    def normal_form(self, y: Known) -> tuple[Known, Known]:
        """As `Jacobi.normal_form`, but the equation is in x."""
        return 0 * y + 1, (2 * self.n + 1 - y) / self.spread
