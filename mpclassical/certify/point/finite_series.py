"""The finite series about y = 0, whole or cut off with a geometric bound (docs/proofs/series.md)."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from flint import acb, arb, arb_poly, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import Balls, ball, plus_minus, precision
from mpclassical.backends.complex_balls import disc
from mpclassical.certify.point import costs
from mpclassical.certify.point.constants import factor_ball
from mpclassical.certify.point.partial_sums import partial_sum
from mpclassical.families import Family
from mpclassical.formulas.end_series import EndSeries

_ALWAYS_WHOLE = 128  # up to this degree one cached polynomial serves every point
_CACHED_BITS = 4 * 10**6  # terms times precision; longer sums go by binary splitting, and are not kept
_LOSS_PER_DEGREE = 2.7  # bits: the terms of a whole series add up to about (3 + √8)^n


class SeriesPlan(NamedTuple):
    terms: int
    loss: float  # bits that are expected to cancel
    cost: float


class FiniteSeries:
    """For one family, whose α is no integer in [−n, −1], at any real or complex point."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self._recent = costs.Recent()
        self._order = max(0.0, float(family.alpha))
        self._log_stiffness = math.log(max(abs(float(family.stiffness())), float(family.n), 1.0))
        # From this term on, the ratio of neighbouring terms falls.
        self._settled = 1 + sum(int((-p).ceil()) for p in family.parameters if p < 0)

    def plan(self, y: Any, bits: int, loss: float | None = None) -> SeriesPlan:
        """Term j is about (λy)^j/(j!·(α+1)_j), so the sum cancels like J_α(Y), by e^Y at most."""
        n, a = self.family.n, self._order
        log_z = min(self._log_stiffness + _log_size(y), 600.0)
        argument = 2 * math.exp(log_z / 2)
        if loss is None:
            loss = min(argument * min(1.0, argument / (a + 1)) / math.log(2), _LOSS_PER_DEGREE * n)
        terms = n + 1
        if n > _ALWAYS_WHOLE:
            peak = argument * argument / (2 * (math.hypot(a, argument) + a) + 1e-300)
            terms = min(terms, self._terms_past(peak, log_z, bits + loss)) if 2 * peak < terms else terms
        working = bits + loss
        if terms * working <= _CACHED_BITS:
            return SeriesPlan(terms, loss, 15 + terms * (costs.multiplication(working) - 0.05))
        return SeriesPlan(terms, loss, terms * (8 + working / 4000))

    def enclose(self, y: Any, bits: int, plan: SeriesPlan) -> Any:
        """A ball with `bits` bits if the point is not next to a zero, or None if that costs too much."""
        # More than this cannot cancel but next to a zero, and the caller raises `bits` for that.
        most = plan.terms * math.log2(8 + sum(abs(float(number)) for number in self.family))
        while plan.cost < costs.BUDGET:
            value = self._summed(y, plan.terms, costs.rounded_up(bits + plan.loss + 32))
            if value.is_finite() and value.rel_accuracy_bits() >= bits - 8 or plan.loss > most:
                return value
            plan = self.plan(y, bits, 2 * plan.loss + 64)
        return None

    def polynomial_within(self, reach: fmpq, bits: int) -> arb_poly:
        """A polynomial in y whose balls hold p wherever |y| ≤ reach: its constant term takes up the tail."""
        plan = self.plan(reach, bits)
        with precision(bits := costs.rounded_up(bits + plan.loss + 32)):
            polynomial, coefficient = self._polynomial(plan.terms, bits)
            if plan.terms <= self.family.n:
                polynomial += plus_minus(
                    self._tail(reach, plan.terms, coefficient * arb(reach) ** plan.terms)
                )
            return polynomial * self._at_end(bits)

    def _at_end(self, bits: int) -> arb:
        return self._recent.made(bits, lambda: factor_ball(self.family.at_end(), bits))

    def _terms_past(self, peak: float, log_z: float, bits: float) -> int:
        def log_term(j: float) -> float:
            return (
                j * log_z
                - math.lgamma(j + 1)
                - math.lgamma(j + 1 + self._order)
                + math.lgamma(1 + self._order)
            )

        floor = log_term(peak) - (bits + 16) * math.log(2)
        terms = costs.rounded_up(2 * peak)
        while terms <= self.family.n and log_term(terms) > floor:
            terms = costs.rounded_up(terms + 1)
        return costs.rounded_up(terms + 2 * self._settled) if self._settled > 2 else terms

    def _summed(self, y: Any, terms: int, bits: int) -> Any:
        with precision(bits):
            if terms * bits <= _CACHED_BITS:
                polynomial, coefficient = self._recent.made(
                    (terms, bits), lambda: self._polynomial(terms, bits)
                )
                point = ball(y)
                total = polynomial(point)
                following = (
                    coefficient * point.abs_upper() ** terms if terms <= self.family.n else coefficient
                )
            else:
                total, following, denominator = partial_sum(self.family, y, terms, ball)
                total, following = ball(total) / denominator, following / denominator
                total = acb(total) if isinstance(y, Gaussian) else total
            if terms <= self.family.n:
                total += (disc if isinstance(total, acb) else plus_minus)(self._tail(y, terms, following))
            return total * self._at_end(bits)

    def _polynomial(self, terms: int, bits: int) -> tuple[Any, arb]:
        """The kept terms, and the coefficient of the next."""
        E = Balls(bits)
        longer = EndSeries.of(E, self.family, min(terms, self.family.n) + 1, 1).polynomial
        return longer.truncate(terms), longer[terms]

    def _tail(self, y: Any, terms: int, following: Any) -> arb:
        if terms < self._settled:
            return arb("nan")
        above, below = self.family.series_ratio(terms)
        ratio = abs(arb(fmpq(above) / below)) * ball(y).abs_upper()
        return following.abs_upper() / (1 - ratio) if ratio < 1 else arb("nan")


def _log_size(y: Any) -> float:
    if isinstance(y, Gaussian):
        return _log_size(y.norm()) / 2
    return math.log(abs(int(y.p))) - math.log(int(y.q)) if y else -1400.0
