"""Truncated power series, as lists with the lowest power first."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

from flint import arb, arb_poly

from mpclassical.backends.protocol import Number

Series = Sequence[Number]

_LONG = 4  # below this length, converting costs more than flint's product saves


def product_term(a: Series, b: Series, k: int) -> Number:
    """The coefficient of power k in a·b, where missing coefficients are 0."""
    first = max(0, k - len(b) + 1)
    return sum(map(mul, a[first : k + 1], b[k - first :: -1]))


def convolution(a: Series, b: Series, powers: range) -> list[Number]:
    """The coefficients of these powers in a·b. Long series of balls go to flint."""
    if min(len(a), len(b)) < _LONG or not {*map(type, a), *map(type, b)} <= {arb, int}:
        return [product_term(a, b, k) for k in powers]
    full = arb_poly(list(a)) * arb_poly(list(b))
    return [full[k] for k in powers]


def quotient(a: Series, b: Series, length: int) -> list[Number]:
    result: list[Number] = []
    for k in range(length):
        result.append(((a[k] if k < len(a) else 0) - product_term(result, b, k)) / b[0])
    return result


def derivative(a: Series) -> list[Number]:
    return [k * a[k] for k in range(1, len(a))]


def exponential(exponent: Series, one: Number) -> list[Number]:
    """exp of a series whose constant term is taken as 0, from k·y_k = Σ j·e_j·y_(k−j)."""
    slope, result = derivative(exponent), [one]
    for k in range(1, len(exponent)):
        result.append(product_term(result, slope, k - 1) / k)
    return result
