"""The coefficients of the uniform expansions, from those of the elementary one.

A comparison function and its companion have Liouville–Green series of their own, Σ (−i)^j·G_j and
Σ (−i)^j·H_j, in the same phase η, and their Wronskian is 1. Matching the cosine and sine parts gives

    first_k = (−1)^k·Σ_j (−1)^j·H_j·F_(2k−j),    second_k = (−1)^k·Σ_j (−1)^j·G_j·F_(2k+1−j)/t.

With η = t^power·ratio, every factor is a real function of w = t², on either side of the edge. Both
sums are analytic at w = 0, where their poles cancel (Olver, chapters 11 and 12).
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number
from mpclassical.formulas.two_sums import Terms
from mpclassical.series.bessel import debye_polynomials, hankel_coefficients
from mpclassical.series.convolution import convolution
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.liouville_green import Laurent
from mpclassical.series.power import Series

AIRY_ORDERS = (fmpq(2, 3), fmpq(1, 3))  # Ai′ and Ai are Bessel functions of these orders


class Matched(NamedTuple):
    """What a uniform formula takes. All of it is extended, and analytic through the edge."""

    w: Number
    far: Number
    stretch: Number  # η/t^power; but for Debye's series y/t, where η = α(y − arctan y)
    terms: Terms


def matched_terms(power: int, w: Number, f: Series, comparison: tuple[Series, Series]) -> Terms:
    """From F_j, and from (−1)^j·H_j and (−1)^j·G_j, each times t^(power·j). For w ≠ 0."""
    companion, function = comparison
    even, odd = (
        convolution(companion, f, range(0, len(f), 2)),
        convolution(function, f, range(1, len(f), 2)),
    )
    first, second = [], []
    scale, step, odd_scale = 1, -1 / w**power, 1 / w ** ((power + 1) // 2)
    for even_sum, odd_sum in zip(even, odd):
        first.append(even_sum * scale)
        second.append(odd_sum * scale * odd_scale)
        scale = scale * step
    return Terms(first, second)


def hankel_series(
    E: Backend, orders: tuple[Number, Number], count: int, ratio: Number
) -> tuple[Series, Series]:
    """For Bessel functions of fixed orders (DLMF 10.17.3)."""
    companion, function = (hankel_coefficients(E, E.number(nu), count, ratio) for nu in orders)
    return companion, function


def debye_table(E: Backend, count: int) -> LaurentTable:
    """The F_k of J_ν. It serves every order."""
    return LaurentTable.of(E, 3, debye_polynomials(count))


def debye_tables(E: Backend, count: int) -> tuple[LaurentTable, LaurentTable]:
    """H_j(y) and G_j(y) of J_α′ and J_α at α√(1 + y²), for α = 1: Debye's V_j and U_j (DLMF 10.41.9, 11)."""
    function = list(debye_polynomials(count))
    companion = function[:1]
    for before, now in zip(function, function[1:]):  # H_(j+1) = G_(j+1) + (1 + y^−2)·(G_j′ − G_j/(2y))
        slopes = [c * (2 * p - 1) / 2 for p, c in zip(before.powers, before.coefficients)]
        sums = map(sum, zip(now.coefficients, [*slopes, 0, 0], [0, *slopes, 0]))
        companion.append(Laurent(now.low, list(sums)))
    return LaurentTable.of(E, 3, companion), debye_table(E, count)
