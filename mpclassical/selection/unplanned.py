"""The expansions with no plan: their set-up is part of the kernel, and each point has its own.

It is a stage of the short way, ahead of the recurrence. It serves the oscillating range away from turning
points, and the series about an end point, and hands such a point on as a run of degree 0.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from mpclassical.backends.kernel import Kernel, Routine
from mpclassical.backends.pair import Pair, halves_of
from mpclassical.backends.protocol import Flag, Known, Scaled
from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.edge import Position
from mpclassical.formulas.elementary import Elementary, oscillating
from mpclassical.selection.regions import TERMS, TRUNCATION_BITS
from mpclassical.selection.selector import SMALL_PARAMETER, has_small_parameters
from mpclassical.series.liouville_green import Equation, Laurent, Sums, laurent_terms
from mpclassical.series.term_sizes import least_phase

LEAST_UNPLANNED = 100  # below this degree the recurrence is as quick
_SERIES_ARGUMENT = 26.0  # the Y of `end_series` beyond which the expansion about an end point surely serves
# A run carries y alone, and 2 − y is good to 2^−103, absolutely. From this degree on, a smaller z needs more.
_HIGH_DEGREE, _LEAST_Z = 2.0**23, 2.0**-20


class _Choice(NamedTuple):
    jacobi: Flag
    laguerre: Flag
    most_steps: float


def expansions(jacobi: bool, most_steps: int) -> Routine:
    """A run ↦ a run. A point that is not served, and too high for the recurrence, gets the factor NaN."""
    return _EXPAND.bind(_Choice(Flag(jacobi), Flag(not jacobi), float(most_steps)))


def _expand(B: Any, choice: _Choice, n: Known, factor: Known, *halves: Known) -> tuple[Known, ...]:
    E, high = B.extended, n >= LEAST_UNPLANNED
    alpha, beta, log, y = map(E.pair, halves[::2], halves[1::2])
    none, degree = Scaled(math.nan, E.number(0)), E.number(n)

    def of_either_family() -> Scaled:
        found = choice.jacobi.either(partial(_jacobi, B, Jacobi(degree, alpha, beta), y, high, none), none)
        return choice.laguerre.either(partial(_laguerre, B, Laguerre(degree, alpha), y, high, found), found)

    value = B.somewhere(high).either(of_either_family, none)
    served, recurs = abs(value.mantissa) < math.inf, n <= choice.most_steps
    factor *= B.where(served, value.mantissa, B.where(recurs, 1.0, math.nan))
    log = E.where(served, log + value.log, log)
    return B.where(recurs & ~served, n, 0.0), factor, *halves_of((alpha, beta, log, y))


def _jacobi(B: Any, family: Jacobi, y: Pair, wanted: Any, found: Scaled) -> Scaled:
    """From the end that is nearer, or for large parameters from the turning point that is nearer in phase."""
    E, position, plain = B.extended, family.position_at(y), family.lifted(B)
    wanted &= (plain.n < _HIGH_DEGREE) | (abs(position.z.hi) > _LEAST_Z)
    small = has_small_parameters(plain)

    def from_end() -> Scaled:
        distance = plain.kappa * B.sqrt(y.hi * position.z.hi)
        return _oscillating(B, family.end(E, False), position, distance, wanted & small)

    def from_edges() -> Scaled:
        upper = ~(_distance(B, family.edge(E, False), position) >= 0)
        own, seen = B.merged(upper, (family.mirrored(), position.seen_from(True)), (family, position))
        return _signed(_from_edge(B, own.edge(E, False), seen, wanted & ~small), upper * plain.n)

    found = _where(B, wanted & ~small, from_edges, _where(B, wanted & small, from_end, found))
    found, upper = _unweighted(B, family, position, found), y.hi > 1
    own, nearer = B.merged(upper, (family.mirrored(), position.z), (family, y))
    return _or_series(B, own, nearer, upper * plain.n, wanted, found)


def _laguerre(B: Any, family: Laguerre, y: Pair, wanted: Any, found: Scaled) -> Scaled:
    E, position = B.extended, Position(y)

    def from_upper() -> Scaled:
        return _signed(_from_edge(B, family.edge(E, True), position, left), family.n.hi)

    found = _from_edge(B, family.edge(E, False), position, wanted)
    left = wanted & (found.mantissa != found.mantissa)
    found = _unweighted(B, family, position, _where(B, left, from_upper, found))
    return _or_series(B, family, y, 0.0, wanted, found)


def _distance(B: Any, edge: Any, position: Position) -> Known:
    """The phase from a turning point, within the half of the oscillating range that it begins; else NaN."""
    near, far = map(B.number, edge.locate(position))
    plain = edge._make((*map(B.number, edge[:-1]), edge.upper)).unsigned()
    phase = plain.phase(B, B.sqrt(near / far), far)
    return B.where(phase <= plain.total_phase(B) / 2 + 1, phase, math.nan)


def _from_edge(B: Any, edge: Any, position: Position, wanted: Any) -> Scaled:
    return _oscillating(B, edge, position, _distance(B, edge, position), wanted)


def _oscillating(B: Any, edge: Any, position: Position, distance: Known, wanted: Any) -> Scaled:
    """The weighted function, or NaN if the phase `distance` from the edge is too short."""
    sums, E = _OwnSums(edge, B.where(wanted, distance, math.nan)), B.extended
    return Scaled(oscillating(B, Elementary(edge, sums), position).mantissa, E.number(0))  # type: ignore[arg-type]


class _OwnSums(NamedTuple):
    """Stands for `Sums`, with as many terms as each point needs."""

    edge: Any
    distance: Known

    def at(self, B: Any, t: Known) -> tuple[Known, Known]:
        m, h, _ = self.edge.equation(B)
        kappa = self.edge.large_parameter
        inputs = tuple(m.coefficients), tuple(h.coefficients), None if kappa is None else B.number(kappa), t
        # Sums are unrolled, and from a turning point the longest has too many coefficients.
        counts, orders = (TERMS[:-1], 1) if kappa is None else (TERMS, 2 * SMALL_PARAMETER + 1)
        sums, farther = (math.nan, math.nan), math.inf
        for terms in counts:
            least = max(least_phase(terms, TRUNCATION_BITS, halves / 2) for halves in range(orders))
            summed = partial(B.outlined(_Summed(B, m.low, terms)), *inputs)
            sums = _where(B, (least <= self.distance) & (self.distance < farther), summed, sums)
            farther = least
        return sums


class _Summed(NamedTuple):
    """A subroutine that all edges of one kind share."""

    B: Any
    low: int
    terms: int

    def __call__(self, m: Any, h: Any, kappa: Known, t: Known) -> Any:
        B = self.B
        equation = Equation(Laurent(self.low, m), Laurent(self.low - 2, h)).balanced(B)
        return Sums.of(B, islice(laurent_terms(equation, 1.0), self.terms), equation.unit, kappa).at(B, t)


def _unweighted(B: Any, family: Any, position: Position, value: Scaled) -> Scaled:
    E = B.extended

    def polynomial() -> Scaled:
        *powers, rate = family.weight()
        logs = (power * E.log(base) for power, base in zip(powers, position) if base is not None)
        return Scaled(value.mantissa, (family.log_norm(E) - sum(logs, position.y * rate)) / 2)

    return B.somewhere(value.mantissa == value.mantissa).either(polynomial, value)


def _or_series(B: Any, family: Any, y: Pair, flips: Known, wanted: Any, found: Scaled) -> Scaled:
    """The series of `end_series`, summed forwards, where nothing else was found."""
    E = B.extended
    argument = 2 * B.sqrt(B.number(family.stiffness()) * abs(y.hi))
    here = wanted & (found.mantissa != found.mantissa) & (argument <= _SERIES_ARGUMENT)

    def step(state: tuple[Pair, Pair], j: Known) -> tuple[Pair, Pair]:
        above, below = family.series_ratio(j)
        term = state[0] * (above * y / below)
        return term, state[1] + term

    def series() -> Scaled:
        terms = B.where(here, 14 + 1.7 * argument, 0.0)  # from there on (Y/2)^2j/(j!(j−1)!) is below 2^−60
        total = B.repeat(step, (E.number(1), E.number(1)), terms)[1]
        return _signed(Scaled(total.hi, family.at_end().log(E)), flips)

    return _where(B, here, series, found)


def _signed(value: Scaled, flips: Known) -> Scaled:
    return Scaled(value.mantissa * (1 - 2 * (flips % 2)), value.log)


def _where(B: Any, condition: Any, compute: Callable[[], Any], otherwise: Any) -> Any:
    return B.somewhere(condition).either(lambda: B.merged(condition, compute(), otherwise), otherwise)


_EXPAND = Kernel(_expand, 10, lambda: [_Choice(Flag(True), Flag(False), 0.0)])
