"""Functions of an angle, and those on the sphere and the disc, over an array (docs/proofs/sphere.md)."""

from __future__ import annotations

import numpy as np

from mpclassical.backends.ball_arrays import BITS, Ball, Floating, ball_arrays
from mpclassical.backends.balls import precision
from mpclassical.certify.angles import AngleReference
from mpclassical.certify.arrays.values import ArrayReference
from mpclassical.certify.point.reference import polynomial_reference
from mpclassical.certify.products import ProductReference
from mpclassical.families.charts import Chart
from mpclassical.families.edge import Position

_CONSTANT_BITS = BITS + 16


class ArrayAngle:
    def __init__(self, reference: AngleReference) -> None:
        self._inner = ArrayReference(reference.inner)
        self.serves = self._inner.serves

    def enclose(self, theta: Ball, envelope: bool, bits: int) -> list[Floating]:
        x, plain = _located(*ball_arrays().sincos(theta * 0.5))
        return self._inner.enclose(x, envelope, bits, plain)


class ArrayProduct:
    """A constant times the weighted Jacobi function, with the signs of the roots that have an odd power."""

    def __init__(self, reference: ProductReference) -> None:
        self._chart, self._powers = reference.chart, reference.product.jacobi.parameters
        self._inner = ArrayReference(polynomial_reference("jacobi", "weighted", 0, *reference.leading))
        self.serves = not reference.vanishes and self._inner.serves
        with precision(_CONSTANT_BITS):
            self._constant = Floating.of(reference.constant(_CONSTANT_BITS))

    def enclose(self, t: Ball, envelope: bool, bits: int) -> list[Floating]:
        signs = 1.0, 1.0  # a value is known only if y and z are above 0, and then so are their roots' signs
        if self._chart is Chart.PLAIN:
            x, plain = t, None
        elif self._chart is Chart.RADIUS:
            x, plain = self._chart.of_radius(t)
            signs = 1.0, np.sign(t.hi)
        else:
            sin, cos = ball_arrays().sincos(t * 0.5)
            x, plain = _located(sin, cos)
            signs = (np.sign(sin.hi), np.sign(cos.hi)) if self._chart is Chart.ROTATION else signs
        value, *envelopes = (
            each.times(self._constant) for each in self._inner.enclose(x, envelope, bits, plain)
        )
        sign = Ball(signs[0] ** int(self._powers[0] % 2) * signs[1] ** int(self._powers[1] % 2))
        return [value.times(Floating(sign, 0)), *(Floating(abs(size), twos) for size, twos in envelopes)]


def _located(sin: Ball, cos: Ball) -> tuple[Ball, Position]:
    """cos θ and its position, from the sine and cosine of θ/2."""
    return (cos - sin) * (cos + sin), Position(2 * (sin * sin), 2 * (cos * cos))
