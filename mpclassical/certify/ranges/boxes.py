"""Exact intervals and rectangles, and the operations on balls that ranges need."""

from __future__ import annotations

from functools import reduce
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, arb_poly, fmpq

from mpclassical.arguments.exact import dyadic
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, plus_minus


class Box(NamedTuple):
    """An interval if its centre is an fmpq, a rectangle if it is a Gaussian."""

    centre: Any
    half_width: fmpq
    half_height: fmpq = fmpq(0)

    @classmethod
    def of(cls, number: Any) -> Box:
        if isinstance(number, Box):
            return number
        if isinstance(number, acb):
            real, imag = cls.of(number.real), cls.of(number.imag)
            return cls(Gaussian(real.centre, imag.centre), real.half_width, imag.half_width)
        return cls(dyadic(number), dyadic(number.rad())) if isinstance(number, arb) else cls(number, fmpq(0))

    @property
    def is_real(self) -> bool:
        return not isinstance(self.centre, Gaussian)

    @property
    def ends(self) -> tuple[Any, Any]:
        return self.centre - self.half_width, self.centre + self.half_width

    def offsets(self) -> Any:
        """The ball of x - centre."""
        across = plus_minus(arb(self.half_width))
        return across if self.is_real else acb(across, plus_minus(arb(self.half_height)))

    def ball(self) -> Any:
        return ball(self.centre) + self.offsets()

    def image(self, polynomial: arb_poly) -> Any:
        """A polynomial's range, in the centred form."""
        kind = arb_poly if self.is_real else acb_poly
        return kind(polynomial)(kind([ball(self.centre), 1]))(self.offsets())

    def halves(self) -> list[Box]:
        centre, width, height = self
        if width >= height:
            return [Box(centre + side * width / 2, width / 2, height) for side in (-1, 1)]
        return [Box(centre + Gaussian(fmpq(0), side * height / 2), width, height / 2) for side in (-1, 1)]


def hull(balls: list[Any]) -> Any:
    """A ball that holds them all."""
    if any(isinstance(each, acb) for each in balls):
        return acb(hull([each.real for each in balls]), hull([each.imag for each in balls]))
    return reduce(arb.union, balls)


def meet(first: Any, second: Any) -> Any:
    """The intersection of two enclosures of one thing. One that is not finite says nothing."""
    if not (first.is_finite() and second.is_finite()):
        return first if first.is_finite() else second
    if isinstance(first, acb) or isinstance(second, acb):
        return acb(meet(first.real, second.real), meet(first.imag, second.imag))
    return min(first, second, first.intersection(second), key=arb.rad)


def around_zero(size: arb, box: Box) -> Any:
    """The ball, real or complex like the box, of the numbers no larger than `size`."""
    radius = plus_minus(size)
    return radius if box.is_real else acb(radius, radius)


def largest(sizes: list[arb]) -> arb:
    """An upper bound of them all; NaN if one of them is."""
    return reduce(arb.max, [size.upper() for size in sizes])
