"""Proven values of the functions on the sphere and the disc (docs/proofs/sphere.md)."""

from __future__ import annotations

import math
from typing import Any

from flint import acb, arb, fmpq

from mpclassical.arguments.exact import is_ball
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, plus_minus, precision
from mpclassical.certify.angles import AngleReference, cosines, half_angle
from mpclassical.certify.point.constants import factor_ball, guard_bits
from mpclassical.certify.point.partial_sums import EXACT_BITS, EXACT_DEGREE, height
from mpclassical.certify.point.proven import is_zero
from mpclassical.certify.point.reference import Landmarks, polynomial_reference
from mpclassical.certify.point.routes import Route
from mpclassical.certify.ranges import enclose_range
from mpclassical.certify.ranges.boxes import Box
from mpclassical.families import Jacobi
from mpclassical.families.charts import Chart
from mpclassical.families.factor import Factor
from mpclassical.families.products import Product, outside_segment

_SPARE_BITS = 8
_ZERO = Product(Jacobi(0, 0, 0), 0, Factor())  # whose derivative stands in where the order exceeds the degree


class ProductReference:
    """The methods of a `Reference`, for a `Product` in the variable t of a chart."""

    norm, derivative = "standard", 0

    def __init__(self, name: str, product: Product, chart: Chart) -> None:
        self.name, self.chart, self._order = name, chart, int(product.jacobi.n < 0)
        self.vanishes = bool(self._order)
        self.product = _ZERO if self.vanishes else product
        n, alpha, beta = self.product.jacobi
        self.leading = n, fmpq(alpha), fmpq(beta)
        polynomial = polynomial_reference("jacobi", "orthonormal", self._order, *self.leading)
        self._polynomial: Any = AngleReference(polynomial) if chart.is_angle else polynomial

    def enclose(self, t: Any, bits: int, strict: bool = False) -> Any:
        return self.enclose_and_explain(t, bits, strict)[0]

    def enclose_and_explain(self, t: Any, bits: int, strict: bool = False) -> tuple[Any, Route]:
        value, route = self._polynomial.enclose_and_explain(self._argument(t), bits + 2, strict)
        with precision(bits + _SPARE_BITS):
            return value * self._multiplier(t, bits + _SPARE_BITS), route

    def envelope(self, t: Any, bits: int = 20) -> arb:
        envelope = self._polynomial.envelope(self._argument(t), bits + 2)
        with precision(bits + _SPARE_BITS):
            return envelope * abs(self._multiplier(t, bits + _SPARE_BITS))

    def rational(self, t: Any) -> Any:
        """The exact value, where its square is a rational square that is cheap to get; otherwise None."""
        n, a, b = self.product.jacobi
        x = self._argument(t)
        if self._order:
            return 0 * t
        if isinstance(t, Gaussian) or self.chart.is_angle and t != 0:
            return None
        x = fmpq(1) if self.chart.is_angle else x
        if a and x == 1 or b and x == -1:
            return fmpq(0)
        value = polynomial_reference("jacobi", "standard", 0, *self.leading).rational(x)
        if value is None or is_zero(value):
            return value
        if self.product.pis or n + a + b > EXACT_DEGREE or (a + b) * height(x) > EXACT_BITS:
            return None
        norm = Factor(((n + 1, a),), ((n + b + 1, a), (2 * n + a + b + 1, 1)), a + b + 1)  # DLMF table 18.3.1
        square = self.product.square.rational() / norm.rational() * (1 - x) ** a * (1 + x) ** b
        if not (square.p.is_square() and square.q.is_square()):
            return None
        flips = self.product.flips + b * (self.chart is Chart.RADIUS and t < 0)
        return (-1) ** (flips % 2) * value * fmpq(square.p.isqrt(), square.q.isqrt())

    def landmarks(self) -> Landmarks:
        marks = self._polynomial.landmarks()
        if self.chart is not Chart.RADIUS:
            return marks
        return Landmarks((0.0, 1.0), tuple(math.sqrt(max(0, 1 + x) / 2) for x in marks.turning_points))

    def over(self, t: Any, bits: int) -> Any:
        """A ball that holds the value at every point of t."""
        n, *parameters = self.leading
        with precision(bits + _SPARE_BITS + height(Box.of(t).centre)):
            x = cosines(t, bits + guard_bits(*self.leading)) if self.chart.is_angle else self._span(t)
            if isinstance(x, acb) or self.chart is Chart.RADIUS and x.ends[1] > 1:
                values = enclose_range("jacobi", n, parameters, x, "orthonormal", self._order, bits)
                return values * self._multiplier(t, bits + _SPARE_BITS)
            # The polynomial and the powers change fast, and their product does not.
            values = enclose_range("jacobi", n, parameters, x, "weighted", 0, bits) * (1 - self._order)
            for root, power in zip(self._roots(t, bits), self.product.jacobi.parameters):
                if power % 2 and self.chart in (Chart.ROTATION, Chart.RADIUS) and not root >= 0:
                    values = -values if root <= 0 else plus_minus(values)
            return values * self.constant(bits + _SPARE_BITS)

    def _argument(self, t: Any) -> Any:
        """What the polynomial's reference takes."""
        if self.chart is Chart.PLAIN and not -1 <= t <= 1:
            raise outside_segment(self.name, t)
        return 2 * t * t - 1 if self.chart is Chart.RADIUS else t

    def _span(self, t: Any) -> Any:
        """The x of a ball of radii or of cosines."""
        if isinstance(t, acb):
            return 2 * t * t - 1
        if self.chart is Chart.PLAIN:
            if not abs(t.mid()) + t.rad() / (1 + 2**-27) <= 1:  # flint rounds a radius up
                raise outside_segment(self.name, t)
            return t
        radii = Box.of(t)
        least, most = max(0, abs(radii.centre) - radii.half_width), abs(radii.centre) + radii.half_width
        return Box(most * most + least * least - 1, most * most - least * least)

    def _roots(self, t: Any, bits: int) -> tuple[Any, Any]:
        """√(y/2) and √(z/2), with their signs. A radius has no power of y."""
        if self.chart is Chart.RADIUS:
            return arb(1), ball(t)
        if self.chart is Chart.PLAIN:
            return ball((1 - t) / 2).sqrt(), ball((1 + t) / 2).sqrt()
        sin, cos = half_angle(t, bits)
        return (sin, cos) if self.chart is Chart.ROTATION else (abs(sin), abs(cos))

    def _multiplier(self, t: Any, bits: int) -> Any:
        """All that multiplies the orthonormal polynomial."""
        _, a, b = self.product.jacobi
        working = bits + guard_bits(a, b)
        with precision(working):
            total = self.constant(working) * arb(2).sqrt() ** (a + b)
            for root, power in zip(self._roots(t, working), (a, b)):
                total *= _power(root, power)
            return total

    def constant(self, bits: int) -> arb:
        _, flips, square, pis = self.product
        return (-1) ** (flips % 2) * (factor_ball(square, bits) / arb.pi() ** pis).sqrt()


class TurnedReference:
    """The methods of a `Reference` in φ, for a function of θ times exp(imφ)."""

    norm, derivative = "standard", 0

    def __init__(self, polar: ProductReference, m: int, theta: Any) -> None:
        self.name, self._polar, self._m, self._theta = polar.name, polar, m, theta

    def enclose(self, phi: fmpq, bits: int, strict: bool = False) -> acb:
        return self.enclose_and_explain(phi, bits, strict)[0]

    def enclose_and_explain(self, phi: fmpq, bits: int, strict: bool = False) -> tuple[acb, Route]:
        value, route = self._polar.enclose_and_explain(self._theta, bits + 2, strict)
        return self._turned(value, phi, bits), route

    def envelope(self, phi: fmpq, bits: int = 20) -> arb:
        return self._polar.envelope(self._theta, bits)

    def rational(self, phi: fmpq) -> Any:
        """Only 0 is known to be rational."""
        return Gaussian(fmpq(0), fmpq(0)) if self._polar.rational(self._theta) == 0 else None

    def landmarks(self) -> Landmarks:
        return Landmarks((0.0, 2 * math.pi), ())

    def over(self, phi: Any, bits: int) -> acb:
        polar = self._polar.over if is_ball(self._theta) else self._polar.enclose
        return self._turned(polar(self._theta, bits), phi, bits)

    def _turned(self, value: arb, phi: Any, bits: int) -> acb:
        with precision(bits + _SPARE_BITS + guard_bits(self._m * Box.of(phi).centre)):
            sin, cos = half_angle(2 * self._m * phi, bits + _SPARE_BITS)
            return acb(value * cos, value * sin)


def _power(base: Any, exponent: int) -> Any:
    """flint's own is NaN for a ball around 0."""
    if exponent and base.contains(0) and not base.is_zero():
        size = plus_minus(base.abs_upper() ** exponent)
        return acb(size, size) if isinstance(base, acb) else size
    return base**exponent if exponent else 1 + 0 * base.mid()
