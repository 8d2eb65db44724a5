"""The plan for the zeros nearer to one edge: which of them the bulk form serves, and with how many terms."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from flint import arb, fmpq

from mpclassical.backends.double_double import PLAIN_LOG_BITS, QUICK_ANGLE_BITS
from mpclassical.backends.kernel import Kernel, Routine, chain
from mpclassical.backends.lazy import cached_property
from mpclassical.backends.scalar import SCALAR, Scalar
from mpclassical.backends.threads import run_on
from mpclassical.certify.point.constants import guard_bits
from mpclassical.families import Jacobi, Laguerre
from mpclassical.quadrature.bulk import (
    Bulk,
    entries,
    start_from_end,
    start_from_turning_point,
    zero,
    zero_parts,
)
from mpclassical.quadrature.phase import Phase, positive_cubic
from mpclassical.quadrature.rim import AboutEnd, AboutZero, zero_near
from mpclassical.quadrature.rule import Chart, Rule
from mpclassical.series.liouville_green import Sums, laurent_terms
from mpclassical.series.term_sizes import least_phase

_SMALL_PARAMETER = 8  # up to here Jacobi's cheaper phase, from the end point, serves right from the rim
_PLAIN_EXPONENT = 8  # up to here a double's logarithm costs a weight at most 2 eps
_OUTER_TERMS = 20  # they reach to about the eighth zero; more would cost more than the rim's zeros they save
_INNER_TERMS = 6  # they serve from about the 300th zero
_LEAST_OUTER = 32  # fewer zeros than this do not repay the set-up of the bulk form
_LEAST_INNER = 1000  # nor of a further one
_PHASE_BITS = 57  # plus those of a parameter's cube root, by which the weight function magnifies an error
_QUIET_SIZE = 2**22  # a phase whose terms cancel less than this needs a single step in extended precision


class Form(NamedTuple):
    """So many terms, with the phase from Jacobi's end point or else from the turning point."""

    terms: int
    from_end: bool


class Tier(NamedTuple):
    """The zeros k from the edge with start ≤ k < stop. With no form they are the rim."""

    start: int
    stop: int
    form: Form | None


class Half:
    """For Jacobi's upper half it works on the mirrored rule, and `sign` turns the nodes back."""

    def __init__(self, rule: Rule, upper: bool) -> None:
        mirror = upper and rule.is_jacobi
        self.rule, self.sign = (rule.mirrored(), -1.0) if mirror else (rule, 1.0)
        self.upper = upper and not mirror
        self.family = self.rule.family
        self.count = (self.family.n + (not upper)) // 2
        self.largest = max(abs(float(p)) for p in self.family.parameters)
        self.bits = _PHASE_BITS + math.ceil(math.log2(1 + self.largest) / 3)
        self._outer = Form(_OUTER_TERMS, rule.is_jacobi and self.largest <= _SMALL_PARAMETER)
        self._rim = self._first_served(self._outer, _LEAST_OUTER)
        self._scalar = Scalar(128 + guard_bits(*self.family))
        self._bulks: dict[Form, Bulk] = {}

    def tiers(self) -> list[Tier]:
        """Each form is cheaper than the one before it, and serves from further in."""
        inner = [Form(_INNER_TERMS, self._outer.from_end)]
        if self.rule.is_jacobi and not self._outer.from_end:
            inner.append(Form(_INNER_TERMS, True))
        starts = [0, self._rim, *(self._first_served(form, _LEAST_INNER) for form in inner)]
        return list(map(Tier, starts, [*starts[1:], self.count], [None, self._outer, *inner]))

    def kernel(self, backend: str, form: Form | None) -> Callable[[np.ndarray], Any]:
        """k ↦ nodes (but for `sign`) and weights."""
        if form is None:
            return lambda k: self._rim_entries[:, k.astype(int)]
        quick = form.from_end and self.bits + int(2 * self.family.kappa).bit_length() <= QUICK_ANGLE_BITS
        routine = chain(
            (_QUICK_ZEROS if quick else _ZEROS).bind(self._bulk(form)),
            charted(self.rule, self._scalar, self.largest <= _PLAIN_EXPONENT),
        )

        def run(k: np.ndarray) -> np.ndarray:
            results = np.empty((2, len(k)))
            run_on(backend, routine, list(results), k)
            return results

        return run

    @cached_property
    def _rim_entries(self) -> np.ndarray:
        """Nodes and weights as two rows. A node is NaN where the series does not serve."""
        phase = Phase(self.family, self.upper)
        guesses = [phase.guess(k) for k in range(self._rim)]
        series = self._rim_series(guesses)
        E, table = series.backend, np.full((2, self._rim), np.nan)
        with E.scope():
            chart = self.rule.chart(E)
            for k, guess in enumerate(guesses):
                if found := zero_near(series, guess):
                    node, (spacing, log) = chart.entry(E, *found)
                    table[:, k] = float(node), float(spacing.mid() * log.mid().exp())
        return table

    def _rim_series(self, guesses: list[fmpq]) -> AboutEnd | AboutZero:
        if self._rim < self.count and not self._outer.from_end:
            with self._scalar.scope():
                centre, spacing, settled = zero(self._scalar, self._bulk(self._outer), float(self._rim))
                centre = centre.mid()
            if settled and (series := AboutZero.reaching(self.family, guesses[0], centre, spacing)):
                return series
        return AboutEnd.reaching(self.family, guesses)

    def _first_served(self, form: Form, least: int) -> int:
        phase = least_phase(form.terms, self.bits, math.ceil(2 * self.largest) / 2 if form.from_end else 0.0)
        first = math.ceil(phase / math.pi + 1 / 4)  # a parameter near −1 takes up one zero
        return first if first + least <= self.count else self.count

    def _bulk(self, form: Form) -> Bulk:
        if form not in self._bulks:
            self._bulks[form] = self._new_bulk(form)
        return self._bulks[form]

    def _new_bulk(self, form: Form) -> Bulk:
        B, E = self._scalar, self._scalar.extended
        with B.scope():
            lifted: Any = self.family.lifted(E)
            edge = (lifted.end if form.from_end else lifted.edge)(E, self.upper)
            unsigned, width = edge.unsigned(), arb(edge.opposite - edge.turning)
            shift = edge.phase(E, arb(1), width / 2) - unsigned.phase(E, arb(1), width / 2)
            rough_edge = unsigned._make(float(part) if isinstance(part, arb) else part for part in unsigned)
            equation, kappa = edge.equation(B), float(self.family.kappa) if form.from_end else None
            cubic = (0.0, 0.5 / kappa, 0.5 / kappa, 0.0) if kappa else positive_cubic(equation.m.coefficients)
            equation = equation.balanced(B)
            sums = Sums.of(B, islice(laurent_terms(equation, 1.0), form.terms), equation.unit, kappa)
            rough, fine = self._steps(form)
            return Bulk(
                edge,
                rough_edge,
                float(shift),
                width,
                -1.0 if self.upper else 1.0,
                cubic,
                sums,
                start_from_end if form.from_end else start_from_turning_point,
                [0.0] * rough,
                [0.0] * fine,
            )

    def _steps(self, form: Form) -> tuple[int, int]:
        """Newton's steps in doubles and in extended precision. A start from a turning point is 1% off."""
        if form.terms == _OUTER_TERMS:
            return 2, 2
        cancelling = self.largest + float(self.family.kappa) ** (2 / 3)
        return 1 if form.from_end else 3, 1 if cancelling < _QUIET_SIZE else 2


def charted(rule: Rule, B: Scalar, plain: bool = False) -> Routine:
    """A zero's parts ↦ its node and weight; `plain` if a double's logarithms suffice."""
    with B.scope():
        return (_PLAIN_ENTRIES if plain else _ENTRIES).bind(rule.chart(B.extended))


def _from_end() -> list[Bulk]:
    return [Half(Rule(100, Jacobi(0, fmpq(1), fmpq(1))), False)._bulk(Form(_INNER_TERMS, True))]


def _bulks() -> Iterator[Bulk]:
    """One for each kind of edge."""
    yield from _from_end()
    for measure in (Jacobi(0, fmpq(1), fmpq(1)), Laguerre(0, fmpq(1))):
        yield from (
            Half(Rule(100, measure), upper)._bulk(Form(_INNER_TERMS, False)) for upper in (False, True)
        )


def _charts() -> list[Chart]:
    measure = Laguerre(0, fmpq(-1, 2))
    rules = (
        Rule(2, Jacobi(0, fmpq(1), fmpq(1))),
        Rule(2, measure),
        Rule(2, measure, spread=1),
    )
    return [rule.chart(SCALAR.extended) for rule in rules]


_ZEROS = Kernel(zero_parts, 1, _bulks)
_QUICK_ZEROS = Kernel(zero_parts, 1, _from_end, angle_bits=QUICK_ANGLE_BITS, wide=True)
_ENTRIES = Kernel(entries, 4, _charts)
_PLAIN_ENTRIES = Kernel(entries, 4, _charts, log_bits=PLAIN_LOG_BITS)
