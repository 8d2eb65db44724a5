"""The few zeros between an edge and the bulk, to double accuracy, from one power series.

It is the series about y = 0 where that is short, and else the Taylor series about a zero of the bulk.
Both cancel, so they are summed in balls, whose radii show by how much. Their tails are estimated.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count
from operator import mul
from typing import NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_poly

from mpclassical.arguments.exact import dyadic
from mpclassical.backends.balls import Balls
from mpclassical.certify.point.constants import factor_ball, guard_bits
from mpclassical.families import Family, Jacobi
from mpclassical.formulas.end_series import EndSeries
from mpclassical.quadrature.newton import MOST_STEPS, Step, normal_slope, not_converged, spacing_at

_BITS = 96  # of the local amplitude, which a sum is planned to keep
_LEAST_BITS = 80  # and must keep in the slope; the zero then has all but log₂(y/spacing) of them
_SETTLED = 2.0**-46  # a bend that leaves 2^−69 of the spacing
_LOSS = 64  # bits: across a rim, whose phase is about 30, the terms grow by less than that
_TAYLOR_REACH = 0.5  # of the way to a singular point
_WINDOW = 4  # the length of the Taylor coefficients' recurrence


class AboutEnd(NamedTuple):
    """p/p(0) in powers of y."""

    backend: Balls
    family: Family
    polynomial: arb_poly
    derivative: arb_poly
    log_norm: arb

    @classmethod
    def reaching(cls, family: Family, guesses: Sequence[fmpq]) -> AboutEnd:
        """For the zeros near these. The sum cancels most at the largest, or for Laguerre further in."""
        largest = max(guesses)
        probes = {largest, guesses[len(guesses) // 2], guesses[-1]}
        bits = _BITS + _LOSS
        while True:
            E = Balls(bits + guard_bits(*family))
            with E.scope():
                lifted = family.lifted(E)
                terms = _terms_needed(family, float(largest), E.bits)
                polynomial = EndSeries.of(E, lifted, terms, 1).polynomial
                log_norm = lifted.log_norm(E) - 2 * factor_ball(family.at_end(), E.bits).log()
                series = cls(E, lifted, polynomial, polynomial.derivative(), log_norm)
                if all(series.at(arb(y))[1].rel_accuracy_bits() >= _BITS for y in probes):
                    return series
            bits *= 2

    def at(self, y: arb) -> tuple[arb, arb]:
        value = self.polynomial(y)
        return value, normal_slope(self.family, y, value, self.derivative(y))

    def spacing(self, y: arb, slope: arb) -> arb:
        return spacing_at(self.family, y, slope, self.log_norm)


class AboutZero(NamedTuple):
    """u/u′(centre) in powers of y − centre."""

    backend: Balls
    family: Family
    polynomial: arb_poly
    derivative: arb_poly
    centre: arb
    centre_spacing: float

    @classmethod
    def reaching(cls, family: Family, farthest: fmpq, centre: arb, spacing: float) -> AboutZero | None:
        """From a zero and its spacing. None if a singular point is too close."""
        E = Balls(_BITS + _LOSS + 2 * guard_bits(*family))
        with E.scope():
            span = abs(farthest - centre)
            if not span < _TAYLOR_REACH * (centre.min(2 - centre) if isinstance(family, Jacobi) else centre):
                return None
            polynomial = arb_poly(_taylor_coefficients(family, centre, span))
            return cls(E, family.lifted(E), polynomial, polynomial.derivative(), centre, spacing)

    def at(self, y: arb) -> tuple[arb, arb]:
        offset = (y - self.centre).mid()
        return self.polynomial(offset), self.derivative(offset)

    def spacing(self, y: arb, slope: arb) -> arb:
        return self.centre_spacing / (slope * slope)


def zero_near(series: AboutEnd | AboutZero, guess: fmpq) -> tuple[arb, arb] | None:
    """A zero and its spacing, or None if the sum cancels too much. Call it within the series' scope."""
    y = arb(guess).mid()
    for _ in range(MOST_STEPS):
        value, slope = series.at(y)
        if slope.rel_accuracy_bits() < _LEAST_BITS:
            return None
        step = Step.at(series.family, y, value, slope)
        if abs(step.bend) < _SETTLED:
            return y + step.corrected, series.spacing(y, slope * (1 + step.bend / 2))
        y = (y + step.corrected).mid()
    raise not_converged()


def _terms_needed(family: Family, y: float, bits: int) -> int:
    """Until the terms of the series about y = 0 have fallen by so many bits."""
    rounded = type(family)(*map(float, family))
    fallen = 0.0
    for j in range(family.n):
        above, below = (rounded if j else family).series_ratio(j)  # α + 1 may be lost in a double
        fallen = max(0.0, fallen - math.log2(abs(float(above) * y / float(below))))
        if fallen > bits:
            return j + 1
    return family.n + 1


def _taylor_coefficients(family: Family, centre: arb, span: arb) -> list[arb]:
    """Of the solution of σ²u″ + Ru = 0 with u = 0 and u′ = 1 at the centre, for as long as they matter."""
    sigma, potential = family.normal_form(fmpq_poly([dyadic(centre), 1]))
    leading, pull = (arb_poly(part / sigma[0] ** 2).coeffs() for part in (sigma * sigma, potential))
    coefficients = [arb(0), arb(1)]
    curvatures = [arb(0), arb(0)]  # k(k − 1) times the coefficients
    for k in count(2):
        total = sum(map(mul, leading[1:], reversed(curvatures))) + sum(map(mul, pull, coefficients[-2:-6:-1]))
        curvatures.append(-arb(total).mid())
        coefficients.append(curvatures[k] / (k * (k - 1)))
        if k % 8 == 0 and all(
            abs(coefficients[k - j]) * span ** (k - j - 1) < 2.0**-_BITS for j in range(_WINDOW)
        ):
            break
    return coefficients
