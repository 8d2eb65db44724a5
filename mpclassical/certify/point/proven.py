"""Proven values of one public polynomial or derivative, in its standard normalisation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb, arb, fmpq, fmpq_poly

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, precision
from mpclassical.certify.point import costs
from mpclassical.certify.point.constants import factor_ball
from mpclassical.certify.point.degenerate import deflate
from mpclassical.certify.point.partial_sums import EXACT_BITS, EXACT_DEGREE, exact_value, height
from mpclassical.certify.point.routes import Prover, Route
from mpclassical.families import Jacobi
from mpclassical.families.edge import Position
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
        factor, family, self.variable, self.odd = reduce_exactly(name, n, parameters, order)
        self.deflation = deflate(family)
        self.factor, self.family = factor.times(self.deflation.factor), self.deflation.family
        self.vanishes = self.factor.positive() is None
        self._prover = Prover(self.family)
        self._constants = costs.Recent()
        self._has_powers = self.odd or any(self.deflation.powers)
        self._chebyshev = isinstance(family, Jacobi) and all(abs(p) == HALF for p in family.parameters)

    def enclose(self, x: Any, bits: int) -> tuple[Any, Route]:
        """A ball whose radius is about 2^−bits of the local amplitude, and the route that gave it."""
        position = self._position(x)
        if position is None:
            return ball(0 * x), KNOWN_ZERO
        value, route = self._prover.enclose(position, bits)
        if self._has_powers or any(self.factor):
            value = self._with_factors(value, x, position, bits)
        return acb(value) if isinstance(x, Gaussian) else value, route

    def exact(self, x: Any) -> Any:
        """The value as an fmpq or a Gaussian, or None if that costs too much."""
        position = self._position(x)
        if position is None:
            return 0 * x
        powers = self._powers(x, position)
        lengths = [count for _, count in self.factor.above + self.factor.below]
        if max(lengths, default=0) > 2 * EXACT_DEGREE or sum(k * height(b) for b, k in powers) > EXACT_BITS:
            return None
        value = exact_value(self.family, position.y)
        if value is None:
            return None
        for base, power in powers:
            value = value * _power(base, power)
        return 0 * x + value * self.factor.rational()

    def coefficients(self) -> list[fmpq]:
        """Those of the powers of x, lowest first. For low degrees only."""
        if self.vanishes:
            return [fmpq(0)]
        x = fmpq_poly([0, 1])
        position = self.variable.position(x)
        series = [self.family.at_end().rational() * self.factor.rational()]
        for above, below in map(self.family.series_ratio, range(self.family.n)):
            series.append(series[-1] * above / below)
        polynomial = fmpq_poly(series)(position.y)
        for base, power in self._powers(x, position):
            polynomial *= base**power
        return polynomial.coeffs()

    def _with_factors(self, value: Any, x: Any, position: Position, bits: int) -> Any:
        powers = self.deflation.powers
        with precision(bits + 16 + max(powers).bit_length()):
            if self.odd:
                value *= ball(x)
            if any(powers):
                value *= self.deflation.end_factors(position)
            if any(self.factor):
                value *= self._constants.made(bits, lambda: factor_ball(self.factor, bits + 16))
            return value

    def _position(self, x: Any) -> Position | None:
        """The family's point, real if it can be; or None if the value is known to be 0."""
        if self.vanishes:
            return None
        position = self.variable.position(x)
        if isinstance(position.y, Gaussian) and not position.y.imag:
            position = self.family.position_at(position.y.real)
        return None if self._known_zero(x, position) else position

    def _powers(self, x: Any, position: Position) -> list[tuple[Any, int]]:
        return [pair for pair in zip((x, *position), (int(self.odd), *self.deflation.powers)) if pair[1]]

    def _known_zero(self, x: Any, position: Position) -> bool:
        if self._has_powers and any(is_zero(base) for base, _ in self._powers(x, position)):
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
