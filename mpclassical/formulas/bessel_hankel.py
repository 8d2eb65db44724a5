"""Hankel's expansion of J_ν(x) for large x > 0, and any real order (DLMF 10.17.3).

    J_ν(x) ~ √(2/(πx))·(cos ω·P − sin ω·Q),    ω = x − νπ/2 − π/4,

with P ~ Σ (−1)^k·a_2k(ν)/x^2k and Q ~ Σ (−1)^k·a_(2k+1)(ν)/x^(2k+1). `terms=k` keeps a_0, …, a_(2k−1).

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.bessel_hankel.terms_needed(0, [10, 100]).tolist()
[None, 5]
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.formulas.record import Formula, Summing, needs
from mpclassical.series.bessel import hankel_coefficients, hankel_sums


def sincos_of_sum(B: Backend, x: Number, angle: Number) -> tuple[Number, Number]:
    """Sine and cosine of x + angle, both extended. x enters by the addition formulas, so it may be 10^308."""
    rounded = B.number(x)
    sin_x, cos_x = B.sincos(rounded)
    sin, cos = B.sincos(angle + (x - rounded))
    return sin_x * cos + cos_x * sin, cos_x * cos - sin_x * sin


def hankel(B: Backend, nu: Number, x: Number, count: int) -> Scaled:
    """With the coefficients a_k for k < count."""
    sin_omega, cos_omega = sincos_of_sum(B, x, -(2 * nu + 1) * B.extended.pi / 4)
    P, Q = hankel_sums(B, B.number(nu), B.number(x), count)
    return Scaled(B.sqrt(2 / B.pi) / B.sqrt(B.number(x)) * (cos_omega * P - sin_omega * Q), 0)


def modified_hankel(B: Backend, nu: Number, x: Number, count: int) -> Scaled:
    """I_ν(x), likewise (DLMF 10.40.1)."""
    even, odd = hankel_sums(B, B.number(nu), B.number(x), count, -1)
    return Scaled((even - odd) / B.sqrt(2 * B.pi * B.number(x)), x)


def domain(nu: fmpq, x: fmpq) -> None:
    needs(x > 0, "x > 0", x=x)


def setup(E: Backend, terms: int, nu: fmpq) -> tuple[Any, ...]:
    return E.number(nu), 2 * terms


def total(B: Summing, form: tuple[Any, ...], x: Any) -> Scaled:
    nu, count = form

    def size(M: Backend) -> Number:
        return sum(map(abs, hankel_coefficients(M, M.number(nu), count, M.number(x))))

    return Scaled(B.checked(hankel(B, nu, B.extended.number(x), count).mantissa, size), 0)


FORMULA = Formula("bessel_hankel", "besselj", domain, setup, total, __doc__)
