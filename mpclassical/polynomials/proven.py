"""Proven values of one public polynomial or derivative, in its standard normalisation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import arb, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, precision
from mpclassical.certify import costs
from mpclassical.certify.constants import factor_ball
from mpclassical.certify.partial_sums import EXACT_DEGREE, exact_value
from mpclassical.certify.routes import Prover, Route
from mpclassical.families import Family, Jacobi
from mpclassical.families.edge import Position
from mpclassical.families.factor import Factor
from mpclassical.families.reduction import HALF, Reduction, has_parity, reduce

KNOWN_ZERO = Route(0, "closed form", 0, lambda: arb(0))
_CHEBYSHEV_PERIOD = 12  # of the degree, at the rational points cos(kπ/2) and cos(kπ/3)


def reduce_exactly(name: str, n: int, parameters: Sequence[fmpq], order: int) -> Reduction:
    return reduce(name, n, parameters, order, n % 2 if has_parity(name, parameters) else None)


class ProvenPolynomial:
    """factor · x^odd · y^a · z^b · family, where the powers take up any negative whole parameters."""

    def __init__(self, name: str, n: int, parameters: Sequence[fmpq], order: int) -> None:
        self.vanishes = order > n
        if self.vanishes:
            return
        self.factor, family, self.variable, self.odd = reduce_exactly(name, n, parameters, order)
        self.family, self.powers = self._deflated(family)
        self.vanishes = self.factor.positive() is None
        self._prover = Prover(self.family)
        self._constants = costs.Recent()
        self._chebyshev = isinstance(family, Jacobi) and all(abs(p) == HALF for p in family.parameters)

    def enclose(self, x: Any, bits: int) -> tuple[Any, Route]:
        """A ball whose radius is about 2^−bits of the local amplitude, and the route that gave it."""
        position = None if self.vanishes else self.variable.position(x)
        if position is None or self._known_zero(x, position):
            return ball(0 * x), KNOWN_ZERO
        value, route = self._prover.enclose(position, bits)
        with precision(bits + 16 + max(self.powers).bit_length()):
            for base, power in zip((x, *position), (self.odd, *self.powers)):
                if power:
                    value *= ball(base) ** int(power)
            if any(self.factor):
                value *= self._constants.made(bits, lambda: factor_ball(self.factor, bits + 16))
        return value, route

    def exact(self, x: Any) -> Any:
        """The value as an fmpq or a Gaussian, or None if that costs too much."""
        position = None if self.vanishes else self.variable.position(x)
        if position is None or self._known_zero(x, position):
            return 0 * x
        lengths = [count for _, count in self.factor.above + self.factor.below]
        value = exact_value(self.family, position.y) if max(lengths, default=0) <= 2 * EXACT_DEGREE else None
        if value is None:
            return None
        for base, power in zip((x, *position), (self.odd, *self.powers)):
            if power:
                value = value * _power(base, int(power))
        return value * self.factor.rational()

    def _deflated(self, family: Family) -> tuple[Family, list[int]]:
        powers = [0, 0]
        for side, parameter in enumerate(family.parameters):
            if parameter.q == 1 and 1 <= -parameter <= family.n:
                powers[side] = m = int(-parameter.p)
                factor, family = (family.mirrored() if side else family).deflated(m)  # type: ignore[union-attr]
                family = family.mirrored() if side else family  # type: ignore[union-attr]
                self.factor = self.factor.times(factor).times(Factor(flips=side * m))
        return family, powers

    def _known_zero(self, x: Any, position: Position) -> bool:
        if any(power and is_zero(base) for base, power in zip((x, *position), (self.odd, *self.powers))):
            return True
        if self._chebyshev and isinstance(position.y, fmpq) and position.y in (HALF, 1, 3 * HALF):
            return exact_value(self.family._replace(n=self.family.n % _CHEBYSHEV_PERIOD), position.y) == 0
        return False


def is_zero(number: Any) -> bool:
    return not (number.real or number.imag) if isinstance(number, Gaussian) else not number


def _power(base: Any, exponent: int) -> Any:
    if exponent == 1:
        return base
    half = _power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half
