"""Section 2 (b): Bessel functions, for large n, and bounded α and x of either sign.

    L_n^(α)(x) ~ (x/n)^(−α/2)·e^(x/2)·(J_α(2√(nx))·Σ a_k/(−n)^k − √(x/n)·J_(α+1)(2√(nx))·Σ b_k/(−n)^k).

`terms=k` keeps a₀, …, a_(k−1) and b₀, …, b_(k−1), and leaves an error of the order n^−k.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.laguerre_simple_bessel.terms_needed(1000, "2.5", [1, 100])
array([5, 11], dtype=object)
"""

from __future__ import annotations

from math import factorial
from typing import Any

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.formulas.record import Formula, Summing, needs, needs_weight
from mpclassical.series.power import Series, exponential


def domain(n: int, alpha: fmpq, x: fmpq) -> None:
    needs_weight(alpha=alpha)
    needs(n > 0, "n > 0", n=n)


def setup(E: Backend, terms: int, n: int, alpha: fmpq) -> tuple[Any, ...]:
    """log f(x, s) = x·g(s) + (α + 1)·log(s/(1 − e^−s)), by the coefficients of its two parts in s."""
    bernoulli = [E.number(fmpq.bernoulli(k) / factorial(k)) for k in range(2 * terms + 1)]
    log_f = [(-bernoulli[k + 1], -E.number(alpha + 1) * bernoulli[k] / k) for k in range(1, 2 * terms)]
    return terms, n, alpha, log_f, E.number(alpha) * E.log(E.number(n))


def total(B: Summing, form: tuple[Any, ...], x: Any) -> Scaled:
    terms, n, alpha, log_f, log_power = form
    extended = B.extended.number(x)
    J_alpha, J_next, log_J = B.bessel_pair(alpha, extended * (4 * n))  # each over √(nx)^(its order)
    step = -1 / B.number(n)

    def size(M: Backend) -> Number:
        """For a large x or α, a coefficient cancels in itself."""
        sizes, far = [(abs(M.number(g)), abs(M.number(rest))) for g, rest in log_f], abs(M.number(x))
        a, b = _coefficients(M, terms, sizes, abs(M.number(alpha)), far)
        return M.series(a, -M.number(step)) + M.sqrt(far / n) * M.series(b, -M.number(step))

    a, b = _coefficients(B, terms, log_f, -B.number(alpha), B.number(x))
    W = J_alpha * B.series(a, step) - B.number(x) * J_next * B.series(b, step)
    return Scaled(B.checked(W, size), log_power + extended / 2 + log_J)


def _coefficients(
    B: Backend, terms: int, log_f: Any, minus_alpha: Number, x: Number
) -> tuple[Series, Series]:
    """The a_k and the b_k, from f = Σ c_m·s^m."""
    c = exponential([0, *(x * B.number(g) + B.number(rest) for g, rest in log_f)], B.number(1))
    a = [_combined(c[k:], minus_alpha, x, k) for k in range(terms)]
    return a, [_combined(c[k + 1 :], 1 + minus_alpha, x, k) for k in range(terms)]


def _combined(c: Series, base: Number, x: Number, k: int) -> Number:
    """Σ_m binomial(k, m)·(base + m)_(k−m)·x^m·c_m, by Horner's rule."""
    total, weight = c[k], 0 * base + 1
    for m in range(k - 1, -1, -1):
        weight = weight * (base + m) * (m + 1) / (k - m)
        total = total * x + weight * c[m]
    return total


FORMULA = Formula("laguerre_simple_bessel", "laguerre", domain, setup, total, __doc__)
