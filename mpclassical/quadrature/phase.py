"""The Liouville–Green phase η to first order: it places every zero roughly, and counts zeros exactly."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq

from mpclassical.arguments.exact import dyadic
from mpclassical.backends.balls import Balls, precision
from mpclassical.backends.protocol import Number
from mpclassical.certify.point.constants import guard_bits
from mpclassical.errors import AccuracyError
from mpclassical.families import Family
from mpclassical.families.edge import coordinate_at, reach
from mpclassical.series.liouville_green import Laurent

_GUESS_BITS = 40  # of the spacing
_MOST_STEPS = 12  # each doubles the digits of t, of which the largest degree needs 45
_NEGLIGIBLE = 2.0**-80
_POWER_SUMS = 6  # then the second zero moves the estimate of the first by under 10^−5, for α ≤ 0


def nearer_end(n: int, rank: int) -> tuple[bool, int]:
    """Whether a zero lies in the half with the larger y, and how many zeros lie between it and that end."""
    return (True, n - 1 - rank) if rank >= (n + 1) // 2 else (False, rank)


class Angles(NamedTuple):
    """η and ∫|h|dt at a point, each up to a constant."""

    phase: arb
    drift: arb
    bits: int

    def are_turns_from(self, base: Angles, count: int) -> bool:
        """Whether Prüfer's angle moves by count·π from a zero at `base` to a zero here."""
        with precision(self.bits):
            pi = arb.pi()
            return bool(abs(self.phase - base.phase - count * pi) + abs(self.drift - base.drift) < pi)


class Phase:
    """Seen from one edge."""

    def __init__(self, family: Family, upper: bool) -> None:
        self.family, self.upper = family, upper
        self.backend = E = Balls(_GUESS_BITS + 2 * guard_bits(*family))
        if family.n == 1:  # its turning points need not be real, and its zero is known
            return
        with E.scope():
            self.edge = family.lifted(E).edge(E, upper).unsigned()
            self.equation = self.edge.equation(E)
            self.width = self.edge.opposite - self.edge.turning
            h = self.equation.h
            self._drift = Laurent(h.low + 1, [-c / (p + 1) for p, c in zip(h.powers, h.coefficients)])
            self._cubic = positive_cubic(self.equation.m.coefficients)

    def guess(self, k: int) -> fmpq:
        """y near zero k from this edge, where η − F_1 = (k + 3/4)π. F_1 is minus half the drift."""
        family: Any = self.family
        if family.n == 1:
            slope, value = family.first_step()
            return value / slope
        parameter = family.parameters[self.upper] if len(family.parameters) > self.upper else fmpq(1)
        with self.backend.scope():
            if k == 0 and parameter <= 0:  # this zero may lie outside the turning point
                coordinate = _first_zero(family.mirrored() if self.upper else family)
            else:
                t = self._solve(arb.pi() * (k + fmpq(3, 4) + min(parameter, 0)))
                coordinate = dyadic(coordinate_at(self.edge, t * t))
        return self.edge.coordinate(family.position_at(fmpq(0))) - coordinate if self.upper else coordinate

    def angles(self, y: arb) -> Angles:
        """They are NaN unless all of y lies between the turning points. No coefficient of h is positive."""
        with self.backend.scope():
            near, far = self.edge.locate(self.family.position_at(y))
            t = (near / far).sqrt() if near > 0 and far > 0 else arb("nan")
            return Angles(self.edge.phase(self.backend, t, far), self._drift(t), self.backend.bits)

    def _solve(self, target: arb) -> arb:
        t = reach(self.backend, self.edge, self._cubic, target).mid()
        for _ in range(_MOST_STEPS):
            reached = self.edge.phase(self.backend, t, self.width / (1 + t * t)) + self._drift(t) / 2
            shortfall = target - reached
            t = (t + shortfall * self.equation.m(t)).mid()
            if abs(shortfall) * target < fmpq(1, 1024):  # the next step would be lost beside F_3
                return t
        raise AccuracyError(f"the phase of degree {self.family.n} could not be inverted")


def positive_cubic(cubic: Sequence[Number]) -> tuple[Number, ...]:
    """t²m with a first coefficient whose cube root `reach` can take: for a parameter of 0 it is 0."""
    return cubic[0] + cubic[1] * cubic[1] * cubic[1] * _NEGLIGIBLE, *cubic[1:]


def _first_zero(family: Family) -> fmpq:
    """About the least y of a zero, from the sums of powers of 1/y over all zeros (Euler and Rayleigh)."""
    coefficients, sums = [fmpq(1)], [fmpq(family.n)]
    for k in range(1, _POWER_SUMS + 1):
        above, below = family.series_ratio(k - 1)
        coefficients.append(coefficients[-1] * above / below)
        sums.append(-k * coefficients[k] - sum(coefficients[j] * sums[k - j] for j in range(1, k)))
    return dyadic(1 / arb(sums[-1]).root(_POWER_SUMS))
