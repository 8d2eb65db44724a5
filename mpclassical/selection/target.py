"""What the caller wants, as a multiple of what a formula returns."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.backends.protocol import Backend, Known
from mpclassical.families.edge import Position
from mpclassical.families.factor import Factor
from mpclassical.families.reduction import HALF, Reduction

# An odd polynomial's factor x is scaled by 2 to this power, so that a subnormal x loses nothing.
ODD_TWOS = 200


class Gauge(NamedTuple):
    """The factor sign·e^constant·|y|^y_power·|z|^z_power·e^(rate·y). None stands for an exact 0."""

    sign: Known
    constant: Known
    y_power: Known
    z_power: Known
    rate: Known

    def log(self, E: Backend, position: Position) -> Known:
        total = self.constant
        for power, base in ((self.y_power, position.y), (self.z_power, position.z)):
            if power is not None:
                total = total + E.xlogy(power, base)
        return total if self.rate is None else total + position.y * self.rate


class Target(NamedTuple):
    """A reduced polynomial; over the norm of `normed`, if given; times its weight's root, if `weighted`.

    The factors' bases are positive, or their signs are in `flips` already.
    """

    reduction: Reduction
    normed: Reduction | None
    weighted: bool

    def log_constant(self, E: Backend) -> Known:
        """The logarithm of the constant between the target and the reduced family's polynomial."""
        total = E.ln2 * (-ODD_TWOS * self.reduction.odd)
        if self.normed is not self.reduction:
            total = total + self.reduction.factor.log(E)
            if self.normed is not None:
                total = total - self.normed.factor.log(E)
        if self.normed is not None:
            total = total - self.normed.log_norm(E) / 2
            if self.weighted:
                total = total + E.ln2 * E.number(self.normed.weight()[3]) / 2
        return total

    def gauge(self, B: Backend, constant: Known, from_weighted: bool, mirrored: bool) -> Gauge:
        """The gauge for a formula that returns the polynomial, or if `from_weighted` that times √w."""
        E, family = B.extended, self.reduction.family
        wanted = self.normed.weight()[:3] if self.normed and self.weighted else (0, 0, 0)
        given = family.weight() if from_weighted else (0, 0, 0)
        y_power, z_power, rate = (_half_difference(mine, theirs) for mine, theirs in zip(wanted, given))
        return Gauge(
            _sign(B, self.reduction.factor.times(Factor(flips=family.n if mirrored else 0)).flips),
            constant,
            None if y_power is None else E.number(y_power),
            None if z_power is None else E.number(z_power),
            None if rate is None else B.number(rate),
        )


def _half_difference(first: Any, second: Any) -> Any:
    difference = 0 if first is second else first - second
    return None if isinstance(difference, (int, fmpq)) and difference == 0 else difference * HALF


def _sign(B: Backend, flips: Known) -> Known:
    return 1 - 2 * B.number(flips - flips // 2 * 2)
