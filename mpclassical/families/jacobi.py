"""Jacobi polynomials P_n^(α,β), in the variable y = 1 − x (DLMF chapter 18)."""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Backend, Known
from mpclassical.families.edge import Position
from mpclassical.families.factor import Factor
from mpclassical.families.jacobi_edges import JacobiEdge, JacobiEnd


class Jacobi(NamedTuple):
    n: Known
    alpha: Known
    beta: Known

    @property
    def parameters(self) -> tuple[Known, ...]:
        return self.alpha, self.beta

    @property
    def kappa(self) -> Known:
        return (2 * self.n + self.alpha + self.beta + 1) / 2

    def lifted(self, E: Backend) -> Jacobi:
        return Jacobi(*map(E.number, self))

    def mirrored(self) -> Jacobi:
        """P_n^(α,β)(−x) = (−1)^n P_n^(β,α)(x)."""
        return Jacobi(self.n, self.beta, self.alpha)

    def position(self, x: Known) -> Position:
        return Position(1 - x, 1 + x)

    def argument(self, position: Position) -> Known:
        return 1 - position.y

    def position_at(self, y: Known) -> Position:
        return Position(y, 2 - y)

    def derivative(self, order: int) -> tuple[Factor, Jacobi]:
        """DLMF 18.9.15, for order ≤ n."""
        factor = Factor(((self.n + self.alpha + self.beta + 1, order),), twos=-order)
        return factor, Jacobi(self.n - order, self.alpha + order, self.beta + order)

    def deflated(self, m: int) -> tuple[Factor, Jacobi]:
        """For α = −m with m ≤ n, the polynomial is y^m times this (Szegő, 4.22.2)."""
        rest = self.n - m
        factor = Factor(((rest + self.beta + 1, m),), ((rest + 1, m),), -m, m)
        return factor, Jacobi(rest, -self.alpha, self.beta)

    def first_step(self) -> tuple[Known, Known]:
        """(a, b) with P_1 = b − a·y."""
        return (self.alpha + self.beta + 2) / 2, self.alpha + 1

    def step(self, k: Known) -> tuple[Known, Known, Known]:
        """(a, b, c) with P_(k+1) = (b − a·y)·P_k − c·P_(k−1), for k ≥ 1 (DLMF 18.9.2)."""
        alpha, beta = self.parameters
        s = alpha + beta
        t = s + 2 * k
        scale = 1 / (2 * (k + 1) * (s + (k + 1)) * t)
        above, middle = s + (2 * k + 2), (s + (2 * k + 1)) * scale
        a = t * above * middle
        return a, a + (alpha - beta) * s * middle, 2 * (alpha + k) * (beta + k) * above * scale

    def slope(self, y: Known, value: Known, previous: Known) -> Known:
        """σ·dP_n/dy from P_n and P_(n−1), for n ≥ 1, with the σ of `normal_form` (DLMF 18.9.17)."""
        n, alpha, beta = self
        t = alpha + beta + 2 * n
        return (((1 - y) * t - (alpha - beta)) * n * value - 2 * (alpha + n) * (beta + n) * previous) / t

    def at_end(self) -> Factor:
        """The value at y = 0."""
        return Factor(((self.alpha + 1, self.n),), ((1, self.n),))

    def series_ratio(self, j: int) -> tuple[Known, Known]:
        """Term j + 1 of the series in y over term j and y, as a fraction (DLMF 18.5.7)."""
        n, alpha, beta = self
        return (j - n) * (n + alpha + beta + (j + 1)), (alpha + (j + 1)) * (2 * j + 2)

    def stiffness(self) -> Known:
        """λ such that near y = 0 the polynomial behaves like J_α(2√(λy))."""
        return self.n * (self.n + self.alpha + self.beta + 1) / 2

    def weight(self) -> tuple[Known, Known, Known]:
        """(a, b, c) with w = y^a·z^b·e^(cy)."""
        return self.alpha, self.beta, 0

    def weight_slope(self, x: Known, position: Position | None = None) -> Known:
        """w′/2w, in x. `position` is that of x, if it is known better than x tells.

        In this form it keeps its relative accuracy next to x = 0 where α = β.
        """
        (alpha, beta), (y, z) = self.parameters, position or self.position(x)
        return (beta - alpha - x * (alpha / y + beta / z)) / 2

    def log_norm(self, E: Backend) -> Known:
        """log h, where h = ∫P²w, for a lifted family with n + α > −1 and n + β > −1."""
        n, alpha, beta = self
        s = alpha + beta + 1
        gammas = E.lgamma(n + alpha + 1) + E.lgamma(n + beta + 1) - E.lgamma(n + 1) - E.lgamma(n + s + 1)
        return s * E.ln2 + gammas - E.log(1 + n / (E.maximum(n, 1) + s))  # (2n+s)/(n+s) is 1 at n = 0

    def normal_form(self, y: Known) -> tuple[Known, Known]:
        """(σ, R) such that u = p·√(wσ) solves σ²u″ + Ru = 0. y may be a polynomial."""
        n, alpha, beta = self
        z = 2 - y
        middle = n * (n + alpha + beta + 1) + (alpha + 1) * (beta + 1) / 2
        return y * z, z * z * ((1 - alpha * alpha) / 4) + y * y * ((1 - beta * beta) / 4) + y * z * middle

    def edge(self, E: Backend, upper: bool) -> JacobiEdge:
        """The turning point next to x = 1, or if `upper` that next to x = −1, for a lifted family."""
        return JacobiEdge.of(E, *(self.mirrored() if upper else self), upper)

    def end(self, E: Backend, upper: bool) -> JacobiEnd:
        """The end point itself as an edge, which serves while the parameters are small."""
        _, alpha, beta = self.mirrored() if upper else self
        return JacobiEnd(self.kappa, alpha, beta, upper)
