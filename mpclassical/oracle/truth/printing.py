"""One value as decimal text: correctly rounded, or as an enclosure."""

from __future__ import annotations

from typing import Any

from mpclassical.errors import AccuracyError
from mpclassical.oracle.numbers.cells import parts
from mpclassical.oracle.truth.settling import Undecided, bits_for, settle
from mpclassical.oracle.truth.subject import Point
from mpclassical.output.digits import decimal_ball, joined, rounded_ball, rounded_rational

# A complex value has no exact form to settle a tie or a zero part. This many bits further, the midpoint does.
_HOPELESS_BITS = 1000


def value_text(point: Point, digits: int) -> str:
    """The value to so many significant digits; of a complex one, each part."""
    bits = bits_for(digits)

    def from_ball(ball: Any) -> str | None:
        texts = [rounded_ball(part, digits) for part in parts(ball)]
        if len(texts) == 2 and ball.rel_accuracy_bits() > bits + _HOPELESS_BITS:
            texts = ["0" if part.contains(0) else rounded_ball(part.mid(), digits) for part in parts(ball)]
        return None if None in texts else joined([str(text) for text in texts])

    try:
        return settle(
            point.reference, point.x, bits, from_ball, lambda exact: rounded_rational(exact, digits)
        )
    except Undecided as error:
        raise AccuracyError(
            "the value cannot be told from 0, or from a tie in rounding; try --enclose"
        ) from error


def enclosure_text(point: Point, digits: int) -> str:
    """[mid +/- rad], which holds the value as printed. One more digit keeps rad below 10^-digits·|mid|."""
    ball = point.reference.enclose(point.x, bits_for(digits))
    texts = ["[{} +/- {}]".format(*decimal_ball(part, digits + 1)) for part in parts(ball)]
    return " + ".join(texts) + "j" * (len(texts) - 1)
