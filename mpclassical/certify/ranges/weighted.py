"""The range of a weighted function φ = p·√(w/h), and of its derivative, on one interval."""

from __future__ import annotations

import math
from typing import Any

from flint import arb, fmpq

from mpclassical.backends.balls import plus_minus
from mpclassical.certify.ranges.boxes import Box, hull, largest, meet
from mpclassical.certify.ranges.equation import Pair, pearson, weighted_equation
from mpclassical.certify.ranges.polynomial import PolynomialRange
from mpclassical.certify.ranges.values import Values
from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.reduction import base_family


class WeightedRange:
    """A ball is NaN where the function or its derivative is unbounded."""

    def __init__(self, values: Values) -> None:
        self.base = base_family(values.name, values.n, values.parameters)
        self.polynomial = PolynomialRange(values, 0)
        self.equation = weighted_equation(self.base)

    def at(self, x: fmpq) -> Pair:
        return self._weighted(self.polynomial.at(x), x, x)

    def over(self, box: Box) -> Pair:
        known = self._from_energy(box)
        if not known[1].is_finite():  # as at an end point
            value, slope = self._weighted(self.polynomial.over(box), *box.ends)
            known = meet(known[0], value), slope
        return self.equation.carry(self.at(box.centre), box.offsets(), box, known)

    def _weighted(self, polynomial: Pair, a: fmpq, b: fmpq) -> Pair:
        root, root_slope = root_of_weight(self.base, a, b)
        return root * polynomial[0], root * polynomial[1] + root_slope * polynomial[0]

    def _from_energy(self, box: Box) -> Pair:
        """Bounds from T = Wφ² + ψ², where ψ = σφ′ and W is the potential, so that T′ = W′φ².

        At a local maximum of |ψ|, T is ψ². At one of |φ|, T is Wφ², and W is not negative.
        """
        sigma, _, potential = self.equation
        a, b = (arb(end) for end in box.ends)
        values, momenta = zip(*(self._state(end) for end in box.ends), strict=True)
        energies = [potential(x) * v * v + m * m for x, v, m in zip((a, b), values, momenta, strict=True)]
        trend, levels = potential.derivative(), box.image(potential)
        if not (trend(a) <= 0 or trend(b) >= 0):  # T may peak inside, but T/W falls on the way there
            energies.append(energies[0] * levels.upper() / potential(a) if potential(a) > 0 else arb("nan"))
        energy = largest([*energies, arb(0)])
        inside = arb(0) if levels < 0 else (energy / levels.lower()).sqrt()
        if not (levels < 0 or levels > 0):  # a turning point: the bound for ψ has to serve
            inside = arb("nan")
        momentum = largest([*map(abs, momenta), energy.sqrt()])
        return plus_minus(largest([*map(abs, values), inside])), plus_minus(momentum) / box.image(sigma)

    def _state(self, x: fmpq) -> Pair:
        """φ and ψ, which unlike φ′ is finite wherever φ is."""
        sigma, omega, _ = pearson(self.base)
        value, slope = self.polynomial.at(x)
        root, _ = root_of_weight(self.base, x, x)
        return root * value, root * (sigma(arb(x)) * slope + omega(arb(x)) * value)


def root_of_weight(base: Any, a: fmpq, b: fmpq) -> Pair:
    """√w and its derivative on [a, b], factor by factor."""
    if isinstance(base, Jacobi):
        factors = [_power(1 - a, 1 - b, base.alpha / 2, -1), _power(1 + a, 1 + b, base.beta / 2, 1)]
    else:
        extremes = [a, b, fmpq(0)] if a < 0 < b else [a, b]
        decay = hull([arb(-base.position(x).y / 2).exp() for x in extremes])
        if isinstance(base, Laguerre):
            factors = [(decay, -decay / 2), _power(a, b, base.alpha / 2, 1)]
        else:
            factors = [(decay, decay * base.weight_slope(hull([arb(a), arb(b)]))), (arb(1), arb(0))]
    (first, first_slope), (second, second_slope) = factors
    return first * second, first_slope * second + first * second_slope


def _power(start: fmpq, end: fmpq, exponent: Any, direction: int) -> Pair:
    """d^exponent and its derivative in x, while the distance d = const ± x runs from start to end."""
    if exponent == 0:
        return arb(1), arb(0)
    corners = [(distance, extreme) for distance in {start, end} for extreme in set(Box.of(exponent).ends)]
    value, lowered = (hull([_raised(d, extreme - drop) for d, extreme in corners]) for drop in (0, 1))
    return value, direction * exponent * lowered


def _raised(distance: fmpq, exponent: fmpq) -> arb:
    if distance:
        return (arb(distance).log() * exponent).exp()
    return arb(math.nan if exponent < 0 else int(exponent == 0))
