"""Whole parameters at which a polynomial is a multiple of one of lower degree (Szegő, 4.22 and (5.2.1)).

That is so if n + α, n + β or −(n + α + β + 1) is a whole number below n and not negative. The series
about an end point may then divide by 0, and the largest parts of the contour integral cancel.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.backends.balls import ball
from mpclassical.families import Family, Jacobi
from mpclassical.families.edge import Position
from mpclassical.families.factor import Factor


class Deflation(NamedTuple):
    """factor · y^powers[0] · z^powers[1] · family. If the factor is not 0, the family is not degenerate."""

    factor: Factor
    powers: tuple[int, int]
    family: Family

    def end_factors(self, position: Position) -> Any:
        """The powers of y and z, as a ball at the current precision."""
        product: Any = 1
        for base, power in zip(position, self.powers):
            if power:
                product *= ball(base) ** power
        return product


def deflate(family: Family) -> Deflation:
    factor, first, second = Factor(), _order_of_zero(family), 0
    if first:
        factor, family = family.deflated(first)
    if isinstance(family, Jacobi):
        if second := _order_of_zero(family.mirrored()):
            further, mirrored = family.mirrored().deflated(second)
            factor, family = factor.times(further).times(Factor(flips=second)), mirrored.mirrored()
        degree = _exponents(family)[-1]
        if degree.q == 1 and 0 <= degree < family.n:  # Szegő, (4.22.3)
            m = int(degree.p)
            factor = factor.times(Factor(((m + family.alpha + 1, family.n - m),), ((m + 1, family.n - m),)))
            family = family._replace(n=m)
    return Deflation(factor, (first, second), family)


def cancelled_bits(family: Family) -> int:
    """About how many bits of the contour integral cancel because the family is nearly degenerate."""
    bits = 0
    for exponent in _exponents(family):
        nearest = exponent.round()
        if 0 <= nearest < family.n and exponent != nearest:
            gap = exponent - nearest
            bits += gap.q.bit_length() - gap.p.bit_length()
    return bits


def _order_of_zero(family: Family) -> int:
    """At y = 0."""
    alpha = family.alpha
    return int(-alpha.p) if alpha.q == 1 and 1 <= -alpha <= family.n else 0


def _exponents(family: Family) -> list[fmpq]:
    """Those of the contour integral's integrand at its branch points, infinity last."""
    exponents = [family.n + parameter for parameter in family.parameters]
    if isinstance(family, Jacobi):
        exponents.append(-(family.n + family.alpha + family.beta + 1))
    return exponents
