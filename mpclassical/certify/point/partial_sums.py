"""Partial sums of the finite series by binary splitting, in integers or in balls."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flint import fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.families import Family

EXACT_DEGREE = 10**4
EXACT_BITS = 4 * 10**7  # the size of an exact sum that takes a few seconds


def partial_sum(family: Family, y: Any, count: int, number: Callable[[Any], Any]) -> tuple[Any, Any, Any]:
    """(total, following, denominator): the first `count` terms of p/p(y = 0), and the next, as fractions.

    `number` turns an integer, or a Gaussian of integers, into the type to work in.
    """
    parts = (y.real, y.imag) if isinstance(y, Gaussian) else (y,)
    scale = parts[0].q.lcm(parts[-1].q)
    whole = [(part * scale).p for part in parts]
    y_above, y_below = number(Gaussian(*whole) if isinstance(y, Gaussian) else whole[0]), number(scale)

    def split(start: int, stop: int) -> tuple[Any, Any, Any]:
        if stop - start == 1:
            above, below = family.series_ratio(start)
            ratio = fmpq(above) / below if above else fmpq(0)
            denominator = y_below * ratio.q
            return denominator, y_above * ratio.p, denominator
        middle = (start + stop) // 2
        (total, product, denominator), (rest, rest_product, rest_denominator) = (
            split(start, middle),
            split(middle, stop),
        )
        return (
            total * rest_denominator + product * rest,
            product * rest_product,
            denominator * rest_denominator,
        )

    return split(0, count)


def exact_value(family: Family, y: Any) -> Any:
    """The value as an fmpq or a Gaussian, or None if that costs too much. α is no integer in [−n, −1]."""
    term_bits = 64 + 2 * sum(map(height, (y, *family.parameters)))
    if family.n > EXACT_DEGREE or family.n * term_bits > EXACT_BITS:
        return None
    total, _, denominator = partial_sum(family, y, family.n + 1, lambda whole: whole)
    return 0 * y + total * (family.at_end().rational() / denominator)


def height(number: Any) -> int:
    """About the bits that it takes to write an exact number, real or complex."""
    if isinstance(number, Gaussian):
        return height(number.real) + height(number.imag)
    return fmpq(number).height_bits()
