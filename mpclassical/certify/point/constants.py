"""Balls for the constants and weights that multiply a polynomial."""

from __future__ import annotations

from typing import Any

from flint import arb, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import Balls, ball
from mpclassical.families.edge import Position
from mpclassical.families.factor import Factor


def guard_bits(*sizes: Any) -> int:
    """Bits that a logarithm loses if it is about as large as these exact numbers, times their logarithms."""
    return 24 + max(max(0, size.p.bit_length() - size.q.bit_length()) for size in map(fmpq, sizes))


def pole_bits(family: Any) -> int:
    """Bits that the norm loses when 1 is added to a rounded parameter just above −1."""
    return sum(guard_bits(1 / (1 + p)) for p in family.parameters if -1 < p < 0)


def factor_ball(factor: Factor, bits: int) -> arb:
    positive = factor.positive()
    if positive is None:
        return arb(0)
    E = Balls(
        bits + guard_bits(factor.twos, *(number for pair in factor.above + factor.below for number in pair))
    )
    with E.scope():
        size = positive.log(E).exp()
        return -size if positive.flips % 2 else size


def log_weight(family: Any, position: Position) -> Any:
    """log |w| at an exact position, or off the axis the principal log w, at the current precision.

    At an end point, the power of 0 is left out.
    """
    a, b, c = family.weight()
    total = ball(position.y) * c if c else arb(0)
    for power, base in ((a, position.y), (b, position.z)):
        if power and base:
            total += (ball(base) if isinstance(base, Gaussian) else abs(arb(base))).log() * power
    return total
