"""The range of a polynomial's derivative on one box, however many oscillations that spans."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from flint import acb, arb, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.certify.ranges.boxes import Box, around_zero, largest, meet
from mpclassical.certify.ranges.equation import Pair, pearson, polynomial_equation
from mpclassical.certify.ranges.values import Values
from mpclassical.families.domain import interval
from mpclassical.families.reduction import base_family


class PolynomialRange:
    def __init__(self, values: Values, order: int) -> None:
        self.values, self.order = values, order
        self.equation = polynomial_equation(self._base(order))

    def at(self, x: Any) -> Pair:
        return self.values.at(self.order, x), self.values.at(self.order + 1, x)

    def over(self, box: Box) -> Pair:
        """Finite balls for the function and its derivative."""
        known = self._bounded(self.order, box), self._bounded(self.order + 1, box)
        if not box.is_real and abs(box.centre.imag) <= box.half_height < box.half_width:
            # A flat box on the real axis is reached from there.
            shadow = self.over(Box(box.centre.real, box.half_width))
            known = self.equation.carry(shadow, acb(0, box.ball().imag), box, known)
        return self.equation.carry(self.at(box.centre), box.offsets(), box, known)

    def _bounded(self, order: int, box: Box) -> Any:
        crude = self.values.majorant(order, box)
        if order > self.values.n:
            return crude
        size = self._on_interval(order, *box.ends) if box.is_real else self._on_rectangle(order, box)
        return meet(crude, around_zero(size, box))

    def _on_interval(self, order: int, lower: fmpq, upper: fmpq) -> arb:
        ends = interval(self.values.name)
        singular = [fmpq(end) for end in ends if isinstance(end, int) and lower < end < upper]
        return largest([self._sonin(order, a, b) for a, b in pairwise([lower, *singular, upper])])

    def _sonin(self, order: int, a: fmpq, b: fmpq) -> arb:
        """A bound of |p| between two points with no singular one between them, or NaN.

        |p| can have a local maximum only where σ/λ > 0, and there it is √S, with S = p² + σp′²/λ.
        """
        sigma, omega, eigenvalue = pearson(self._base(order))
        if sigma(arb((a + b) / 2)) * eigenvalue <= 0:
            return largest([abs(self.values.at(order, x)) for x in (a, b)])
        levels = []
        for x in (a, b):
            value, slope = (self.values.at(k, x).abs_upper() for k in (order, order + 1))
            levels.append(value * value + abs(sigma(arb(x)) / eigenvalue) * slope * slope)
        trend = -sigma.derivative() - 4 * omega  # S′ = trend·p′²/λ
        if not (trend(arb(a)) / eigenvalue <= 0 or trend(arb(b)) / eigenvalue >= 0):  # S may peak inside
            least_sigma = abs(sigma(arb(a))).min(abs(sigma(arb(b))))  # |σ| is concave or monotone
            levels.append(levels[0] * ((b - a) * abs(trend(arb(a))) / least_sigma).exp())
        return largest(levels).sqrt()

    def _on_rectangle(self, order: int, box: Box) -> arb:
        """A bound of |p| if all its zeros are real, or NaN. Then |p| grows with |Im x|."""
        if not all(parameter > -1 for parameter in self._base(order).parameters):
            return arb("nan")
        width = box.half_width
        height = max(abs(box.centre.imag) + box.half_height, width)
        value, slope = (self.values.at(k, Gaussian(box.centre.real, height)) for k in (order, order + 1))
        ratio = slope / value
        return abs(value) * (width * abs(ratio.real) - width * width / (2 * height) * ratio.imag).exp()

    def _base(self, order: int) -> Any:
        return base_family(self.values.name, self.values.n, self.values.parameters, order)
