"""What `point.reference.Reference` gives at one point, over an array: the value with its norm, and E."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from mpclassical.backends.ball_arrays import BITS, Ball, Floating, arithmetic_is_standard, ball_arrays
from mpclassical.backends.balls import precision
from mpclassical.certify.arrays.routes import array_prover, log_weight
from mpclassical.certify.point.constants import factor_ball, guard_bits
from mpclassical.certify.point.envelope import squared_envelope
from mpclassical.certify.point.reference import Reference
from mpclassical.families import domain

DEFAULT_BITS = 72  # all but about one double in 10^5 can then be rounded
MOST_BITS = 80  # that it is worth asking for
LEAST_POINTS = 16  # fewer are faster in arb
_ENVELOPE_BITS = 20
_SLOPE_BITS = 28  # for E alone
_MOST_DEGREE = 2**44  # there the phase leaves 56 bits
_BLOCK = 2**15  # points at a time: long enough to hide the calls, short enough for the cache
_KEPT_BYTES = 2**24
_NOTHING = Floating(Ball(0.0), -(2**60))


class Enclosures(NamedTuple):
    """Balls (hi + lo ± radius)·2^exponent, with |hi| about 1/2 to 1. An unknown one is 0 ± ∞."""

    hi: np.ndarray
    lo: np.ndarray
    radius: np.ndarray
    exponent: np.ndarray

    @classmethod
    def unknown(cls, count: int) -> Enclosures:
        return cls(np.zeros(count), np.zeros(count), np.full(count, np.inf), np.zeros(count, np.int64))

    def ball(self, index: int) -> arb:
        hi, lo, radius, exponent = (part[index].item() for part in self)
        with precision(2 * BITS):
            return (arb(hi, radius) + lo) * arb((1, exponent))


def enclose_many(
    reference: Any, x: np.ndarray, envelope: bool = False, bits: int = DEFAULT_BITS
) -> tuple[Enclosures, Enclosures | None]:
    """The values at a one-dimensional array of floats, and if asked for, E to 20 bits.

    A value's radius is about 2^−bits·E. What is left unknown is for `reference` itself.
    """
    values, envelopes = Enclosures.unknown(len(x)), Enclosures.unknown(len(x)) if envelope else None
    if len(x) < LEAST_POINTS or not (type(reference) is Reference and arithmetic_is_standard()):
        return values, envelopes
    function, B = _array_reference(reference), ball_arrays()
    blocks = max(1, round(len(x) / _BLOCK)) if function.serves else 0
    np.empty(_KEPT_BYTES, np.uint8)  # having freed this, glibc keeps temporaries and spares page faults
    with B.scope():
        for index in range(blocks):
            block = slice(index * len(x) // blocks, (index + 1) * len(x) // blocks)
            found = function.enclose(B.number(x[block]), envelope, bits)
            for whole, part in zip((values, envelopes), found):
                _store(whole, block, part)
    return values, envelopes


def _store(whole: Any, block: slice, part: Floating) -> None:
    mantissa, exponent = part.normalised()
    known = np.isfinite(mantissa.radius)
    for column, numbers in zip(whole, (*mantissa.parts, exponent)):
        np.copyto(column[block], numbers, where=known)


@lru_cache(maxsize=32)
def _array_reference(reference: Reference) -> ArrayReference:
    return ArrayReference(reference)


class ArrayReference:
    """The function is Σ multiplier·derivative, times a scale that holds the norm and the weight."""

    def __init__(self, reference: Reference) -> None:
        self.reference, self._is_weighted = reference, reference.norm == "weighted"
        self._orders = [1, 0] if self._is_weighted and reference.derivative else [reference.derivative]
        self._factors: dict[int, Floating] = {}
        self._normal_forms: dict[int, Any] = {}

    @cached_property
    def serves(self) -> bool:
        polynomial = self.reference.polynomial(self._orders[-1])
        if polynomial.vanishes or self.reference.n > _MOST_DEGREE:
            return False
        return min(polynomial.family.parameters) > -1 and not any(polynomial.deflation.powers)

    def enclose(self, x: Ball, envelope: bool, bits: int) -> list[Floating]:
        """The values, and perhaps the envelopes."""
        derivatives = {order: self._derivative(order, x, bits) for order in self._orders}
        sums = [list(derivatives.values())]
        if envelope:
            last = self._orders[0] + 1
            derivatives[last] = self._derivative(last, x, _SLOPE_BITS)
            sums.append([self._envelope(k, x, derivatives[k], derivatives[k + 1]) for k in self._orders])
        if len(self._orders) > 1:
            slope = self.reference.base.weight_slope(x)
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
        scale = self._scale(x)
        return [total.times(scale) for total in totals]

    def _derivative(self, order: int, x: Ball, bits: int) -> Floating:
        polynomial = self.reference.polynomial(order)
        if polynomial.vanishes:
            return _NOTHING
        value = array_prover(polynomial.family, bits).enclose(polynomial.variable.position(x))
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

    def _scale(self, x: Ball) -> Floating:
        """1/√h, times √w if weighted; that is unknown but in the interval's interior."""
        B, log = ball_arrays(), -self._log_norm
        if self._is_weighted:
            lower, upper = domain.interval(self.reference.name)
            log = log + log_weight(self.reference.base, self.reference.base.position(x))
            log = log.where((lower < x.hi) & (x.hi < upper))
        return B.floating_exp(log * 0.5)


def _aligned(first: Floating, second: Floating) -> tuple[Ball, Ball, Any]:
    """The two mantissas over their larger exponent, and that."""
    first, second = first.normalised(), second.normalised()
    exponent = np.maximum(first.exponent, second.exponent)
    return first.over(exponent), second.over(exponent), exponent


def _sum(first: Floating, second: Floating) -> Floating:
    a, b, exponent = _aligned(first, second)
    return Floating(a + b, exponent)
