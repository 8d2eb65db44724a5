"""The borders between methods, from the sizes of the terms.

Each half of the range belongs to one edge. Going inwards from outside, its regions are: the exponential
form with more and more terms, the Airy form, and the oscillating form with fewer and fewer terms. Around
an end point the finite series takes over. A region's code is its place in that order.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from mpclassical.backends.protocol import Known, Machine
from mpclassical.families import Family
from mpclassical.families.charts import Chart
from mpclassical.families.edge import coordinate_at, reach
from mpclassical.families.reduction import Variable
from mpclassical.series.term_sizes import least_phase

TERMS = (4, 7, 12, 22)  # few enough groups for arrays, yet never twice the terms that a point needs
TRUNCATION_BITS = 54
EXPONENTIAL, AIRY, OSCILLATING = range(0, 4), range(4, 7), range(7, 11)
SERIES, PROVEN = 11, 12
UPPER = 13  # added to the code at the upper edge

INNER_PHASE = least_phase(TERMS[-1], TRUNCATION_BITS)  # about 20: below it no elementary form serves
NEAR_PHASE = 2.0**-5  # below it the closed form of the phase cancels too much for the Airy form
SMALL_ORDER = 13  # the series reaches INNER_PHASE up to here; above, the Airy form's Taylor series do
SERIES_ARGUMENT = 35.0  # the Y at which the series, cancelling by e^Y, leaves a double of a double-double
_REGULAR_ARGUMENT = 3.0  # at an end with |α| = 1/2 the series is there only for relative accuracy next to it
_POLE_SHARE = 0.85  # beyond this share of an end point's r lies the series' region, if the decay is small
_DECAY_STEPS = 5  # at the lowest degrees, three leave a decay of 25, which is beyond the Airy table


class Side(NamedTuple):
    """The borders of one edge, in its coordinate."""

    borders: list[Known]  # ascending, between the codes 0 to 10
    series_from: Known
    series_to: Known
    series_code: Known  # PROVEN where the series' denominators may vanish


class Regions(NamedTuple):
    variable: Variable
    middle: Known  # the y between the two halves
    limit: Known  # the largest |y| at which exponents keep their accuracy
    lower: Side
    upper: Side


def classify(B: Machine, regions: Regions, x: Known) -> tuple[Known]:
    variable = regions.variable
    y, z = variable.position(x) if variable.chart is Chart.PLAIN else map(B.number, variable.located(B, x)[1])
    return (code_at(B, regions, y, -y if z is None else z),)


def code_at(B: Machine, regions: Regions, y: Known, z: Known) -> Known:
    """y and z are the coordinates of the two edges."""
    lower, upper = _code(B, regions.lower, y), _code(B, regions.upper, z)
    return B.where(abs(y) <= regions.limit, B.where(y <= regions.middle, lower, upper + UPPER), PROVEN)


def _code(B: Machine, side: Side, coordinate: Known) -> Known:
    in_series = (coordinate >= side.series_from) & (coordinate <= side.series_to)
    return B.where(in_series, side.series_code, B.rank(side.borders, coordinate))


def side_of_end(B: Machine, family: Family, order: Known, largest_order: float) -> Side:
    """For a Jacobi end point, where the terms' size depends on κ·sin θ inside and on κ·tanh φ outside.

    The family is in plain doubles, and `order` is the parameter at this end.
    """
    inside, outside = [], []
    regular = abs(order) == 0.5  # then the F_k have no pole at this end
    for terms in TERMS:
        share = least_phase(terms, TRUNCATION_BITS, largest_order) / family.kappa
        cosine = B.sqrt(B.maximum(1 - share * share, 0.0))
        y = share * share / (1 + cosine)
        inside.append(B.where(share < 1, B.where(regular, series_y(family, _REGULAR_ARGUMENT), y), math.inf))
        outside.append(B.where(share < 1, -y / B.maximum(cosine, 1e-8), -math.inf))
    return Side([*outside, 0.0, 0.0, *inside[::-1]], outside[-1], inside[-1], _series_code(B, order))


def side_of_edge(B: Machine, family: Family, edge: Any, order: Known | None) -> tuple[Side, Known]:
    """For a turning point, and the coordinate of the middle. `order` is None where there is no end point."""
    edge = edge.unsigned()
    cubic = edge.equation(B).m.coefficients
    half = edge.total_phase(B) / 2
    middle = reach(B, edge, cubic, half)
    inside, outside = [], []
    for terms in TERMS:
        phase = least_phase(terms, TRUNCATION_BITS)
        t = reach(B, edge, cubic, -B.maximum(-half, -phase))
        inside.append(B.where(phase < half, coordinate_at(edge, t * t), math.inf))
        # At equal |t| the terms are no larger outside than inside.
        outside.append(
            B.where((phase < half) & (t < 1), coordinate_at(edge, B.maximum(-t * t, 1e-9 - 1)), -math.inf)
        )
    near = B.cbrt(3 * cubic[0] * NEAR_PHASE)
    large = True if order is None else order > SMALL_ORDER
    if np.any(large):
        outside[-1] = B.where(large, _decayed(B, edge, cubic, t), outside[-1])
    if order is not None:  # a small order has no Airy form, so the exponential one must meet the series
        widest = series_y(family, SERIES_ARGUMENT)
        outside = [*outside[:-1], B.where(large, outside[-1], B.maximum(outside[-1], -widest))]
    near_from = B.maximum(coordinate_at(edge, -near * near), outside[-1])
    borders = [*outside, near_from, coordinate_at(edge, near * near), *inside[::-1]]
    if order is None:
        return Side(borders, math.inf, math.inf, _series_code(B, 0.0)), coordinate_at(edge, middle * middle)
    series_from = B.where(order < -SMALL_ORDER, -math.inf, -widest)
    side = Side(borders, series_from, B.where(large, widest, inside[-1]), _series_code(B, order))
    return side, coordinate_at(edge, middle * middle)


def _decayed(B: Machine, edge: Any, cubic: Any, above: Known) -> Known:
    """The coordinate at which the decay is INNER_PHASE, by Newton's method from an r above it."""
    r = largest = -B.maximum(-above, -_POLE_SHARE * edge.pole)
    polynomial = B.polynomial(cubic)
    for _ in range(_DECAY_STEPS):
        coordinate = coordinate_at(edge, -r * r)
        excess = edge.decay(B, r, edge.opposite - coordinate, edge.position_at(coordinate)) - INNER_PHASE
        r = -B.maximum(excess * B.polyval(polynomial, -r * r) / (r * r) - r, -largest)
    return coordinate_at(edge, -r * r)


def series_y(family: Family, argument: float) -> Known:
    return argument * argument / (4 * family.stiffness())


def _series_code(B: Machine, order: Known) -> Known:
    return B.where(order > -1, 1.0 * SERIES, 1.0 * PROVEN)
