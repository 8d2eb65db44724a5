"""Proven values at x = cos θ, for an exact angle (docs/proofs/sphere.md)."""

from __future__ import annotations

import math
from typing import Any

from flint import arb, fmpq

from mpclassical.arguments.exact import dyadic
from mpclassical.backends.balls import ball, precision
from mpclassical.certify.point import costs
from mpclassical.certify.point.any_degree import reference_of_degree
from mpclassical.certify.point.constants import guard_bits
from mpclassical.certify.point.partial_sums import height
from mpclassical.certify.point.reference import Landmarks, Reference, precision_cap
from mpclassical.certify.point.routes import Route
from mpclassical.certify.ranges.boxes import Box
from mpclassical.certify.ranges.equation import polynomial_equation, weighted_equation
from mpclassical.errors import AccuracyError
from mpclassical.families.reduction import base_family

_SPARE_BITS = 8
_SLOPE_BITS = 16


def half_angle(theta: Any, bits: int) -> tuple[arb, arb]:
    """sin(θ/2) and cos(θ/2). For an exact θ both have this relative accuracy, next to their zeros too."""
    working = bits + guard_bits(Box.of(theta).centre)
    while True:
        with precision(working):
            roots = (ball(theta) / 2).sin_cos()
        if isinstance(theta, arb) or min(root.rel_accuracy_bits() for root in roots) >= bits:
            return roots
        working *= 2  # neither is 0 at a rational θ but 0, where they are exact


def cosines(theta: Any, bits: int) -> Box:
    """An interval within [−1, 1] that holds cos θ. Its distance to the nearer end has about `bits` bits."""
    with precision(bits + _SPARE_BITS):
        (least_y, most_y), (least_z, most_z) = (
            [2 * dyadic(end) ** 2 for end in (root.abs_lower(), root.abs_upper())]
            for root in half_angle(theta, bits)
        )
    lower, upper = max(1 - most_y, least_z - 1), min(1 - least_y, most_z - 1)
    return Box((lower + upper) / 2, (upper - lower) / 2)


class AngleReference:
    """The methods of a `Reference`, at x = cos θ.

    That is irrational, so the function is proven at a rational next to it, and its differential
    equation bounds the change from there.
    """

    def __init__(self, inner: Reference) -> None:
        self.inner, self.name, self.norm, self.derivative = inner, inner.name, inner.norm, inner.derivative
        self._order = 0 if inner.norm == "weighted" else inner.derivative
        self._pair = [
            reference_of_degree(inner.name, inner.norm, self._order + k, inner.n, *inner.parameters)
            for k in (0, 1)
        ]
        self._lost_bits = guard_bits(inner.n, *inner.parameters)  # to the speed of the phase

    def enclose(self, theta: fmpq, bits: int, strict: bool = False) -> Any:
        return self.enclose_and_explain(theta, bits, strict)[0]

    def enclose_and_explain(self, theta: fmpq, bits: int, strict: bool = False) -> tuple[Any, Route]:
        if theta == 0:
            return self.inner.enclose_and_explain(fmpq(1), bits, strict)
        extra, cap = self._lost_bits, self._lost_bits + precision_cap(bits) + 2 * height(theta)
        while True:
            value, route = self._on(cosines(theta, bits + extra), bits + _SPARE_BITS)
            if value.is_zero() or value.rel_accuracy_bits() >= bits + 2:
                return value, route
            if extra >= cap:
                raise AccuracyError(f"{self.name} cannot be told from 0 at this angle within {cap} bits")
            extra = min(cap, costs.rounded_up(2 * extra + bits))

    def rational(self, theta: fmpq) -> Any:
        return self.inner.rational(fmpq(1)) if theta == 0 else None

    def envelope(self, theta: fmpq, bits: int = 20) -> arb:
        """E at a rational next to cos θ. It has a cube root in it, hence three times the bits."""
        return self.inner.envelope(cosines(theta, 3 * (bits + self._lost_bits)).centre, bits)

    def landmarks(self) -> Landmarks:
        turning_points = [math.acos(x) for x in self.inner.landmarks().turning_points if abs(x) <= 1]
        return Landmarks((0.0, math.pi), tuple(sorted(turning_points)))

    def _on(self, box: Box, bits: int) -> tuple[arb, Route]:
        inner, wanted = self.inner, self.derivative - self._order
        value, route = inner.enclose_and_explain(box.centre, bits)
        other = self._pair[1 - wanted].enclose(box.centre, _SLOPE_BITS)
        with precision(bits + self._lost_bits + height(box.centre)):
            base = base_family(inner.name, inner.n, inner.parameters, self._order)
            equation = (weighted_equation if inner.norm == "weighted" else polynomial_equation)(base)
            start, unknown = (other, value) if wanted else (value, other), (arb("nan"), arb("nan"))
            return equation.carry(start, box.offsets(), box, unknown)[wanted], route
