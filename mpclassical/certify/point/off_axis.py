"""The Liouville–Green route at a complex point (docs/proofs/liouville-green.md, "Off the real axis")."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import acb, arb

from mpclassical.backends.balls import ball
from mpclassical.backends.complex_balls import ComplexBalls, disc
from mpclassical.certify.point.liouville_green import LiouvilleGreen
from mpclassical.certify.point.olver import LARGEST_T
from mpclassical.families.edge import Position, arc_slope
from mpclassical.formulas.elementary import wave

_I = acb(0, 1)


class OffAxisPlan(NamedTuple):
    upper: bool
    point: Position  # in balls, on the side of the real axis where t is in the first quadrant
    conjugated: bool  # whether that is the other side
    both: bool  # whether the function is the sum of two solutions, or else the recessive one
    least: arb  # the least |t| on the paths, if that is below 1
    terms: int
    cost: float


class OffAxis:
    """As `LiouvilleGreen`, whose set-up it shares. The powers in the weight are the principal ones."""

    def __init__(self, outer: LiouvilleGreen) -> None:
        self.outer, self.backend = outer, ComplexBalls(outer.backend.bits)
        self._cubics = [edge.equation(outer.backend).cubic for edge in outer.edges]

    def plan(self, position: Position) -> OffAxisPlan | None:
        """For a point that is not real."""
        outer = self.outer
        assert position.y.imag
        upper, near, far = outer.nearer_edge(position)
        conjugated = (position.y.imag < 0) != upper
        point = Position(*(ball(part) for part in position if part is not None))
        if conjugated:
            point = Position(*(part.conjugate() for part in point if part is not None))
        square = near / far
        size = abs(square)
        slope: Any = arc_slope(self._cubics[upper], size, square.real / size)
        least = size.sqrt()
        both = bool(slope > 0 and least < LARGEST_T)
        if not both:
            if not (slope < 0 and least < 1 and outer.covers_tail(upper, outside=False)):
                return None
            least = least.min(outer.unsigned[upper].pole)
        terms = outer.terms_for(upper, least * least)
        return OffAxisPlan(upper, point, conjugated, both, least, terms, outer.cost(terms)) if terms else None

    def enclose(self, position: Position, plan: OffAxisPlan) -> acb | None:
        """None if the bound turns out too wide."""
        value, error = self._bounded(plan)
        if not (error * 2**self.outer.bits < 1 and value.is_finite()):
            return None
        value = value.conjugate() if plan.conjugated else value
        return -value if plan.upper and self.outer.family.n % 2 else value

    def _bounded(self, plan: OffAxisPlan) -> tuple[Any, arb]:
        E, cut = self.outer.backend, self.outer.truncation(plan.upper, plan.terms)
        amplitude, angle, even, odd, _ = wave(self.backend, cut.form, plan.point)
        turn, at_even, at_odd = (_I * angle).exp(), *cut.at_infinity
        # The path of the solution that comes from below has two legs: a ray and an arc.
        error = cut.remainder(E, plan.least, legs=1 + plan.both)
        rest = disc(error)
        total = (even - _I * odd + rest) / turn
        if plan.both:
            total = (total + (even + _I * odd + rest) * turn) / (cut.connection * (at_even - at_odd))
        else:
            total *= cut.connection / (at_even + at_odd + rest)
        return amplitude * total / 2, error
