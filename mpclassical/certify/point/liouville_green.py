"""The Liouville–Green route: its set-up, and its plan for a point (docs/proofs/liouville-green.md)."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from flint import arb, arb_poly, fmpq

from mpclassical.backends.balls import Balls, ball
from mpclassical.certify.point import costs, olver
from mpclassical.certify.point.constants import guard_bits
from mpclassical.certify.point.olver import BASE_SHARE, LARGEST_T, Bounded, Truncation, Variation
from mpclassical.families import Family, Jacobi
from mpclassical.families.edge import Position
from mpclassical.formulas.elementary import Elementary
from mpclassical.series.liouville_green import Laurent, Sums, laurent_terms
from mpclassical.series.term_sizes import least_phase

_SMALL_PARAMETER = 8  # up to here the expansion about the end points is the cheaper one
_BOUND_BITS = 14  # the bound exceeds the first neglected term by less than 2^14 where it is used
_KEPT_TERMS = 64  # longer lists take too much memory to keep
_QUARTER_TURN = fmpq(11, 7)  # above π/2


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
            self.unsigned = [edge.unsigned() for edge in self.edges]
            self.log_norm = lifted.log_norm(E)
            # Every path of the proof ends at |t| = 1, where the other edge may be the nearer in phase.
            self.most_phase = min(self._phase(upper, arb(1)) for upper in (False, True))

    def nearer_edge(self, position: Position) -> tuple[bool, Any, Any]:
        """Whether that is the upper one, with its near and far."""
        point = _balls(position)
        near, far = self.edges[0].locate(point)
        upper = bool(near.real > far.real)
        if upper:
            near, far = self.edges[1].locate(point)
        return upper, near, far

    def plan(self, position: Position) -> LiouvilleGreenPlan | None:
        """The terms that this point needs, or None if no count is likely to do or no proof covers it."""
        upper, near, far = self.nearer_edge(position)
        oscillating = bool(near > 0)
        if not oscillating:
            y = position.seen_from(upper).y
            if not (near < 0 and y != 0 and self.covers_tail(upper, outside=y is not None and y < 0)):
                return None
            near, far = self.edges[upper].locate(_balls(self._base(upper, position)))
        terms = self.terms_for(upper, abs(near / far))
        return LiouvilleGreenPlan(upper, oscillating, terms, self.cost(terms)) if terms else None

    def terms_for(self, upper: bool, square: arb) -> int:
        """The count that is likely to do on paths that keep |t|² above this; 0 if none is."""
        phase = min(self._phase(upper, square), self.most_phase)
        return next((terms for terms, least in self._ladder if phase >= least), 0)

    def cost(self, terms: int) -> float:
        return 40 + costs.shared(self.setup_cost(terms))

    def setup_cost(self, terms: int) -> float:
        return terms * terms * (6 if self.from_ends else 24) * costs.multiplication(self.backend.bits)

    def least_phase(self, most_terms: int) -> float:
        """The phase from which on `most_terms` are enough."""
        return min((least for terms, least in self._ladder if terms <= most_terms), default=math.inf)

    def enclose(self, position: Position, plan: LiouvilleGreenPlan) -> arb | None:
        """None if the bound turns out too wide."""
        (mantissa, log), error = self._bounded(position, plan)
        value = mantissa if plan.oscillating else mantissa * log.exp()
        if not (error * 2**self.bits < 1 and value.is_finite()):
            return None
        return -value if plan.upper and self.family.n % 2 else value

    def truncation(self, upper: bool, terms: int) -> Truncation:
        return self._recent.made((upper, terms), lambda: self._truncation(upper, terms))

    def covers_tail(self, upper: bool, outside: bool) -> bool:
        """Whether the proof holds beyond this turning point: outside the interval, or else inside it."""
        if upper and not isinstance(self.family, Jacobi):
            return True
        return min(self.family.parameters) > -1 if outside else self.family.parameters[upper] > 0

    def _bounded(self, position: Position, plan: LiouvilleGreenPlan) -> Bounded:
        E, cut, point = self.backend, self.truncation(plan.upper, plan.terms), _balls(position)
        if plan.oscillating:
            return olver.oscillating(E, cut, point)
        base = self._base(plan.upper, position)
        if base is position:
            return olver.recessive(E, cut, point)
        return olver.dominant(E, cut, point, _balls(base))

    def _phase(self, upper: bool, square: arb) -> float:
        edge = self.unsigned[upper]
        return float(edge.phase(self.backend, square.sqrt(), (edge.opposite - edge.turning) / (1 + square)))

    def _base(self, upper: bool, position: Position) -> Position:
        """Outside the interval, the point a quarter as far from its end; elsewhere the position itself."""
        y = position.seen_from(upper).y
        if y is None or y > 0:
            return position
        return self.family.position_at(y / BASE_SHARE).seen_from(upper)

    def _truncation(self, upper: bool, terms: int) -> Truncation:
        E, edge = self.backend, self.edges[upper]
        kappa = edge.large_parameter
        if self.from_ends and terms <= _KEPT_TERMS:
            *kept, following = _end_terms(E.bits, terms, *self.family.parameters[:: -1 if upper else 1])
        else:
            *kept, following = _terms(E, edge, terms)
        first, sums = [*kept, following][1], Sums.of(E, kept, kappa=kappa)
        step = arb(1) if kappa is None else 1 / kappa
        connection = self._recent.made("connection", lambda: edge.log_connection(E).exp())
        omitted = variation(following, step**terms)
        return Truncation(
            Elementary(edge, sums), variation(first, step), omitted, sums.at(E, arb(1), -1), connection
        )


def _terms(E: Balls, edge: Any, count: int) -> list[Laurent]:
    """With the first one that is left out."""
    return list(islice(laurent_terms(edge.equation(E), arb(1)), count + 1))


@lru_cache(maxsize=32)
def _end_terms(bits: int, count: int, alpha: fmpq, beta: fmpq) -> list[Laurent]:
    """About an end point they serve every degree. flint's precision must be `bits`."""
    E = Balls(bits)
    return _terms(E, Jacobi(0, alpha, beta).lifted(E).end(E, False), count)


def variation(term: Laurent, weight: arb) -> Variation:
    """That of weight·term."""
    sizes = [
        abs(c) * weight * (1 + _QUARTER_TURN * abs(p)) * (p != 0)
        for p, c in zip(term.powers, term.coefficients)
    ]
    below, above = Laurent(term.low, sizes).halves()
    rising = Laurent(term.low % 2, above)(arb(LARGEST_T))
    return Variation(arb_poly([0, *below]), term.low % 2 == 1, arb(rising))


@lru_cache(maxsize=256)
def _ladder(bits: int, order: float) -> list[tuple[int, float]]:
    """Term counts, each with the least phase that it serves, for as long as more terms help."""
    rungs = [(2, least_phase(2, bits, order))]
    while rungs[-1][0] < bits:
        terms = costs.rounded_up(rungs[-1][0] + 1, 3)
        rungs.append((terms, least_phase(terms, bits, order)))
    return rungs


def _balls(position: Position) -> Position:
    return Position(ball(position.y), None if position.z is None else ball(position.z))
