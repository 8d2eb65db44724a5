"""The error of any expansion of a polynomial over a range of x (docs/proofs/taylor-models.md)."""

from __future__ import annotations

import bisect
import math
from typing import Any, NamedTuple

from flint import arb, arb_poly, fmpq_poly

from mpclassical.certify.point.envelope import Envelope
from mpclassical.certify.ranges.equation import pearson
from mpclassical.certify.regions.model_sums import ModelSums
from mpclassical.certify.regions.models import spread
from mpclassical.certify.regions.search import Box, Estimate, Method, Span, float_above
from mpclassical.certify.sums.backends import set_up
from mpclassical.families.reduction import base_family
from mpclassical.formulas.record import Formula

_MOST_BITS = 320  # no error is told from 0 below 2 to the minus this
_SPARE_BITS = 12  # by which a model's own remainder is below the largest error
_WORK_IN_A_STEP = 100_000  # coefficients of products, times their bits
_POLYNOMIAL_STEPS = 4
_ROUNDING = 2.0**-100  # stands for the largest error while none has been found
_FINEST_BITS = 200  # a box is not split beyond these


class Piece(NamedTuple):
    """Models on a span of x, in the s that runs over it."""

    span: Span
    error: arb_poly
    value: arb_poly
    slope: arb_poly

    def on(self, part: Span) -> Piece:
        (low, high), width = part, self.span.high - self.span.low
        s = arb_poly([(low + high - sum(self.span)) / width, (high - low) / width])
        return Piece(part, *(model(s) for model in self[1:]))


class AlongX(Method):
    """For boxes in which only x is a range. One model serves all the boxes that lie in its span."""

    def __init__(self, formula: Formula, terms: int) -> None:
        self.formula, self.terms = formula, terms
        self._pieces: dict[Any, list[Piece]] = {}

    def bound(self, box: Box, lower: float) -> Estimate:
        leading, span = tuple(low for low, _ in box[:-1]), box[-1]
        wanted = min(_SPARE_BITS - math.frexp(min(lower or _ROUNDING, 1))[1], _MOST_BITS)
        B = _backend(wanted, (*leading, *span))
        with B.scope():
            piece = self._kept(leading, span) or self._made(
                B, leading, span, arb(2) ** (_SPARE_BITS // 2 - wanted)
            )
            upper = (
                float_above(spread(piece.on(span).error) / self._envelope(leading, piece, span))
                if piece
                else math.inf
            )
        cost = 1 + B.work * B.balls.bits // _WORK_IN_A_STEP + _POLYNOMIAL_STEPS * (B.work > 0)
        if lower < upper / 4 < 2.0 ** (_SPARE_BITS - wanted) and (lower == 0 or wanted == _MOST_BITS):
            return Estimate(upper, cost, "the error is too small to be told from 0", True)
        narrow = (span.high - span.low) * 2**_FINEST_BITS < 1 + abs(span.high)
        return Estimate(
            upper, cost, "" if upper < math.inf else "no Taylor model spans this much of x", narrow
        )

    def _kept(self, leading: Any, span: Span) -> Piece | None:
        pieces = self._pieces.setdefault(leading, [])
        place = bisect.bisect_right(pieces, span.low, key=lambda piece: piece.span.low)
        return pieces[place - 1] if place and span.high <= pieces[place - 1].span.high else None

    def _made(self, B: Any, leading: Any, span: Span, noise: arb) -> Piece | None:
        """It is kept if all that it cuts off is below noise·E. The polynomial alone tells a hopeless span."""
        name = self.formula.function
        x = B.model((span.low + span.high) / 2, (span.high - span.low) / 2)
        value = B.classical(name, leading, x)
        if not _radius(value.polynomial) <= noise * spread(value.polynomial).abs_upper():
            return None
        mantissa, log = self.formula.sum(B, set_up(B.balls, self.formula, self.terms, leading), x)
        models = value - mantissa * B.exp(log), value, B.classical(name, leading, x, 1)
        piece = Piece(span, *(model.polynomial for model in models))
        if all(_radius(piece.error) < noise * self._envelope(leading, piece, Span(end, end)) for end in span):
            bisect.insort(self._pieces[leading], piece, key=lambda piece: piece.span.low)
        return piece

    def _envelope(self, leading: Any, piece: Piece, span: Span) -> arb:
        return least_envelope(self.formula.function, leading, span, *piece.on(span)[2:])


def least_envelope(name: str, leading: Any, span: Span, value: arb_poly, slope: arb_poly) -> arb:
    """A lower bound of E on a span, from models of p and p′ on it. Each factor of σ is multiplied out."""
    base = base_family(name, leading[0], leading[1:])
    envelope = Envelope(*base.normal_form(base.position(fmpq_poly([0, 1])).y))
    size = spread(value).abs_lower()
    if any(span.low <= point <= span.high for point in envelope.singular_points):
        return size
    x = fmpq_poly([span.low + span.high, span.high - span.low]) / 2

    def largest(polynomial: fmpq_poly) -> arb:
        return spread(arb_poly(polynomial(x))).abs_upper()

    sigma, sigma_slope, potential, first, second = envelope.polynomials
    frequency = largest(potential) + _root(largest(first) ** 2, 3) + _root(largest(second), 2)
    for point in envelope.singular_points:
        frequency = frequency.max(largest(sigma // fmpq_poly([-point, 1])) ** 2 / 4)
    drift = pearson(base)[1] + arb_poly(sigma_slope / 2)
    moving = spread(arb_poly(sigma(x)) * slope + drift(arb_poly(x)) * value).abs_lower()
    return (size * size + moving * moving / frequency).sqrt().lower()


def _backend(wanted: int, arguments: Any) -> ModelSums:
    """A phase is as large as the arguments, and recurrences lose a few bits for each coefficient."""
    bits, order = wanted + max(int(abs(value)).bit_length() for value in arguments), 24 + wanted // 4
    return ModelSums(order, bits, 64 * math.ceil((2 * bits + 3 * order) / 64))


def _radius(model: arb_poly) -> arb:
    return sum((c.rad() for c in model.coeffs()), arb(0))


def _root(size: arb, degree: int) -> arb:
    return size if size.is_zero() else size.root(degree)
