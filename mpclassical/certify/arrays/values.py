"""What `point.reference.Reference` gives at one point, over an array: the value with its norm, and E."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from mpclassical.backends.ball_arrays import BITS, Ball, Floating, ball_arrays
from mpclassical.backends.balls import precision
from mpclassical.certify.arrays.asymptotics import log_weight
from mpclassical.certify.arrays.routes import enclose_family
from mpclassical.certify.point.constants import factor_ball, guard_bits
from mpclassical.certify.point.envelope import squared_envelope
from mpclassical.certify.point.reference import Reference
from mpclassical.families import domain
from mpclassical.families.edge import Position

_ENVELOPE_BITS = 20
_SLOPE_BITS = 28  # for E alone
_MOST_DEGREE = 2**44  # there the phase leaves 56 bits
_NOTHING = Floating(Ball(0.0), -(2**60))


class ArrayReference:
    """The function is Σ multiplier·derivative, times a scale that holds the norm and the weight."""

    def __init__(self, reference: Reference) -> None:
        self.reference, self._is_weighted = reference, reference.norm == "weighted"
        self._orders = [1, 0] if self._is_weighted and reference.derivative else [reference.derivative]
        self._factors: dict[int, Floating] = {}
        self._normal_forms: dict[int, Any] = {}

    @cached_property
    def serves(self) -> bool:
        if type(self.reference) is not Reference or self.reference.n > _MOST_DEGREE:
            return False
        polynomials = [self.reference.polynomial(k) for k in (self._orders[0] + 1, *self._orders)]
        return not polynomials[-1].vanishes and all(
            each.vanishes or (min(each.family.parameters) > -1 and not any(each.deflation.powers))
            for each in polynomials
        )

    def enclose(self, x: Ball, envelope: bool, bits: int, plain: Position | None = None) -> list[Floating]:
        """The values, and perhaps the envelopes. `plain` is 1 − x and 1 + x, if they are known better."""
        derivatives = {order: self._derivative(order, x, plain, bits) for order in self._orders}
        sums = [list(derivatives.values())]
        if envelope:
            last = self._orders[0] + 1
            derivatives[last] = self._derivative(last, x, plain, _SLOPE_BITS)
            sums.append([self._envelope(k, x, derivatives[k], derivatives[k + 1]) for k in self._orders])
        if len(self._orders) > 1:
            base: Any = self.reference.base
            slope = base.weight_slope(x, plain) if plain else base.weight_slope(x)
            totals = [
                _sum(one, zero.times(Floating(m, 0))) for (one, zero), m in zip(sums, (slope, abs(slope)))
            ]
        else:
            totals = [terms[0] for terms in sums]
        if envelope:
            size, exponent = totals[1]
            totals[1] = Floating(size.where(size.radius < size.hi * 2.0**-_ENVELOPE_BITS), exponent)
        if self.reference.norm == "standard":
            return totals
        scale = self._scale(plain or self.reference.base.position(x))
        return [total.times(scale) for total in totals]

    def _derivative(self, order: int, x: Ball, plain: Position | None, bits: int) -> Floating:
        polynomial = self.reference.polynomial(order)
        if polynomial.vanishes:
            return _NOTHING
        value = enclose_family(polynomial.family, polynomial.variable.position(x, plain), bits)
        if polynomial.odd:
            value = value.times(Floating(x, 0).normalised())
        if any(polynomial.factor):
            if order not in self._factors:
                self._factors[order] = Floating.of(factor_ball(polynomial.factor, BITS + 16))
            value = value.times(self._factors[order])
        return value

    def _envelope(self, order: int, x: Ball, value: Floating, slope: Floating) -> Floating:
        if value is _NOTHING:
            return value
        B = ball_arrays()
        if order not in self._normal_forms:
            with precision(BITS):
                base, form = self.reference.normal_form(order)
            polynomials = [B.polynomial(polynomial.coeffs()) for polynomial in form.polynomials]
            self._normal_forms[order] = base, polynomials, list(map(B.number, form.singular_points))
        base, polynomials, singular_points = self._normal_forms[order]
        sigma, sigma_slope, *potentials = (B.polyval(polynomial, x) for polynomial in polynomials)
        p, p_slope, exponent = _aligned(value, slope)
        moving = p_slope + p * (base.weight_slope(x) + sigma_slope / (2 * sigma))
        distances = [x - point for point in singular_points]
        return Floating(B.sqrt(squared_envelope(B, p, moving, sigma, potentials, distances)), exponent)

    @cached_property
    def _log_norm(self) -> Ball:
        reference = self.reference
        return ball_arrays().number(reference.log_norm(BITS + guard_bits(reference.n, *reference.parameters)))

    def _scale(self, position: Position) -> Floating:
        """1/√h, times √w if weighted; that is unknown but in the interval's interior."""
        B, log = ball_arrays(), -self._log_norm
        if self._is_weighted:
            log = log + log_weight(self.reference.base, position)
            ends = sum(map(math.isfinite, domain.interval(self.reference.name)))
            for distance in position[:ends]:
                log = B.provided(distance, log)
        return B.floating_exp(log * 0.5)


def _aligned(first: Floating, second: Floating) -> tuple[Ball, Ball, Any]:
    """The two mantissas over their larger exponent, and that."""
    first, second = first.normalised(), second.normalised()
    exponent = np.maximum(first.exponent, second.exponent)
    return first.over(exponent), second.over(exponent), exponent


def _sum(first: Floating, second: Floating) -> Floating:
    a, b, exponent = _aligned(first, second)
    return Floating(a + b, exponent)
