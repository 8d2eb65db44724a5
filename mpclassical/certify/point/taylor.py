"""A Taylor step of the differential equation across a turning point (docs/proofs/taylor.md)."""

from __future__ import annotations

from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_poly

from mpclassical.arguments.exact import dyadic
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, plus_minus, precision
from mpclassical.backends.complex_balls import disc
from mpclassical.certify.point import costs
from mpclassical.certify.point.liouville_green import LiouvilleGreen
from mpclassical.families.edge import Position, coordinate_at, reach

_RATIO = fmpq(3, 4)  # the coefficients left out fall at least this fast
_ROOM = fmpq(4, 5)  # the share of that rate that the singular points may use up
_WINDOW = 4  # the length of the coefficients' recurrence
# The solutions grow by e^Λ, or a little more, across the patch: bits for each unit of the phase Λ.
_TAIL_BITS = 2.5
_WORKING_BITS = 5


class TaylorPatch:
    """The weighted function on y = centre + s·step, |s| ≤ 1, where s = 1 lies beyond the turning point.

    It is fixed by two Liouville–Green enclosures near s = 1, so the step runs in the stable direction.
    """

    def __init__(self, outer: LiouvilleGreen, upper: bool) -> None:
        self.outer, self.upper = outer, upper
        self.terms = outer.bits // 4 + 8  # of the two enclosures: more would cost more than the step saves
        self.phase = 1.05 * outer.least_phase(self.terms)
        self.bits = outer.backend.bits + int(_WORKING_BITS * self.phase)
        self._made: Any = None
        self.usable = not outer.from_ends and self._place()
        setup = outer.setup_cost(self.terms) + 120 * self.phase * costs.multiplication(self.bits)
        self.cost = 10 * self.phase * costs.multiplication(self.bits) + costs.shared(setup)

    def covers(self, position: Position) -> bool:
        if not self.usable:
            return False
        offset = position.y - self.centre
        return (offset.norm() if isinstance(offset, Gaussian) else offset * offset) <= self.step * self.step

    def enclose(self, position: Position) -> Any:
        shares = self.shares_at((position.y - self.centre) / self.step)
        if not shares:
            return None
        with precision(self.bits):
            return sum(value * share for value, share in shares) / self._root_sigma(position.y)

    def shares_at(self, s: fmpq | Gaussian | arb_poly) -> list[tuple[arb, Any]]:
        """√σ times the weighted function, as a weight and a share for each anchor; none if that fails.

        It needs |s| ≤ 1. If s is a polynomial, so are the shares.
        """
        if self._made is None:
            self._made = self._solve()
        if not self._made:
            return []
        solutions, ((first, first_value), (second, second_value)) = self._made
        with precision(self.bits):
            here, scale = _values(solutions, s), 1 / _cross(first, second)
            return [(first_value * scale, _cross(here, second)), (second_value * scale, _cross(first, here))]

    def _place(self) -> bool:
        E, edge, family = self.outer.backend, self.outer.edges[self.upper], self.outer.family
        if self.phase > family.n / 2:
            return False
        r = reach(E, edge.unsigned(), edge.equation(E).m.coefficients, arb(self.phase))
        if not r < 1:
            return False
        self.centre, outermost = (dyadic(edge.position_at(coordinate_at(edge, w)).y) for w in (0, -r * r))
        self.step = outermost - self.centre
        sigma, potential = family.normal_form(fmpq_poly([self.centre, self.step]))
        if sigma[0] <= 0 or self.step == 0:
            return False
        self._leading = (sigma * sigma / sigma[0] ** 2).coeffs()
        self._potential = (potential * (self.step / sigma[0]) ** 2).coeffs()
        return _majorant(self._leading) - 1 <= _ROOM

    def _solve(self) -> Any:
        outer, anchors = self.outer, []
        with precision(self.bits):
            solutions = [self._solution(start) for start in ([1, 0], [0, 1])]
        for s in (fmpq(1), 1 - fmpq(1, int(2 * self.phase))):  # about one e-fold apart
            position = outer.family.position_at(self.centre + s * self.step)
            plan = outer.plan(position)
            value = None if plan is None or plan.oscillating else outer.enclose(position, plan)
            if value is None:
                return ()
            with precision(self.bits):
                anchors.append((_values(solutions, s), value * self._root_sigma(position.y)))
        return solutions, anchors

    def _solution(self, start: list[int]) -> tuple[arb_poly, arb]:
        """The Taylor polynomial of one solution of σ²u″ + Ru = 0, and a ball for the rest on |s| ≤ 1."""
        leading, potential = [arb(c) for c in self._leading[1:]], [arb(c) for c in self._potential]
        # From here on the recurrence keeps |d_k| ≤ M·_RATIO^k, whatever M is.
        pull = _majorant(self._potential) / (_RATIO**2 * (2 - _majorant(self._leading)))
        settled = int(pull.ceil().isqrt()) + _WINDOW
        small = arb(2) ** -(self.outer.bits + int(_TAIL_BITS * self.phase) + 32)
        d = [arb(c) for c in start]
        curvature = [arb(0), arb(0)]  # k(k−1)·d_k
        for k in range(2, settled + 4 * self.bits):
            total = sum(a * c for a, c in zip(leading, curvature[: -_WINDOW - 1 : -1]))
            curvature.append(-(total + sum(r * c for r, c in zip(potential, d[-2 : -_WINDOW - 1 : -1]))))
            d.append(curvature[k] / (k * (k - 1)))
            if k >= settled and k % 8 == 0 and _size(d[-_WINDOW:]) < small:
                break
        return arb_poly(d), plus_minus(_size(d[-_WINDOW:]) * _RATIO / (1 - _RATIO))

    def _root_sigma(self, y: Any) -> Any:
        return ball(self.outer.family.normal_form(y)[0]).sqrt()


def _majorant(coefficients: list[fmpq]) -> fmpq:
    return sum((abs(c) / _RATIO**j for j, c in enumerate(coefficients)), fmpq(0))


def _size(window: list[arb]) -> arb:
    return sum(c.abs_upper() for c in window)


def _values(solutions: list[tuple[arb_poly, arb]], s: Any) -> list[Any]:
    point = s if isinstance(s, arb_poly) else ball(s)
    widened = disc if isinstance(s, Gaussian) else arb
    return [polynomial(point) + widened(rest) for polynomial, rest in solutions]


def _cross(first: list[arb], second: list[arb]) -> arb:
    return first[0] * second[1] - first[1] * second[0]
