"""Section 2 (b) of the paper: Laguerre polynomials in Bessel functions, for bounded α and x.

L_n^(α)(x) ~ (x/n)^(−α/2)·e^(x/2)·(J_α(2√(nx))·Σ a_k/(−n)^k − √(x/n)·J_(α+1)(2√(nx))·Σ b_k/(−n)^k).
"""

from __future__ import annotations

from math import factorial

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families import Laguerre
from mpclassical.formulas.two_sums import EntireBessel, Terms, TwoSums
from mpclassical.series.power import Series, exponential


def laguerre_simple_bessel(
    B: Backend, family: Laguerre, x: Number, count: int, bessel: EntireBessel
) -> TwoSums:
    E = B.extended
    n, alpha = family
    lower, upper, log_bessel = bessel(4 * n * x)
    a, b = ([c / (-n) ** k for k, c in enumerate(series)] for series in coefficients(E, alpha, x, count))
    return TwoSums(log_bessel + x / 2 + alpha * E.log(n), lower, -x * upper, Terms(a, b))


def coefficients(E: Backend, alpha: Number, x: Number, count: int) -> tuple[Series, Series]:
    """a_k(x) and b_k(x), for k < count."""
    c = generating_series(E, alpha, x, 2 * count)
    a, b = ([_combined(c[k + shift :], shift - alpha, x, k) for k in range(count)] for shift in (0, 1))
    return a, b


def generating_series(E: Backend, alpha: Number, x: Number, length: int) -> Series:
    """The c_k(x) of e^(x·g(s))·(s/(1 − e^−s))^(α+1) = Σ c_k·s^k, where g = 1/s − 1/(e^s − 1) − 1/2."""
    bernoulli = [E.number(fmpq.bernoulli(k) / factorial(k)) for k in range(length + 1)]
    exponent = [-x * bernoulli[k + 1] - (alpha + 1) * bernoulli[k] / k for k in range(1, length)]
    return exponential([0, *exponent], E.number(1))


def _combined(c: Series, base: Number, x: Number, k: int) -> Number:
    """Σ_m binomial(k, m)·(base + m)_(k−m)·x^m·c_m, by Horner's rule."""
    total, weight = c[k], 0 * base + 1
    for m in range(k - 1, -1, -1):
        weight = weight * (base + m) * (m + 1) / (k - m)
        total = total * x + weight * c[m]
    return total
