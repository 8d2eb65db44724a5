"""The range on a ball: from its centre if it is small, otherwise by halving the loosest piece."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from flint import acb, arb, fmpq

from mpclassical.arguments.exact import shown
from mpclassical.backends.balls import ball, precision
from mpclassical.certify.point.constants import pole_bits
from mpclassical.certify.ranges.boxes import Box, hull
from mpclassical.certify.ranges.equation import Pair
from mpclassical.certify.ranges.parameters import ParameterGrid
from mpclassical.certify.ranges.polynomial import PolynomialRange
from mpclassical.certify.ranges.values import Values, has_balls
from mpclassical.certify.ranges.weighted import WeightedRange
from mpclassical.errors import AccuracyError
from mpclassical.families import domain
from mpclassical.families.reduction import base_family

_GUARD_BITS = 16
_ROUNDING_OF_A_RADIUS = fmpq(1, 2**27)  # flint rounds radii up to 30 bits, so arb(0, 1) passes ±1
# Values need no more bits than these, beyond those that tell apart the points of the ball.
_BITS_OF_A_RANGE = 64
# Over this share of a radian of oscillation, the bound from the centre is within 15% of the mean-value one.
_SMALL = 1 / 16
# Halving stops when no piece strays from the values that were seen by more than this many times their spread.
_SLACK = 1.5
# Closing in on both turning points takes up to about this many halvings for each bit of the degree.
_HALVINGS_PER_BIT = 8
# A few seconds' worth at high degree, by whether x is real and whether a parameter is a ball.
_MOST_HALVINGS = {(True, False): 1000, (True, True): 48, (False, False): 24, (False, True): 4}
# Halving cannot close in on the zeros from further out than this, and values there are slow.
_HUGE_OCTAVES = 400
_HALVINGS_OF_A_HUGE_BALL = 4


def enclose_range(
    name: str, n: int, parameters: Sequence[Any], x: Any, norm: str, derivative: int, bits: int
) -> arb | acb:
    """A finite ball that holds the public function's value at every point of the balls. x may be a `Box`."""
    _check_norm_exists(name, n, parameters, norm)
    box = _within_interval(name, x) if norm == "weighted" else Box.of(x)
    if isinstance(x, acb) and x.imag.is_zero():
        return acb(enclose_range(name, n, parameters, x.real, norm, derivative, bits))
    radius = max(box.half_width, box.half_height)
    size = n + sum(abs(end) for parameter in parameters for end in Box.of(parameter).ends)
    if radius and (derivative < n or norm == "weighted"):
        extent = 1 + abs(box.centre if box.is_real else box.centre.real + box.centre.imag)
        bits = min(bits, _BITS_OF_A_RANGE + 2 * _octaves(extent / radius))
    most = _MOST_HALVINGS[box.is_real, has_balls(parameters)]
    halvings = min(most, _HALVINGS_PER_BIT * (4 + _octaves(size)) + 2 * _octaves(radius))
    if _octaves(radius) > _HUGE_OCTAVES:
        halvings = _HALVINGS_OF_A_HUGE_BALL
    order, component = (0, derivative) if norm == "weighted" else (derivative, 0)
    function_of: Any = WeightedRange if norm == "weighted" else partial(PolynomialRange, order=order)
    lost = 3 * _octaves(size) + halvings // 4 + _mantissa_bits(x)
    lost += pole_bits(base_family(name, n, [Box.of(parameter).ends[0] for parameter in parameters]))
    with precision(bits + _BITS_OF_A_RANGE + lost):
        values = Values(name, n, parameters, norm != "standard", bits + _GUARD_BITS)
        function = function_of(values)
        if norm == "weighted":
            _check_bounded(name, function.base, box, derivative)
        offsets = box.offsets()
        if not (offsets.is_zero() or function.equation.rate(box) * abs(offsets) < _SMALL):
            result = _by_halving(function, component, box, halvings)
        elif has_balls(parameters):
            centre = ParameterGrid(values, norm, order, function_of).at(box.centre, component)
            result = _from_centre(function, centre, box)[component]
        else:
            result = _from_centre(function, function.at(box.centre), box)[component]
    if not result.is_finite():
        raise AccuracyError(f"no finite ball was found for {name} on these balls; try narrower ones")
    return result


def _from_centre(function: Any, centre: Pair, box: Box) -> Pair:
    offsets = box.offsets()
    if offsets.is_zero():
        return centre
    return function.equation.carry(centre, offsets, box, (arb("nan"), arb("nan")))


def _by_halving(function: Any, component: int, box: Box, halvings: int) -> Any:
    """The range of the function (component 0) or of its derivative (1)."""
    seen = hull([function.at(x)[component] for x in (box.centre, *(box.ends if box.is_real else ()))])
    pieces = {box: function.over(box)[component]}
    for _ in range(halvings):
        middle, spread = seen.mid(), 2 * (seen.real.rad() + seen.imag.rad())
        strays = {piece: _distance(enclosure, middle) for piece, enclosure in pieces.items()}
        loosest = max(strays, key=strays.__getitem__)
        if strays[loosest] <= _SLACK * spread:
            break
        del pieces[loosest]
        for half in loosest.halves():
            pieces[half] = function.over(half)[component]
            seen = hull([seen, function.at(half.centre)[component]])
    return hull(list(pieces.values()))


def _distance(enclosure: Any, point: Any) -> arb:
    return (enclosure - point).abs_upper() if enclosure.is_finite() else arb("inf")


def _check_norm_exists(name: str, n: int, parameters: Sequence[Any], norm: str) -> None:
    domain.check_norm_exists(name, n, [Box.of(parameter).ends[0] for parameter in parameters], norm)
    if name == "gegenbauer" and arb(parameters[0]).contains(0):
        domain.check_norm_exists(name, n, [fmpq(0)], norm)


def _within_interval(name: str, x: Any) -> Box:
    """x, but for the sliver by which rounding its radius may have taken it past an end point."""
    box = Box.of(x)
    if not box.is_real:
        raise domain.outside_interval(name, x)
    (lower, upper), (least, most) = box.ends, domain.interval(name)
    lower = max(lower, fmpq(least)) if math.isfinite(least) else lower
    upper = min(upper, fmpq(most)) if math.isfinite(most) else upper
    if upper - lower < 2 * box.half_width * (1 - _ROUNDING_OF_A_RADIUS):
        raise domain.outside_interval(name, x)
    return Box((lower + upper) / 2, (upper - lower) / 2)


def _check_bounded(name: str, base: Any, box: Box, derivative: int) -> None:
    """At an end point the weighted function goes like d^(parameter/2)."""
    for end, parameter in zip((0,) if name == "laguerre" else (1, -1), base.parameters, strict=False):
        if end in box.ends and not (parameter == 0 or parameter >= 2 * derivative):
            raise domain.InfiniteValue(
                f"the weighted {name} function, or its derivative, is unbounded at the end point {end}, "
                f"which x = {shown(box.ball())} holds"
            )


def _octaves(size: Any) -> int:
    return int(fmpq(size).ceil()).bit_length()


def _mantissa_bits(x: Any) -> int:
    """Enough to resolve the distance from x to an end point."""
    if isinstance(x, Box):
        return x.centre.height_bits()
    return ball(x).real.bits() if isinstance(x, (arb, acb)) else 0
