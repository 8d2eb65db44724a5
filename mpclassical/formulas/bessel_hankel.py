"""Hankel's expansion for large x (DLMF 10.17.3), with ω = x − νπ/2 − π/4, for any real order.

J_ν(x) ~ √(2/(πx))·(cos ω·Σ (−1)^k a_2k(ν)/x^2k − sin ω·Σ (−1)^k a_(2k+1)(ν)/x^(2k+1))
"""

from __future__ import annotations

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.special.bessel_hankel import hankel_sums


def sincos_of_sum(B: Backend, x: Number, angle: Number) -> tuple[Number, Number]:
    """Sine and cosine of x + angle, both extended. x enters by the addition formulas, so it may be 10^308."""
    rounded = B.number(x)
    sin_x, cos_x = B.sincos(rounded)
    sin, cos = B.sincos(angle + (x - rounded))
    return sin_x * cos + cos_x * sin, cos_x * cos - sin_x * sin


def hankel_wave(B: Backend, nu: Number, x: Number) -> tuple[Number, Number]:
    """The factors of the two sums."""
    sin, cos = sincos_of_sum(B, x, -(2 * nu + 1) * B.extended.pi / 4)
    amplitude = B.sqrt(2 / B.pi) / B.sqrt(B.number(x))
    return amplitude * cos, -amplitude * sin


def hankel(B: Backend, nu: Number, x: Number, count: int) -> Scaled:
    """With the coefficients a_k for k < count."""
    f, g = hankel_wave(B, nu, x)
    even, odd = hankel_sums(B, B.number(nu), B.number(x), count)
    return Scaled(f * even + g * odd, 0)


def modified_hankel(B: Backend, nu: Number, x: Number, count: int) -> Scaled:
    """I_ν(x), likewise (DLMF 10.40.1)."""
    even, odd = hankel_sums(B, B.number(nu), B.number(x), count, -1)
    return Scaled((even - odd) / B.sqrt(2 * B.pi * B.number(x)), x)
