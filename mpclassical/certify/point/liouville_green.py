"""The elementary forms with Olver's remainder bound (docs/proofs/liouville-green.md)."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from flint import arb, arb_poly, fmpq

from mpclassical.backends.balls import Balls, plus_minus
from mpclassical.certify.point import costs
from mpclassical.certify.point.constants import guard_bits
from mpclassical.families import Family, Jacobi
from mpclassical.families.edge import Position
from mpclassical.formulas.elementary import Elementary, tail, wave
from mpclassical.series.liouville_green import Laurent, Sums, laurent_terms
from mpclassical.series.term_sizes import least_phase

_SMALL_PARAMETER = 8  # up to here the expansion about the end points is the cheaper one
_BOUND_BITS = 14  # the bound exceeds the first neglected term by less than 2^14 where it is used
_LARGEST_T = fmpq(1025, 1024)  # the nearer edge is used, so t is at most 1 but for rounding
_QUARTER_TURN = fmpq(11, 7)  # above π/2


class Variation(NamedTuple):
    """Bounds the variation of a Laurent polynomial along every path of the proof that keeps |t| ≥ least."""

    falling: arb_poly  # in 1/t²
    odd: bool
    rising: arb

    @classmethod
    def of(cls, term: Laurent, weight: arb) -> Variation:
        sizes = [
            abs(c) * weight * (1 + _QUARTER_TURN * abs(p)) * (p != 0)
            for p, c in zip(term.powers, term.coefficients)
        ]
        below, above = Laurent(term.low, sizes).halves()
        rising = Laurent(term.low % 2, above)(arb(_LARGEST_T))
        return cls(arb_poly([0, *below]), term.low % 2 == 1, arb(rising))

    def __call__(self, least: arb) -> arb:
        least = least.min(1)
        falling = self.falling(1 / (least * least))
        return (falling * least if self.odd else falling) + self.rising


class Truncation(NamedTuple):
    """A form cut off after some terms, with what its bound needs."""

    form: Elementary
    first: Variation  # of F_1
    omitted: Variation  # of the first term left out
    at_infinity: tuple[arb, arb]  # the sums over even and odd k at r = 1
    connection: arb

    def remainder(self, least: arb, variation: Variation | None = None) -> arb:
        """Olver's bound."""
        return 2 * (2 * self.first(least)).exp() * (variation or self.omitted)(least)


class LiouvilleGreenPlan(NamedTuple):
    upper: bool
    oscillating: bool
    terms: int
    cost: float


def serves(family: Family) -> bool:
    """Whether the turning points are real and the function of the second kind exists."""
    return family.n + sum(p for p in family.parameters if p < 0) >= 1


class LiouvilleGreen:
    """Encloses |w|^(1/2)·p/√h for one family, to about 2^−bits of its local amplitude.

    Call every method within `backend.scope()`.
    """

    def __init__(self, family: Family, bits: int, extra_bits: int = 0) -> None:
        self.family, self.bits = family, bits
        # Twice: once for the size of the phase, once for the cancellation in the distance to a turning point.
        self.backend = E = Balls(bits + 2 * guard_bits(*family) - 16 + extra_bits)
        order = max(abs(float(p)) for p in family.parameters)
        self.from_ends = isinstance(family, Jacobi) and order <= _SMALL_PARAMETER
        self._ladder = _ladder(bits + _BOUND_BITS, math.ceil(2 * order) / 2 if self.from_ends else 0.0)
        self._recent = costs.Recent()
        with E.scope():
            lifted: Any = family.lifted(E)
            self.edges = [
                (lifted.end if self.from_ends else lifted.edge)(E, upper) for upper in (False, True)
            ]
            self._unsigned = [edge.unsigned() for edge in self.edges]
            self.log_norm = lifted.log_norm(E)
            # Every path of the proof ends at |t| = 1, where the other edge may be the nearer in phase.
            self._most_phase = min(self._phase(upper, arb(1)) for upper in (False, True))

    def nearer_edge(self, position: Position) -> tuple[bool, arb, arb]:
        """Whether that is the upper one, with its near and far."""
        point = _balls(position)
        near, far = self.edges[0].locate(point)
        upper = bool(near > far)
        if upper:
            near, far = self.edges[1].locate(point)
        return upper, near, far

    def plan(self, position: Position) -> LiouvilleGreenPlan | None:
        """The terms that this point needs, or None if no count is likely to do or no proof covers it."""
        upper, near, far = self.nearer_edge(position)
        oscillating = bool(near > 0)
        if not oscillating:
            if not (near < 0 and self._covers_tail(upper, position)):
                return None
            near, far = self.edges[upper].locate(_balls(self._base(upper, position)))
        phase = min(self._phase(upper, abs(near / far)), self._most_phase)
        for terms, least in self._ladder:
            if phase >= least:
                return LiouvilleGreenPlan(
                    upper, oscillating, terms, 40 + costs.shared(self.setup_cost(terms))
                )
        return None

    def setup_cost(self, terms: int) -> float:
        return terms * terms * (6 if self.from_ends else 24) * costs.multiplication(self.backend.bits)

    def least_phase(self, most_terms: int) -> float:
        """The phase from which on `most_terms` are enough."""
        return min((least for terms, least in self._ladder if terms <= most_terms), default=math.inf)

    def enclose(self, position: Position, plan: LiouvilleGreenPlan) -> arb | None:
        """None if the bound turns out too wide."""
        cut = self._recent.made((plan.upper, plan.terms), lambda: self._truncation(plan.upper, plan.terms))
        if plan.oscillating:
            value, error = self._oscillating(cut, position)
        else:
            value, error = self._monotone(cut, plan.upper, position)
        if not (error * 2**self.bits < 1 and value.is_finite()):
            return None
        return -value if plan.upper and self.family.n % 2 else value

    def _phase(self, upper: bool, square: arb) -> float:
        edge = self._unsigned[upper]
        return float(edge.phase(self.backend, square.sqrt(), (edge.opposite - edge.turning) / (1 + square)))

    def _oscillating(self, cut: Truncation, position: Position) -> tuple[arb, arb]:
        amplitude, angle, even, odd, t = wave(self.backend, cut.form, _balls(position))
        error = cut.remainder(t) if t <= _LARGEST_T else arb("nan")
        sin, cos = angle.sin_cos()
        at_i = cut.at_infinity[0] - cut.at_infinity[1]
        return amplitude * (cos * even - sin * odd + plus_minus(error)) / (cut.connection * at_i), error

    def _monotone(self, cut: Truncation, upper: bool, position: Position) -> tuple[arb, arb]:
        amplitude, decay, even, odd, r = tail(self.backend, cut.form, _balls(position))
        base = self._base(upper, position)
        if base is position:  # the function is the solution that vanishes at y = 0, or at Laguerre's +∞
            error, excess = cut.remainder(r), arb(0)
        else:  # it is dominant: the other solution's share dies away between the base point and this one
            _, base_decay, base_even, base_odd, base_r = tail(self.backend, cut.form, _balls(base))
            error, first = cut.remainder(base_r), cut.remainder(base_r, cut.first)
            damping = (decay - base_decay).exp() * (1 + first) / (1 - first) if first < 1 else arb("nan")
            error, excess = error + damping * abs(base_even + base_odd), 4 * damping
        ratio = (even + odd + plus_minus(error)) / (sum(cut.at_infinity) + plus_minus(error))
        return amplitude * cut.connection * (-decay).exp() * ratio / (1 + plus_minus(excess)), error + excess

    def _covers_tail(self, upper: bool, position: Position) -> bool:
        if upper and position.z is None:
            return True
        y = position.seen_from(upper).y
        return self.family.parameters[upper] > 0 if y > 0 else y < 0 and min(self.family.parameters) > -1

    def _base(self, upper: bool, position: Position) -> Position:
        """Outside the interval, the point a quarter as far from its end; elsewhere the position itself."""
        y = position.seen_from(upper).y
        return self.family.position_at(y / 4).seen_from(upper) if y is not None and y < 0 else position

    def _truncation(self, upper: bool, terms: int) -> Truncation:
        E, edge = self.backend, self.edges[upper]
        kappa = edge.large_parameter
        first = next(islice(laurent_terms(edge.equation(E), arb(1)), 1, None))
        stream = laurent_terms(edge.equation(E), arb(1))
        sums = Sums.of(E, islice(stream, terms), kappa=kappa)
        step = arb(1) if kappa is None else 1 / kappa
        connection = self._recent.made("connection", lambda: edge.log_connection(E).exp())
        omitted = Variation.of(next(stream), step**terms)
        return Truncation(
            Elementary(edge, sums), Variation.of(first, step), omitted, sums.at(E, arb(1), -1), connection
        )


@lru_cache(maxsize=256)
def _ladder(bits: int, order: float) -> list[tuple[int, float]]:
    """Term counts, each with the least phase that it serves, for as long as more terms help."""
    rungs = [(2, least_phase(2, bits, order))]
    while rungs[-1][0] < bits:
        terms = costs.rounded_up(rungs[-1][0] + 1, 3)
        rungs.append((terms, least_phase(terms, bits, order)))
    return rungs


def _balls(position: Position) -> Position:
    return Position(arb(position.y), None if position.z is None else arb(position.z))
