"""Proven values of a public function, with its norm and derivative, to a relative accuracy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpq_poly

from mpclassical.backends.balls import Balls, ball, precision
from mpclassical.certify.point import costs
from mpclassical.certify.point.constants import guard_bits, log_weight, pole_bits
from mpclassical.certify.point.envelope import Envelope
from mpclassical.certify.point.proven import KNOWN_ZERO, ProvenPolynomial, is_zero, reduce_exactly
from mpclassical.certify.point.routes import Route
from mpclassical.errors import AccuracyError
from mpclassical.families import Jacobi, Laguerre, domain
from mpclassical.families.domain import InfiniteValue
from mpclassical.families.reduction import base_family

_SPARE_BITS = 12  # most points are within 2^−12 of their envelope, and then one attempt is enough
_CACHED = 64


class Landmarks(NamedTuple):
    ends: tuple[float, ...]
    turning_points: tuple[float, ...]


def precision_cap(bits: int) -> int:
    """The most bits, relative to the envelope, that are spent on a value next to a zero."""
    return 4 * bits + 2048


def polynomial_reference(name: str, norm: str, derivative: int, n: int, *parameters: fmpq) -> Reference:
    # The parts of an fmpq hash ten times as fast as it does.
    return _cached(name, norm, derivative, n, *[(each.p, each.q) for each in parameters])


@lru_cache(maxsize=_CACHED)
def _cached(name: str, norm: str, derivative: int, n: int, *fractions: tuple[Any, Any]) -> Reference:
    return Reference(name, n, [fmpq(*fraction) for fraction in fractions], norm, derivative)


class Reference:
    """The function is core(x)·scale(x): the core is rational, the scale holds the norm and the weight.

    Every x here is exact: an fmpq, or a Gaussian of them.
    """

    def __init__(
        self, name: str, n: int, parameters: Sequence[fmpq], norm: str = "standard", derivative: int = 0
    ) -> None:
        domain.check_norm_exists(name, n, parameters, norm)
        self.name, self.n, self.parameters = name, n, tuple(parameters)
        self.norm, self.derivative = norm, derivative
        self.base = base_family(name, n, parameters)
        self._recent = costs.Recent()

    def polynomial(self, order: int) -> ProvenPolynomial:
        """The derivative of this order of the standard polynomial."""
        if known := self._recent.get(order):
            return known
        with precision(53):  # for the lock
            return self._recent.made(
                order, lambda: ProvenPolynomial(self.name, self.n, self.parameters, order)
            )

    def enclose(self, x: Any, bits: int, strict: bool = False) -> Any:
        """A ball of relative radius at most 2^−bits, or exactly 0.

        Where the value cannot be told from 0 the radius is at most 2^(−3·bits)·E instead; or, if
        `strict`, that is an AccuracyError.
        """
        return self.enclose_and_explain(x, bits, strict)[0]

    def enclose_and_explain(self, x: Any, bits: int, strict: bool = False) -> tuple[Any, Route]:
        terms, scale = self.terms(x), self.scale(x, bits)
        core, route, resolved = self._core(x, terms, bits)
        if scale is not None:
            with precision(bits + 2 * _SPARE_BITS):
                core *= scale
        if resolved and not (core.is_zero() or core.rel_accuracy_bits() >= bits):
            raise AccuracyError(f"the norm or the weight of {self.name} did not reach {bits} bits here")
        if not resolved and (strict or not self._is_negligible(core, x, bits)):
            raise AccuracyError(
                f"{self.name} of degree {self.n} cannot be told from 0 at this x within the precision cap of "
                f"{precision_cap(bits)} bits, so it has no relative accuracy; "
                "backend='arb' gives a ball around 0"
            )
        return core, route

    def rational(self, x: Any) -> Any:
        """The exact value, if it is known to be rational and that is cheap to get; otherwise None."""
        core = self._exact_core(x, self.terms(x))
        return core if self.norm == "standard" or core is not None and is_zero(core) else None

    def envelope(self, x: Any, bits: int = 20) -> arb:
        """E, with the norm and the derivative, to this relative accuracy."""
        terms, scale = self.terms(x), self.scale(x, bits)
        with precision(bits + 2 * _SPARE_BITS):
            total = sum(
                (abs(ball(weight)) * self._envelope_of(order, x, bits) for order, weight in terms), arb(0)
            )
            return total if scale is None else total * scale

    def envelope_from(self, x: Any, value: Any, slope: Any, order: int) -> arb:
        """E of the derivative of this order, at the current precision, from balls for it and its slope.

        The balls may carry any common factor, such as a norm and a weight, and E then carries it too.
        """
        base, envelope = self.normal_form(order)
        return abs(value) if envelope.is_singular(x) else envelope.at(x, value, slope, base.weight_slope(x))

    def landmarks(self) -> Landmarks:
        """The finite end points, and the borders of the oscillating range where it has them."""
        ends = tuple(float(end) for end in domain.interval(self.name) if math.isfinite(end))
        base = base_family(self.name, self.n, self.parameters, min(self.derivative, self.n))
        if not isinstance(base, (Jacobi, Laguerre)):
            largest = math.sqrt((2 * base.n + 1) * base.spread)
            return Landmarks(ends, (-largest, largest))
        E = Balls(256)
        with E.scope():
            edge = base.lifted(E).edge(E, False)
            points = [float(base.argument(base.position_at(y))) for y in (edge.turning, edge.opposite)]
        return Landmarks(ends, tuple(sorted(points)) if all(map(math.isfinite, points)) else ())

    def terms(self, x: Any) -> list[tuple[int, Any]]:
        """The core, as the orders of derivatives with their multipliers."""
        if self.norm != "weighted":
            return [(self.derivative, 1)]
        domain.check_in_interval(self.name, x)
        end = _end_at(self.base, x)
        if end is None:
            return [(1, 1), (0, self.base.weight_slope(x))] if self.derivative else [(0, 1)]
        # At an end the function is d^(power/2) times a smooth function, with d the distance inwards.
        power, slope, inwards = end
        if power == 0:
            return [(1, 1), (0, slope)] if self.derivative else [(0, 1)]
        if power > 2 * self.derivative:
            return []
        if power == 2 * self.derivative:
            return [(0, inwards)]
        sign = 1 if self.polynomial(0).enclose(x, 32)[0] > 0 else -1
        sign *= inwards * (1 if power > 0 else -1) if self.derivative else 1
        raise InfiniteValue(
            f"the weighted {self.name} function, or its derivative, is infinite at x = {x}", sign
        )

    def _core(self, x: Any, terms: list[tuple[int, Any]], bits: int) -> tuple[Any, Route, bool]:
        """The core, its route, and whether it has its relative accuracy."""
        goal, cap = bits + _SPARE_BITS, precision_cap(bits)
        core, route = self._attempt(x, terms, goal)
        tried_exact = False
        while core.rel_accuracy_bits() < bits + 2 and not core.is_zero():
            if goal > 2 * bits and not tried_exact:
                tried_exact = True
                if (exact := self._exact_core(x, terms)) is not None:
                    with precision(bits + _SPARE_BITS):
                        return (
                            ball(exact),
                            Route(0, "exact rational arithmetic", self.n + 1, lambda: None),
                            True,
                        )
            if goal >= cap:
                return core, route, False
            known = core.rel_accuracy_bits()
            goal = min(cap, costs.rounded_up(goal + (bits + _SPARE_BITS - known if known > 0 else goal)))
            try:
                core, route = self._attempt(x, terms, goal)
            except AccuracyError:
                return core, route, False
        return core, route, True

    def _attempt(self, x: Any, terms: list[tuple[int, Any]], bits: int) -> tuple[Any, Route]:
        if len(terms) == 1 and terms[0][1] == 1:
            return self.polynomial(terms[0][0]).enclose(x, bits)
        total, route = arb(0), KNOWN_ZERO
        with precision(bits + _SPARE_BITS):
            for order, weight in terms:
                value, route = self.polynomial(order).enclose(x, bits)
                total += value * weight
        return total, route

    def _exact_core(self, x: Any, terms: list[tuple[int, Any]]) -> Any:
        values = [(self.polynomial(order).exact(x), weight) for order, weight in terms]
        if any(value is None for value, _ in values):
            return None
        return sum((value * weight for value, weight in values), 0 * x)

    def scale(self, x: Any, bits: int) -> arb | None:
        """1/√h, times √w if weighted; at an end point without the power that `terms` has dealt with."""
        if self.norm == "standard":
            return None
        E = Balls(bits + guard_bits(self.n, *self.parameters))
        with E.scope():
            log_scale = self._recent.made(("norm", bits), lambda: -self.log_norm(E.bits))
        if self.norm == "weighted":
            position = self.base.position(x)
            with precision(E.bits + guard_bits(position.y)):
                return ((log_scale + log_weight(self.base, position)) / 2).exp()
        with E.scope():
            return (log_scale / 2).exp()

    def log_norm(self, bits: int) -> arb:
        reduction = reduce_exactly(self.name, self.n, self.parameters, 0)
        factor = reduction.factor.positive()
        assert factor is not None  # check_norm_exists has seen to that
        E = Balls(bits + pole_bits(reduction.family))
        with E.scope():
            return 2 * factor.log(E) + reduction.log_norm(E)

    def normal_form(self, order: int) -> tuple[Any, Envelope]:
        """The family of the derivative of this order, and its envelope. Call it under flint's lock."""
        return self._recent.made(("envelope", order), lambda: self._normal_form(order))

    def _normal_form(self, order: int) -> tuple[Any, Envelope]:
        base = base_family(self.name, self.n, self.parameters, order)
        return base, Envelope(*base.normal_form(base.position(fmpq_poly([0, 1])).y))

    def _envelope_of(self, order: int, x: Any, bits: int) -> arb:
        goal = bits + 2 * _SPARE_BITS
        while True:
            with precision(goal):
                value, slope = (self.polynomial(k).enclose(x, goal)[0] for k in (order, order + 1))
                envelope = self.envelope_from(x, value, slope, order)
            if envelope.is_zero() or envelope.rel_accuracy_bits() >= bits + 2 or goal > precision_cap(bits):
                return envelope
            goal *= 2

    def _is_negligible(self, value: Any, x: Any, bits: int) -> bool:
        envelope = self.envelope(x)
        with precision(64):
            return bool(value.rad() * arb(2) ** (3 * bits) <= envelope)


def _end_at(base: Any, x: fmpq) -> tuple[fmpq, fmpq, int] | None:
    """At an end point: the weight's power there, w′/2w of its other factors, and the direction inwards."""
    if isinstance(base, Laguerre) and x == 0:
        return base.alpha, fmpq(-1, 2), 1
    if isinstance(base, Jacobi) and abs(x) == 1:
        return (base.alpha, base.beta / 4, -1) if x == 1 else (base.beta, -base.alpha / 4, 1)
    return None
