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
    on_axis = not box.is_real and abs(box.centre.imag) <= box.half_height
    at_cut = isinstance(base, Jacobi) and on_axis and box.centre.real - box.half_width <= -1
    value, slope = (
        reference_of_degree(name, norm, derivative + k, n, *parameters).enclose(box.centre, bits)
        for k in (0, 1)
    )
    with precision(bits + 2 * guard_bits(n, *parameters)):
        result = polynomial_equation(base).carry((value, slope), box.offsets(), box, unknown)[0]
    if at_cut or not result.is_finite():
        raise AccuracyError(f"at the degree {shown(n)}, a ball for x must miss the end points and the cut")
    return result
