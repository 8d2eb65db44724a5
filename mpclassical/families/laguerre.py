"""Laguerre polynomials L_n^(α), in the variable y = x (DLMF chapter 18). `Jacobi` explains the methods."""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Backend, Known
from mpclassical.families.edge import Position
from mpclassical.families.factor import Factor
from mpclassical.families.laguerre_edges import LaguerreEdge


class Laguerre(NamedTuple):
    n: Known
    alpha: Known

    @property
    def parameters(self) -> tuple[Known, ...]:
        return (self.alpha,)

    @property
    def kappa(self) -> Known:
        return (2 * self.n + self.alpha + 1) / 2

    def lifted(self, E: Backend) -> Laguerre:
        return Laguerre(*map(E.number, self))

    def position(self, x: Known) -> Position:
        return Position(x)

    def argument(self, position: Position) -> Known:
        return position.y

    def position_at(self, y: Known) -> Position:
        return Position(y)

    def derivative(self, order: int) -> tuple[Factor, Laguerre]:
        """DLMF 18.9.23."""
        return Factor(flips=order), Laguerre(self.n - order, self.alpha + order)

    def deflated(self, m: int) -> tuple[Factor, Laguerre]:
        """Szegő, 5.2.1."""
        return Factor((), ((self.n - m + 1, m),), flips=m), Laguerre(self.n - m, -self.alpha)

    def first_step(self) -> tuple[Known, Known]:
        return 0 * self.alpha + 1, self.alpha + 1

    def step(self, k: Known) -> tuple[Known, Known, Known]:
        """DLMF table 18.9.1."""
        a = (0 * self.alpha + 1) / (k + 1)
        return a, (self.alpha + (2 * k + 1)) * a, (self.alpha + k) * a

    def slope(self, y: Known, value: Known, previous: Known) -> Known:
        """DLMF 18.9.14 with 18.9.23."""
        return value * self.n - (self.alpha + self.n) * previous

    def at_end(self) -> Factor:
        return Factor(((self.alpha + 1, self.n),), ((1, self.n),))

    def series_ratio(self, j: int) -> tuple[Known, Known]:
        """DLMF 18.5.12."""
        return j - self.n, (self.alpha + (j + 1)) * (j + 1)

    def stiffness(self) -> Known:
        return self.n

    def weight(self) -> tuple[Known, Known, Known]:
        return self.alpha, 0, -1

    def weight_slope(self, x: Known) -> Known:
        return (self.alpha / x - 1) / 2

    def log_norm(self, E: Backend) -> Known:
        return E.lgamma(self.n + self.alpha + 1) - E.lgamma(self.n + 1)

    def normal_form(self, y: Known) -> tuple[Known, Known]:
        return y, y * self.kappa + (1 - self.alpha * self.alpha - y * y) / 4

    def edge(self, E: Backend, upper: bool) -> LaguerreEdge:
        return LaguerreEdge.of(E, self.n, self.alpha, upper)
