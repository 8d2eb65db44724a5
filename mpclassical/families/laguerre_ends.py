"""The edges of Laguerre polynomials for bounded α: those of α = 0, with α² moved from the phase into h."""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families.edge import Position
from mpclassical.families.laguerre_edges import LaguerreEdge
from mpclassical.series.liouville_green import Equation, Laurent


class LaguerreEnd(NamedTuple):
    """The end point 0 of the paper's section 2 (c) or, if `upper`, the turning point 4κ of 2 (a).

    See `Edge`. From 0 the phase is ∫dt/m, without the constant −απ/2.
    """

    kappa: Number
    alpha: Number
    upper: bool

    @property
    def large_parameter(self) -> Number:
        return self.kappa

    @property
    def turning(self) -> Number:
        return self._plain.turning

    @property
    def opposite(self) -> Number:
        return self._plain.opposite

    def locate(self, position: Position) -> tuple[Number, Number]:
        return self._plain.locate(position)

    def phase(self, E: Backend, t: Number, far: Number) -> Number:
        return self._plain.phase(E, t, far)

    def decay(self, E: Backend, r: Number, far: Number, position: Position) -> Number:
        return self._plain.decay(E, r, far, position)

    def equation(self, B: Backend) -> Equation:
        """m = (1 + t²)²/4 from 0, and that over t² from the turning point."""
        m = [B.number(c) / 4 for c in (1, 2, 1)]
        h = [B.number(c) / 16 for c in (4 * self.alpha * self.alpha - 1, -2, -5)]
        if self.upper:
            return Equation(Laurent(-2, m), Laurent(-4, h[::-1]))
        return Equation(Laurent(0, m), Laurent(-2, h))

    def unsigned(self) -> LaguerreEnd:
        return self

    @property
    def _plain(self) -> LaguerreEdge:
        zero = 0 * self.kappa
        return LaguerreEdge(self.kappa, zero, zero, 4 * self.kappa, zero, self.upper)
