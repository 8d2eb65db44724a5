"""The phases of Laguerre polynomials from their two turning points, for any α."""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Backend, Known, Number
from mpclassical.families.edge import Position, between, log_stirling_ratio, twice_artanh
from mpclassical.series.liouville_green import Equation


class LaguerreEdge(NamedTuple):
    """A turning point: 4κx₁ or, if `upper`, 4κx₂ of section 2 (d) of the paper. See `Edge`.

    The phase is ∫√((y − y₁)(y₂ − y))/(2y) dy. The upper edge is the lower one with 1/t for t.
    """

    kappa: Number
    alpha: Number
    smaller: Number  # y₁
    larger: Number  # y₂
    omega: Number  # α/y₂; from the lower edge y = 0 is t = iω
    upper: bool

    @property
    def large_parameter(self) -> None:
        return None

    @classmethod
    def of(cls, E: Backend, n: Number, alpha: Number, upper: bool) -> LaguerreEdge:
        base = (2 * n + 1) / 2
        root = E.sqrt(base + alpha) + E.sqrt(base)
        larger = root * root
        omega = alpha / larger
        return cls(base + alpha / 2, alpha, alpha * omega, larger, omega, upper)

    @property
    def turning(self) -> Number:
        return -self.larger if self.upper else self.smaller

    @property
    def opposite(self) -> Number:
        return -self.smaller if self.upper else self.larger

    def coordinate(self, position: Position) -> Number:
        return -position.y if self.upper else position.y

    def locate(self, position: Position) -> tuple[Known, Known]:
        return between(self, self.coordinate(position))

    def phase(self, E: Backend, t: Number, far: Number) -> Number:
        one = E.number(1)
        circle, chord = 2 * self.kappa * E.atan2(t, one), t * far / 2
        if self.upper:
            return circle - chord - self.alpha * (E.pi / 2 - E.atan2(one, self.omega * t))
        return circle + chord - self.alpha * E.atan2(t, self.omega)

    def decay(self, E: Backend, r: Number, far: Number, position: Position) -> Number:
        gap = (self.larger - self.smaller) / far  # 1 − r²
        total, chord = (1 + self.omega * r, r * far) if self.upper else (self.omega + r, -r * far)
        pole = self.alpha * twice_artanh(E, total, position.y * gap / self.larger)
        return (pole + chord) / 2 - self.kappa * twice_artanh(E, 1 + r, gap)

    def equation(self, B: Backend) -> Equation:
        """t²m = (1 + t²)²(y₁ + y₂t²)/(y₂ − y₁)², from the lower edge."""
        width = B.number(self.larger - self.smaller)
        a, b = B.number(self.smaller) / (width * width), B.number(self.larger) / (width * width)
        cubic = [a, 2 * a + b, a + 2 * b, b]
        return Equation.with_turning_point(cubic[::-1] if self.upper else cubic)

    def unsigned(self) -> LaguerreEdge:
        return self._replace(alpha=abs(self.alpha), omega=abs(self.omega))

    def total_phase(self, E: Backend) -> Number:
        """The phase at the opposite turning point."""
        return (2 * self.kappa - self.alpha) * E.pi / 2

    @property
    def pole(self) -> Number:
        """The r of the singular point beyond an unsigned edge: y = 0, or infinity."""
        return 1 if self.upper else self.omega

    def position_at(self, coordinate: Number) -> Position:
        return Position(-coordinate if self.upper else coordinate)

    def log_connection(self, E: Backend) -> Number:
        """log K, where K·exp(−decay) matches the polynomial's leading term exactly (docs/proofs)."""
        base = self.kappa - self.alpha / 2
        return -(log_stirling_ratio(E, base) + log_stirling_ratio(E, base + self.alpha)) / 2
