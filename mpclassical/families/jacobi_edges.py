"""The phases of Jacobi polynomials: from a turning point, or for small parameters from an end point."""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Backend, Known, Number
from mpclassical.families.edge import Position, between, log_stirling_ratio, twice_artanh
from mpclassical.series.liouville_green import Equation, Laurent


class JacobiEdge(NamedTuple):
    """The turning point x₊ of section 3.4 of the paper; the phase is its −κχ. See `Edge`."""

    kappa: Number
    alpha: Number
    beta: Number
    turning: Number  # 1 − x₊
    opposite: Number  # 1 − x₋
    width: Number  # x₊ − x₋
    z_turning: Number  # 1 + x₊
    omega_alpha: Number  # x = 1 is t = iω_α
    omega_beta: Number  # x = −1 is t = i/ω_β
    upper: bool

    @property
    def large_parameter(self) -> None:
        return None

    @classmethod
    def of(cls, E: Backend, n: Number, alpha: Number, beta: Number, upper: bool) -> JacobiEdge:
        base = (2 * n + 1) / 2
        kappa = base + (alpha + beta) / 2
        # κ²(1 − x₋) and κ²(1 + x₊) are squares, in which nothing cancels.
        y_root = E.sqrt((base + alpha) * (base + alpha + beta)) + E.sqrt(base * (base + beta))
        z_root = E.sqrt((base + beta) * (base + alpha + beta)) + E.sqrt(base * (base + alpha))
        twice_square = 2 * kappa * kappa
        opposite, z_turning = y_root * y_root / twice_square, z_root * z_root / twice_square
        omega_alpha, omega_beta = alpha / (kappa * opposite), beta / (kappa * z_turning)
        turning = omega_alpha * omega_alpha * opposite
        return cls(
            kappa,
            alpha,
            beta,
            turning,
            opposite,
            opposite - turning,
            z_turning,
            omega_alpha,
            omega_beta,
            upper,
        )

    def coordinate(self, position: Position) -> Number:
        return position.seen_from(self.upper).y

    def locate(self, position: Position) -> tuple[Known, Known]:
        return between(self, self.coordinate(position))

    def phase(self, E: Backend, t: Number, far: Number) -> Number:
        one = E.number(1)
        return (
            2 * self.kappa * E.atan2(t, one)
            - self.alpha * E.atan2(t, self.omega_alpha)
            - self.beta * self._arctan(E, self.omega_beta * t)
        )

    @staticmethod
    def _arctan(E: Backend, x: Number) -> Number:
        """For either sign of x, since atan2 wants a first argument that is not negative."""
        return E.pi / 2 - E.atan2(E.number(1), x)

    def decay(self, E: Backend, r: Number, far: Number, position: Position) -> Number:
        y, z = position.seen_from(self.upper)
        gap = self.width / far  # 1 − r²
        return (
            self.alpha * twice_artanh(E, self.omega_alpha + r, y * gap / self.opposite)
            + self.beta * twice_artanh(E, 1 + self.omega_beta * r, z * gap / self.z_turning)
        ) / 2 - self.kappa * twice_artanh(E, 1 + r, gap)

    def equation(self, B: Backend) -> Equation:
        """t²m = (1 + t²)(ω_α² + t²)(1 + ω_β²t²)·(1 − x₋)(1 + x₊)/(2κ(x₊ − x₋)²)."""
        scale = B.number(self.opposite * self.z_turning / (2 * self.kappa * self.width * self.width))
        a, b = B.number(self.omega_alpha * self.omega_alpha), B.number(self.omega_beta * self.omega_beta)
        return Equation.with_turning_point([scale * c for c in (a, 1 + a + a * b, 1 + b + a * b, b)])

    def unsigned(self) -> JacobiEdge:
        signed = ("alpha", "beta", "omega_alpha", "omega_beta")
        return self._replace(**{name: abs(getattr(self, name)) for name in signed})

    def total_phase(self, E: Backend) -> Number:
        """The phase at the opposite turning point."""
        return (2 * self.kappa - self.alpha - self.beta) * E.pi / 2

    @property
    def pole(self) -> Number:
        """The r of the singular point beyond an unsigned edge."""
        return self.omega_alpha

    def position_at(self, coordinate: Number) -> Position:
        return Position(coordinate, self.z_turning + (self.turning - coordinate)).seen_from(self.upper)

    def log_connection(self, E: Backend) -> Number:
        """log K, where K·exp(−decay) matches the polynomial's leading term exactly (docs/proofs)."""
        base = self.kappa - (self.alpha + self.beta) / 2
        shifts = (0, self.alpha, self.beta, self.alpha + self.beta)
        return (
            _log_binet(E, 2 * self.kappa) - sum(log_stirling_ratio(E, base + shift) for shift in shifts) / 2
        )


class JacobiEnd(NamedTuple):
    """The end x = 1, with t = tan(θ/2): section 3.1 of the paper, whose χ is phase − π/4. See `Edge`."""

    kappa: Number
    alpha: Number
    beta: Number
    upper: bool

    @property
    def turning(self) -> int:
        return 0

    @property
    def opposite(self) -> int:
        return 2

    @property
    def large_parameter(self) -> Number:
        return self.kappa

    def locate(self, position: Position) -> tuple[Known, Known]:
        return position.seen_from(self.upper)

    def phase(self, E: Backend, t: Number, far: Number) -> Number:
        return 2 * self.kappa * E.atan2(t, E.number(1)) - self.alpha * E.pi / 2

    def decay(self, E: Backend, r: Number, far: Number, position: Position) -> Number:
        return -self.kappa * twice_artanh(E, 1 + r, 2 / far)

    def equation(self, B: Backend) -> Equation:
        half = B.number(1) / 2
        h = tuple(B.number((4 * p * p - 1) / 8) for p in (self.alpha, self.beta))
        return Equation(Laurent(0, (half, half)), Laurent(-2, h))

    def unsigned(self) -> JacobiEnd:
        return self._replace(alpha=0 * self.alpha)

    def log_connection(self, E: Backend) -> Number:
        """As `JacobiEdge.log_connection`."""
        base = self.kappa + (1 - self.alpha - self.beta) / 2
        gammas = sum(E.lgamma(base + shift) for shift in (0, self.alpha, self.beta, self.alpha + self.beta))
        twice = 2 * self.kappa
        return E.lgamma(twice) - gammas / 2 + E.log(4 * E.pi * self.kappa) / 2 - twice * E.ln2


def _log_binet(E: Backend, z: Number) -> Number:
    """log of Γ(z) over Stirling's approximation."""
    return E.lgamma(z) - (2 * z - 1) * E.log(z) / 2 + z - E.log(2 * E.pi) / 2
