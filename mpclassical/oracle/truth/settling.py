"""Questions that a ball may leave open: which way a value rounds, or on which side of a number it lies."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeVar

from flint import arb, fmpq

from mpclassical.backends.balls import precision
from mpclassical.errors import AccuracyError

Answer = TypeVar("Answer")

GUARD_BITS = 20  # the first ball then leaves about one question in a million open
_LAST_EXTRA_BITS = 2048  # a value this close to a tie is one, but for a chance of 2^-2048


class Undecided(AccuracyError):
    """The narrowest ball left the question open."""


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10)) + GUARD_BITS


def settle(
    reference: Any,
    x: Any,
    bits: int,
    from_ball: Callable[[arb], Answer | None],
    from_rational: Callable[[fmpq], Answer | None],
    first: arb | None = None,
    written_bits: int = 0,
) -> Answer:
    """Ask of ever narrower balls, and of the exact value if there is one, until an answer is not None.

    `first` is an enclosure at `bits` that the caller has already. `written_bits` is the length of a
    number that the value is compared with, to which it may be that much closer without being equal.
    """
    last = max(bits, written_bits) + _LAST_EXTRA_BITS
    ball = reference.enclose(x, bits) if first is None else first
    tried_rational = False
    while True:
        with precision(bits + GUARD_BITS):
            answer = from_ball(ball)
            if answer is None and not tried_rational:
                tried_rational = True
                rational = _exact_value(reference, x, ball)
                answer = None if rational is None else from_rational(rational)
        if answer is not None:
            return answer
        if bits >= last:
            raise Undecided(
                f"{bits} bits cannot tell the value from a tie in rounding, or from an interval's end"
            )
        bits = min(2 * bits, last)
        ball = reference.enclose(x, bits)


def _exact_value(reference: Any, x: Any, ball: arb) -> fmpq | None:
    if not isinstance(ball, arb):  # a complex value
        return None
    if ball.is_exact() and abs(ball.mid().man_exp()[1]) < 2**20:  # else the rational would be enormous
        return ball.mid().fmpq()
    return reference.rational(x)
