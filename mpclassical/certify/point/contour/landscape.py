"""The relief of |f|: its saddle points, and the way down from each.

Nothing here needs proof. A poor path costs time or width, never a wrong ball.
Points are exact acb numbers, since saddles may be 10^-15 wide; offsets between them are doubles.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import acb, fmpq

from mpclassical.certify.point.contour.integrand import Factor, Integrand

# The rings round the valleys lie this many times nearer to them than any saddle or singular point.
RING_RATIO = 32
# An exponent near 0 would put a saddle arbitrarily close to a singular point.
_LEAST_EXPONENT = fmpq(1, 4)
# Saddles count as one if log f differs by less than about 1 between them, and they are this close
# compared with the nearest singular point.
_MERGING_DISTANCE = 1 / 32
# Steps, as shares of the distance to a saddle or singular point. With the first, each of at most
# four such points turns the gradient by under 15 degrees, so the step surely descends.
_FIRST_STEP = 1 / 4
_APPROACHING_STEP = 0.4
_LARGEST_TURN = math.radians(50)
# On a Stokes line the steepest descent runs into the other saddle. This turn leads past it.
_SWERVE = cmath.rect(1, 0.4)


class Saddle(NamedTuple):
    point: acb
    order: int  # of the zero of f'/f: 2 where two saddles coalesce


class Landscape:
    """The relief of a stand-in for z·f(z) that differs from it by a slowly varying factor."""

    def __init__(self, factors: list[Factor], rate: acb) -> None:
        self.factors = [Factor(point.mid(), exponent) for point, exponent in factors]
        self.rate = complex(rate)
        numerator = [c.mid() for c in Integrand(self.factors, rate.mid()).numerator.coeffs()]
        self.leading = complex(numerator[-1])
        self.saddles = self._merged(_roots(numerator))
        self.landmarks = [saddle.point for saddle in self.saddles] + [point for point, _ in self.factors]
        self.orders = [saddle.order for saddle in self.saddles] + [-1] * len(factors)
        self.extent = max(abs(complex(point)) for point in self.landmarks)

    def clearance(self, landmark: acb) -> float:
        """The distance from a saddle or singular point to the nearest other one."""
        return min(abs(offset) for offset in self._offsets(landmark) if offset)

    def width(self, saddle: Saddle) -> float:
        """The distance from a saddle over which |f| changes by a modest factor."""
        curvature = abs(self._slope(self._offsets(saddle.point)))
        nearest = min(abs(complex(saddle.point - point)) for point, _ in self.factors)
        width = curvature ** (-1 / (saddle.order + 1))
        if len(self.saddles) == 2:  # near the other saddle the cubic term takes over
            gap = abs(complex(self.saddles[0].point - self.saddles[1].point))
            width = min(width, (gap / curvature) ** (1 / 3))
        return min(width, nearest)

    def first_steps(self, saddle: Saddle) -> Iterator[acb]:
        """One point down each of the saddle's slopes."""
        angle = cmath.phase(self._slope(self._offsets(saddle.point)))
        length = _FIRST_STEP * self.clearance(saddle.point)
        for k in range(saddle.order + 1):
            direction = ((2 * k + 1) * math.pi - angle) / (saddle.order + 1)
            yield (saddle.point + cmath.rect(length, direction)).mid()

    def step_down(self, z: acb) -> acb:
        """The next vertex of a polyline on which |f| falls about as fast as it can."""
        offsets = self._offsets(z)
        slope = self._slope(offsets)
        direction = -slope.conjugate() / abs(slope)
        nearest, order = min(zip(offsets, self.orders, strict=True), key=lambda pair: abs(pair[0]))
        if order > 0 and (direction / nearest).real < 0:
            direction *= _SWERVE
        step = direction * min(
            abs(offset) * (1 if (direction / offset).real > 0 else _APPROACHING_STEP) for offset in offsets
        )
        while abs(cmath.phase(-step * self._slope([offset + step for offset in offsets]))) > _LARGEST_TURN:
            step /= 2
        return (z + step).mid()

    def _offsets(self, z: acb) -> list[complex]:
        return [complex(z - point) for point in self.landmarks]

    def _slope(self, offsets: list[complex]) -> complex:
        """f'/f; at a saddle, the first coefficient of its Taylor series that is not 0."""
        slope = self.leading
        for offset, order in zip(offsets, self.orders, strict=True):
            if offset:
                slope *= offset**order
        return slope

    def _merged(self, roots: list[acb]) -> list[Saddle]:
        if len(roots) == 2:
            middle, gap = ((roots[0] + roots[1]) / 2).mid(), abs(complex(roots[0] - roots[1]))
            distances = [abs(complex(middle - point)) for point, _ in self.factors]
            if gap < _MERGING_DISTANCE * min(distances) and abs(self.leading) * gap**3 < math.prod(distances):
                return [Saddle(middle, 2)]
        return [Saddle(root, 1) for root in roots]


def landscape_of(integrand: Integrand) -> Landscape:
    """The simplest landscape that describes the integrand wherever the path will run.

    Near an end point, and for huge x, one factor is all but constant there. Leaving it out saves
    following the path across up to 10^5 orders of magnitude.
    """
    factors, rate = _nudged(integrand.factors), integrand.rate
    if len(factors) == 3 or abs(rate) >= 1:
        point, exponent = factors[-1]
        simpler, neglected = Landscape(factors[:-1], rate), (2 + abs(exponent)) / abs(point)
    else:
        simpler, neglected = Landscape(factors, acb(0)), abs(rate)
    if neglected * simpler.extent * RING_RATIO < 1:
        return simpler
    return Landscape(factors, rate)


def _nudged(factors: tuple[Factor, ...]) -> list[Factor]:
    """The factors of z·f(z), with no exponent and no partial sum of exponents near 0."""
    total = factors[0].exponent + 1
    nudged = [Factor(factors[0].point, total)]
    for point, exponent in factors[1:]:
        while min(abs(exponent), abs(total + exponent)) < _LEAST_EXPONENT:
            exponent += 2 * _LEAST_EXPONENT
        total += exponent
        nudged.append(Factor(point, exponent))
    return nudged


def _roots(coefficients: list[acb]) -> list[acb]:
    """The roots of a polynomial of degree 1 or 2, without cancellation."""
    if len(coefficients) == 2:
        return [(-coefficients[0] / coefficients[1]).mid()]
    c, b, a = coefficients
    root = (b * b - 4 * a * c).mid().sqrt()
    larger = -(b + root if (b.conjugate() * root).real.mid() > 0 else b - root) / 2
    return [(larger / a).mid(), (c / larger).mid()]
