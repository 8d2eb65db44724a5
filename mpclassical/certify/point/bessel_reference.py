"""Proven values of J_ν at exact points."""

from __future__ import annotations

import math
from typing import Any

from flint import arb, fmpq, fmpq_poly

from mpclassical.arguments.exact import shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, precision
from mpclassical.backends.bessel_balls import bessel_on_ball
from mpclassical.certify.point.constants import guard_bits
from mpclassical.certify.point.envelope import Envelope
from mpclassical.certify.point.proven import is_zero
from mpclassical.certify.point.reference import Landmarks, precision_cap
from mpclassical.certify.point.routes import Route
from mpclassical.errors import AccuracyError
from mpclassical.families.bessel_function import Bessel
from mpclassical.families.domain import InfiniteValue

LIMIT = "known limit"
PROVEN = "power series or Hankel expansion with a proven remainder"  # flint does not tell its count
_SPARE_BITS = 16  # most points are within 2^−16 of their envelope, and then one attempt is enough


class BesselReference:
    """The methods of `Reference`, for J_ν. Every x is an fmpq, or a Gaussian of them."""

    name, norm, derivative = "besselj", "standard", 0

    def __init__(self, family: Bessel) -> None:
        self.family = family
        self.nu = nu = family.nu
        self.order = abs(nu) if nu.q == 1 else nu
        self.sign = -1 if nu.q == 1 and nu < 0 and nu.p % 2 else 1  # DLMF 10.4.1
        self._envelope = Envelope(*family.normal_form(fmpq_poly([0, 1])))

    def enclose(self, x: Any, bits: int, strict: bool = False) -> Any:
        """A ball of relative radius at most 2^−bits. It is always strict: J_ν has no rational zero but 0."""
        if (exact := self.rational(x)) is not None:
            return ball(exact)
        parts = (x.real, x.imag) if isinstance(x, Gaussian) else (x,)
        cap = precision_cap(bits) + 2 * max(part.height_bits() for part in (*parts, self.nu))
        goal = bits + _SPARE_BITS
        while (value := self._attempt(self.order, x, goal)).rel_accuracy_bits() < bits + 2:
            if goal >= cap:
                raise AccuracyError(f"besselj cannot be told from 0 at this x within {cap} bits")
            goal = min(2 * goal, cap)
        with precision(goal + _SPARE_BITS):
            return self.sign * value

    def enclose_and_explain(self, x: Any, bits: int, strict: bool = False) -> tuple[Any, Route]:
        return self.enclose(x, bits), Route(0, LIMIT if is_zero(x) else PROVEN, 0, lambda: None)

    def rational(self, x: Any) -> Any:
        """The value at x = 0. Elsewhere it is transcendental (Siegel), and this is None."""
        if not is_zero(x):
            return None
        if self.order < 0:
            sign = Bessel(int(self.nu.floor())).sign_at_pole()
            raise InfiniteValue(f"besselj of order nu = {shown(self.nu)} is infinite at x = 0", sign)
        return 0 * x + int(self.nu == 0)

    def envelope(self, x: Any, bits: int = 20) -> arb:
        """E, to this relative accuracy."""
        if (exact := self.rational(x)) is not None:
            return abs(ball(exact))
        goal = bits + _SPARE_BITS
        while True:
            envelope = self.envelope_beside(x, self._attempt(self.nu, x, goal), goal)
            if envelope.rel_accuracy_bits() >= bits + 2 or goal > precision_cap(bits):
                return envelope
            goal *= 2

    def envelope_beside(self, x: Any, value: Any, bits: int) -> arb:
        """One attempt at E, from a ball for the value at x ≠ 0."""
        following = self._attempt(self.nu + 1, x, bits)
        with precision(bits + _SPARE_BITS):
            return self._envelope.at(x, value, ball(self.nu / x) * value - following, 0)  # DLMF 10.6.2

    def landmarks(self) -> Landmarks:
        nu = float(arb(self.nu))
        return Landmarks((0.0,), (math.sqrt(nu * nu - 1 / 4),) if abs(nu) > 1 / 2 else ())

    def _attempt(self, order: fmpq, x: Any, bits: int) -> Any:
        """Good to about 2^−bits of the envelope: x is rounded finely enough for its size."""
        if isinstance(x, fmpq) and x < 0 and order.q != 1:
            raise self.family.negative_argument(x)
        parts = (x.real, x.imag) if isinstance(x, Gaussian) else (x,)
        with precision(bits + guard_bits(order, *parts)):
            return bessel_on_ball(order, ball(x), bits)
