"""Coefficients and sums of the expansions of Bessel functions."""

from __future__ import annotations

from functools import lru_cache
from itertools import islice

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number
from mpclassical.series.liouville_green import Equation, Laurent, laurent_terms


def hankel_coefficients(B: Backend, nu: Number, count: int, unit: Number = 1) -> list[Number]:
    """a_k(ν)/unit^k for k < count (DLMF 10.17.1)."""
    coefficients, twice, step = [B.number(1)], 2 * nu, 8 * unit
    for k in range(1, count):
        odd = 2 * k - 1
        coefficients.append(coefficients[-1] * ((twice - odd) * (twice + odd) / (step * k)))
    return coefficients


def hankel_sums(B: Backend, nu: Number, x: Number, count: int, sign: int = 1) -> tuple[Number, Number]:
    """Σ (−sign)^⌊k/2⌋·a_k(ν)/x^k over even and over odd k < count, for count ≥ 2 (DLMF 10.17.3, 10.40.1)."""
    unit = 1 + nu * nu  # keeps the coefficients within the range of a double
    coefficients = hankel_coefficients(B, nu, count, unit)
    inverse = unit / x
    square = -sign * inverse * inverse
    even, odd = (B.series(coefficients[parity::2], square) for parity in (0, 1))
    return even, inverse * odd


def bessel_equation(one: Number) -> Equation:
    """Bessel's equation in t = √(x² − ν²)/ν, with ν as its large parameter: m = (1 + t²)/t²."""
    return Equation.with_turning_point([one, one])


@lru_cache(maxsize=32)
def debye_polynomials(count: int) -> tuple[Laurent, ...]:
    """F_k(t) = i^k·U_k(−i/t) for k < count, exactly: Debye's polynomials (DLMF 10.41.9)."""
    # The recursion wants room for a constant term, though all powers from 0 on come out as 0.
    padded = Equation.with_turning_point([fmpq(1), fmpq(1), fmpq(0)])
    terms = islice(laurent_terms(padded, fmpq(1)), count)
    return tuple(Laurent(low, values[: max(1, -(low // 2))]) for low, values in terms)
