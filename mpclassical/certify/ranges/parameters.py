"""A function at an exact x over balls of parameters, from its values on a grid of exact ones.

The polynomial, its norm and its weight each move fast with a parameter, and their changes largely cancel.
Interpolation sees only the net change; Cauchy's estimate bounds what it misses.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

from flint import acb, arb, fmpq

from mpclassical.backends.balls import Balls, ball, plus_minus
from mpclassical.certify.point.contour import parameter_variation
from mpclassical.certify.ranges.boxes import Box, around_zero, hull, meet
from mpclassical.certify.ranges.equation import Pair
from mpclassical.certify.ranges.values import Values, central_value, reduction_of
from mpclassical.certify.ranges.weighted import root_of_weight
from mpclassical.families.factor import Factor
from mpclassical.families.reduction import HALF, base_family

Grid = list[int]  # the number of steps along each parameter, 0 for an exact one

_MOST_POINTS = 36
_UNSEEN_BITS = 32  # a radius this far below the values' precision may be magnified at no cost


class ParameterGrid:
    """For the function that `function_of` makes of any `Values`. Its first entry has this order."""

    def __init__(self, values: Values, norm: str, order: int, function_of: Callable[[Values], Any]) -> None:
        self.values, self.norm, self.order, self.function_of = values, norm, order, function_of
        least = fmpq(1, 2 ** (values.bits + _UNSEEN_BITS))
        boxes = [Box.of(parameter) for parameter in values.parameters]
        self.is_worthwhile = any(box.half_width > least for box in boxes)
        self.boxes = [Box(box.centre, box.half_width and max(box.half_width, least)) for box in boxes]
        self.reach = self._reach()

    def at(self, x: Any, component: int) -> Pair:
        """The function and its derivative. Only `component` is made as narrow as it can be."""
        directly = self.function_of(self.values).at
        sizes = self.sizes(x) if self.is_worthwhile and self.reach > 0 else ()
        if not (sizes and all(size.is_finite() for size in sizes)):
            return directly(x)
        grids = self._grids()
        found = self.interpolated(x, sizes, grids[0])
        rests = [sizes[component] * self._bend(grid) for grid in grids]
        spread = found[component].rad() - rests[0]
        if spread >= rests[0]:
            return found
        known = directly(x)
        if 2 * rests[-1] < known[component].rad():
            grid = next((grid for grid, rest in zip(grids, rests) if rest <= spread), grids[-1])
            found = self.interpolated(x, sizes, grid)
        return meet(found[0], known[0]), meet(found[1], known[1])

    def interpolated(self, x: Any, sizes: Pair, grid: Grid) -> Pair:
        """The hull of the values on a grid, widened by the error of interpolating linearly between them."""
        name, n, bits = self.values.name, self.values.n, self.values.bits
        axes = [
            [box.ends[0], *(box.ends[0] + 2 * box.half_width * k / steps for k in range(1, steps + 1))]
            for box, steps in zip(self.boxes, grid)
        ]
        pairs = [
            self.function_of(Values(name, n, point, self.norm != "standard", bits)).at(x)
            for point in itertools.product(*axes)
        ]
        value, slope = (
            hull(list(samples)) + around_zero(size * self._bend(grid), Box.of(x))
            for samples, size in zip(zip(*pairs), sizes)
        )
        return value, slope

    def sizes(self, x: Any) -> Pair:
        """Bounds on the function and its derivative, for complex parameters within `reach` of the balls.

        They are NaN unless it is analytic there.
        """
        name, n = self.values.name, self.values.n
        discs = [
            acb(box.ball() + plus_minus(arb(self.reach)), plus_minus(arb(self.reach)))
            if box.half_width
            else box.centre
            for box in self.boxes
        ]
        scale = arb(1)
        if self.norm != "standard":
            reduction = reduction_of(name, n, discs, 0)
            log_norm = reduction.log_norm(_RightHalfPlane(self.values.bits))
            scale = (-log_norm.real / 2).upper().exp() / _complex_factor(reduction.factor).abs_lower()
        base = base_family(name, n, discs)
        if not scale.is_finite() or self.norm == "weighted" and 0 in base.position(x):
            return arb("nan"), arb("nan")
        value, slope = (scale * self._polynomial_size(discs, self.order + k, x) for k in (0, 1))
        if self.norm != "weighted":
            return value, slope
        real_parts = [disc.real if isinstance(disc, acb) else disc for disc in discs]
        root = root_of_weight(base_family(name, n, real_parts), x, x)[0].abs_upper()
        return root * value, root * (slope + ball(base.weight_slope(x)).abs_upper() * value)

    def _polynomial_size(self, discs: Sequence[Any], order: int, x: Any) -> arb:
        if order > self.values.n:
            return arb(0)
        factor, family, variable, odd = reduction_of(self.values.name, self.values.n, discs, order)
        size = _complex_factor(factor).abs_upper() * (ball(x).abs_upper() if odd else 1)
        if family.n == 0:
            return size
        point = family.argument(variable.position(x))
        centre, value = central_value(family, point, _UNSEEN_BITS)
        return size * (value.abs_upper() + parameter_variation(centre, family, point))

    def _grids(self) -> list[Grid]:
        """Ever finer, with steps of about one length. The first is the corners."""
        widest = max(box.half_width for box in self.boxes)
        grids = ([int((box.half_width * 2**k / widest).ceil()) for box in self.boxes] for k in range(5))
        return [grid for grid in grids if math.prod(steps + 1 for steps in grid) <= _MOST_POINTS]

    def _bend(self, grid: Grid) -> fmpq:
        """A step h misses h²/8 of the second derivative, which is at most 2/reach² of the size."""
        return sum(
            (box.half_width / (steps * self.reach)) ** 2 for box, steps in zip(self.boxes, grid) if steps
        )

    def _reach(self) -> fmpq:
        """So far that no factor of the function changes much, and halfway to a singularity of the norm."""
        size = sum((abs(box.centre) for box in self.boxes), fmpq(self.values.n))
        reach = fmpq(1, 16 + 2 * int(size.ceil()).bit_length())
        if self.norm == "standard":
            return reach
        poles = (-HALF, 0) if self.values.name == "gegenbauer" else (-1,)
        gaps = [
            abs(box.centre - pole) - box.half_width for box in self.boxes for pole in poles if box.half_width
        ]
        return min(reach, min(gaps) / 2)


class _RightHalfPlane(Balls):
    """What a norm needs for complex parameters. Its logarithms are NaN where they may not be analytic."""

    number = staticmethod(acb)

    @staticmethod
    def log(z: acb) -> acb:
        return z.log() if z.real > 0 else acb("nan")

    @staticmethod
    def lgamma(z: acb) -> acb:
        return z.lgamma() if z.real > 0 else acb("nan")

    def maximum(self, a: acb, b: Any) -> arb:
        return a.real.max(b)


def _complex_factor(factor: Factor) -> acb:
    """But for its sign."""
    value = acb(2) ** factor.twos
    for base, count in factor.above:
        value *= acb(base).rising(count)
    for base, count in factor.below:
        value /= acb(base).rising(count)
    return value
