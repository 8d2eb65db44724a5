"""The range on a ball of x at a degree that is negative or not whole, from the ball's centre."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import arb

from mpclassical.arguments.exact import is_ball, shown
from mpclassical.backends.balls import precision
from mpclassical.certify.point.any_degree import reference_of_degree
from mpclassical.certify.point.constants import guard_bits
from mpclassical.certify.ranges.boxes import Box
from mpclassical.certify.ranges.equation import polynomial_equation
from mpclassical.errors import AccuracyError
from mpclassical.families import Jacobi
from mpclassical.families.reduction import base_family


def enclose_from_centre(
    name: str, n: Any, parameters: Sequence[Any], x: Any, norm: str, derivative: int, bits: int
) -> Any:
    """As `enclose_range`, but it is tight only on narrow balls."""
    if any(map(is_ball, parameters)):
        raise ValueError(f"a degree that is negative or not whole needs exact parameters, got n = {shown(n)}")
    box, base, unknown = Box.of(x), base_family(name, n, parameters, derivative), (arb("nan"), arb("nan"))
    real, imag = (box.centre, 0) if box.is_real else (box.centre.real, box.centre.imag)
    at_cut = isinstance(base, Jacobi) and abs(imag) <= box.half_height and real - box.half_width <= -1
    references: list[Any] = [reference_of_degree(name, norm, derivative + k, n, *parameters) for k in (0, 1)]
    value, slope = (reference.enclose(box.centre, bits) for reference in references)
    guard = 2 * guard_bits(n, *parameters)
    with precision(bits + guard):
        result = polynomial_equation(base).carry((value, slope), box.offsets(), box, unknown)[0]
    if not (at_cut or result.is_finite()):  # as at y = 0, where only the equation is singular
        with precision(min(bits, guard_bits(1 / max(box.half_width, box.half_height))) + guard):
            result = references[0].polynomial(derivative).over(box.ball())
        result = result.real if box.is_real else result
    # The centre of a real ball has shown whether this function has a cut.
    if at_cut and not (box.is_real and result.is_finite()):
        raise AccuracyError(f"at the degree {shown(n)}, a ball for x must miss -1 and the cut below it")
    if not result.is_finite():
        raise AccuracyError(f"no finite ball was found for {name} of degree {shown(n)}; try a narrower x")
    return result
