"""The envelope E, against which errors are measured: the local amplitude, or about |p| (docs/accuracy.md)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import Balls, ball
from mpclassical.backends.protocol import Backend, Known, Number
from mpclassical.certify.point.proven import is_zero


class Envelope:
    """For the solutions p of an equation with the normal form σ²u″ + Ru = 0, where u = g·p.

    σ and R are polynomials in x, and the zeros of σ are the singular points.
    """

    def __init__(self, sigma: fmpq_poly, potential: fmpq_poly) -> None:
        slope = sigma.derivative()
        first = potential.derivative() * sigma - 2 * potential * slope
        second = first.derivative() * sigma - 3 * first * slope
        self.polynomials = (sigma, slope, potential, first, second)  # Q, Q′, Q″ times σ², σ³, σ⁴
        self.singular_points: Sequence[fmpq] = sorted(root for root, _ in sigma.roots())

    def is_singular(self, x: Any) -> bool:
        return any(is_zero(x - point) for point in self.singular_points)

    def at(self, x: Any, value: Any, slope: Any, weight_slope: Any) -> arb:
        """E from balls for p and p′ and the exact w′/2w, at a regular point and the current precision."""
        sigma, sigma_slope, *potentials = (_at(polynomial, x) for polynomial in self.polynomials)
        moving = slope + value * ball(weight_slope + sigma_slope / (2 * sigma))
        distances = [ball(x - point) for point in self.singular_points]
        square = squared_envelope(
            Balls(ctx.prec), value, moving, ball(sigma), map(ball, potentials), distances
        )
        return square.nonnegative_part().sqrt()


def squared_envelope(
    B: Backend,
    value: Number,
    moving: Number,
    sigma: Number,
    potentials: Iterable[Number],
    distances: Iterable[Number],
) -> Known:
    """E², from p, p′ + pg′/g, σ, the last three `Envelope.polynomials` and x less each singular point."""
    value, moving, sigma, potential, first, second = map(abs, (value, moving, sigma, *potentials))
    frequency = (potential + B.cbrt(first * first) + B.sqrt(second)) / (sigma * sigma)
    for distance in map(abs, distances):
        frequency = B.maximum(frequency, 1 / (4 * distance * distance))
    return value * value + moving * moving / frequency


def _at(polynomial: fmpq_poly, x: Any) -> Any:
    if not isinstance(x, Gaussian):
        return polynomial(x)
    total = 0 * x
    for coefficient in reversed(polynomial.coeffs()):
        total = total * x + coefficient
    return total
