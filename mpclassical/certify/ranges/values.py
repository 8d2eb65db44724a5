"""A polynomial and its derivatives at exact points, for parameters that may be balls."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb, arb, fmpq

from mpclassical.backends.balls import Balls, ball, plus_minus
from mpclassical.certify.point.contour import parameter_variation
from mpclassical.certify.point.proven import ProvenPolynomial
from mpclassical.certify.point.reference import polynomial_reference
from mpclassical.certify.ranges.boxes import Box, around_zero, hull, meet
from mpclassical.families import Family, Jacobi, Laguerre
from mpclassical.families.factor import Factor
from mpclassical.families.reduction import Reduction, reduce


class Values:
    """Every ball holds the value for all the parameters, over √h if `normalised`.

    Values have about `bits` bits, and the rest of the work is done at the current precision.
    """

    def __init__(self, name: str, n: int, parameters: Sequence[Any], normalised: bool, bits: int) -> None:
        self.name, self.n, self.parameters, self.bits = name, n, parameters, bits
        self.scale = _inverse_norm(self._reduction(0), _WideBalls(bits)) if normalised else arb(1)
        self._constants: dict[int, arb] = {}
        self._known: dict[tuple[int, Any], Any] = {}

    def at(self, order: int, x: Any) -> Any:
        """The derivative of this order at an exact x."""
        if (order, x) not in self._known:
            self._known[order, x] = self.scale * self._standard(order, x)
        return self._known[order, x]

    def majorant(self, order: int, box: Box) -> Any:
        """A crude enclosure of that derivative on a box, which is always finite."""
        if order > self.n:
            return around_zero(arb(0), box)
        _, family, variable, odd = self._reduction(order)
        x = box.ball()
        size = self.scale * self._constant(order) * _majorant(family, variable.position(x).y)
        return around_zero(size * x.abs_upper() if odd else size, box)

    def _standard(self, order: int, x: Any) -> Any:
        if order > self.n:
            return ball(0 * x)
        if not has_balls(self.parameters):
            reference = polynomial_reference(self.name, "standard", 0, self.n, *self.parameters)
            return reference.polynomial(order).enclose(x, self.bits)[0]
        _, family, variable, odd = self._reduction(order)
        value = _over_balls(family, family.argument(variable.position(x)), self.bits)
        return self._constant(order) * (value * ball(x) if odd else value)

    def _constant(self, order: int) -> arb:
        if order not in self._constants:
            self._constants[order] = _factor_ball(self._reduction(order).factor, self.bits)
        return self._constants[order]

    def _reduction(self, order: int) -> Reduction:
        return reduction_of(self.name, self.n, self.parameters, order)


def reduction_of(name: str, n: int, parameters: Sequence[Any], order: int) -> Reduction:
    """Two balls vary independently, so a Jacobi polynomial has no parity here."""
    return reduce(name, n, parameters, order, None if name in ("jacobi", "laguerre") else n % 2)


def central_value(family: Family, x: Any, bits: int) -> tuple[Family, Any]:
    """The family at the real centres of its parameters' balls, and its value at an exact x."""
    centres = [Box.of(each.real if isinstance(each, acb) else each).centre for each in family.parameters]
    name = "jacobi" if isinstance(family, Jacobi) else "laguerre"
    return type(family)(family.n, *centres), ProvenPolynomial(name, family.n, centres, 0).enclose(x, bits)[0]


def has_balls(parameters: Sequence[Any]) -> bool:
    return any(isinstance(parameter, arb) for parameter in parameters)


class _WideBalls(Balls):
    """flint's functions are loose or NaN on wide balls; these use that exp, log and digamma increase."""

    @staticmethod
    def exp(x: arb) -> arb:
        return hull([x.lower().exp(), x.upper().exp()])

    @staticmethod
    def log(x: arb) -> arb:
        return hull([x.lower().log(), x.upper().log()])

    @staticmethod
    def lgamma(x: arb) -> arb:
        if not x > 0:
            return arb("nan")
        return x.mid().lgamma() + plus_minus(x.rad()) * hull([x.lower().digamma(), x.upper().digamma()])


def _over_balls(family: Family, x: Any, bits: int) -> Any:
    """A Jacobi or Laguerre polynomial at an exact x: its value at the central parameters, widened."""
    if family.n == 0:
        return ball(0 * x + 1)
    centre, value = central_value(family, x, bits)
    if not has_balls(family.parameters):
        return value
    point = Box.of(x)
    crude = around_zero(_majorant(family, ball(family.position(x).y)), point)
    return meet(value + around_zero(parameter_variation(centre, family, x), point), crude)


def _majorant(family: Family, y: Any) -> arb:
    """M^n·(S)_n/n!, from majorising the generating function by (1 - M·z)^-S, and n! ≥ (n/e)^n."""
    n = family.n
    if n == 0:
        return arb(1)
    total = sum(arb(n + parameter).abs_upper() for parameter in family.parameters)
    rate, total = (1 + y.abs_upper() / 2, total) if isinstance(family, Jacobi) else (1, total + y.abs_upper())
    return (rate * (total + n) * arb.const_e() / n) ** n


def _factor_ball(factor: Factor, bits: int) -> arb:
    """The factor, of which only the bases above the line can be balls, or not positive."""
    E = _WideBalls(bits)
    value = (-1) ** (factor.flips % 2) * arb(2) ** factor.twos
    for base, count in factor.above:
        if base > 0:
            value *= E.exp(_log_rising(E, base, count))
        else:  # (a)_k = k!·L_k^(a-1)(0)
            value *= _log_rising(E, 1, count).exp() * _over_balls(Laguerre(count, base - 1), fmpq(0), bits)
    return value * (-sum((_log_rising(E, *rising) for rising in factor.below), arb(0))).exp()


def _inverse_norm(reduction: Reduction, E: _WideBalls) -> arb:
    factor = reduction.factor
    log_factor = E.ln2 * factor.twos + sum(_log_rising(E, *rising) for rising in factor.above)
    log_factor -= sum(_log_rising(E, *rising) for rising in factor.below)
    return E.exp(-log_factor - reduction.log_norm(E) / 2)


def _log_rising(E: _WideBalls, base: Any, count: int) -> arb:
    """log|(base)_count|, for a base above -1 that is not 0."""
    if count == 0:
        return arb(0)
    base = arb(base)
    return E.log(abs(base)) + (E.lgamma(base + count) - E.lgamma(base + 1) if count > 1 else 0)
