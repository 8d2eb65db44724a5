"""Section 3.3: Laguerre polynomials, for large β and x near 1. It converges for −1 < x < 3.

    P_n^(α,β)(1 − 2z/b) = (1 − z/b)^n · W,    W = L_n^(α)(z)·R + L_(n−1)^(α)(z)·S,

with b = β + n, R ~ Σ r_k/b^k and S ~ Σ s_k/b^k.
`terms=k` keeps r₀, …, r_(k−1) and s₀, …, s_(k−1), and leaves an error of the order (β + n)^−k.
Where α > β and x < 0 it is the mirror image, for large α and x near −1, and needs x > −3.

Examples
--------
>>> import mpclassical as mc
>>> e = mc.expansions.jacobi_large_beta
>>> e.terms_needed(10, "1/3", 1000, "0.998"), e.terms_needed(10, 1000, "1/3", "-0.998")
(7, 7)
"""

from __future__ import annotations

from functools import partial
from operator import add, mul, sub, truediv
from typing import Any

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.formulas.record import Formula, Summing, needs, needs_weight
from mpclassical.series.power import Series, derivative


def domain(n: int, alpha: fmpq, beta: fmpq, x: fmpq) -> None:
    needs_weight(alpha=alpha, beta=beta)
    if alpha > beta and x < 0:
        needs(x > -3, "x > -3 when alpha > beta", x=x)
        needs(n + alpha > 0, "n + alpha > 0", n=n, alpha=alpha)
    else:
        needs(-1 < x < 3, "-1 < x < 3", x=x)
        needs(n + beta > 0, "n + beta > 0", n=n, beta=beta)


def setup(E: Backend, terms: int, n: int, alpha: fmpq, beta: fmpq) -> tuple[Any, ...]:
    return terms, n, alpha, beta


def total(B: Summing, form: tuple[Any, ...], x: Any) -> Scaled:
    terms, n, alpha, beta = form

    def mirrored(x: Any) -> Scaled:
        mantissa, log = _near_one(B, terms, n, beta, alpha, -x)
        return Scaled(-mantissa if n % 2 else mantissa, log)

    direct = partial(_near_one, B, terms, n, alpha, beta)
    return Scaled(*B.either(x, mirrored, direct, x)) if alpha > beta else direct(x)


def _near_one(B: Summing, terms: int, n: int, alpha: fmpq, beta: fmpq, x: Any) -> Scaled:
    E = B.extended
    b = beta + n
    z = (1 - x) * (b / 2)

    def size(M: Backend) -> Number:
        """The two parts cancel when n ≫ β, and so does a late coefficient in itself."""
        return sum(map(sum, _terms(M, terms, n, alpha, b, abs(M.number(z)), 1))) / 3

    R, S = map(B.series, _terms(B, terms, n, alpha, b, B.number(z)))
    L_n, L_before, log_L = B.laguerre_pair(n, alpha, z)
    W = B.checked(L_n * R + L_before * S, size)
    return Scaled(W, E.log(E.number((1 + x) / 2)) * n + log_L)


def _terms(
    B: Backend, count: int, n: int, alpha: Any, b: Any, z: Number, sign: int = -1
) -> tuple[Series, Series]:
    """r_k/b^k and s_k/b^k, for k < count. With sign = 1 every sign is +, which gives the size of their parts.

    Expand Φ = e^y·(1 − y/(b − z))^b = Σ Φ_k(y)/b^k, and put z^j·L_(n−j)^(α+j)(z) = X_j·L_n + Y_j·L_(n−1)
    for y^j. The polynomials Φ_k follow from b·Φ′ = (z + y)·(Φ′ − Φ).
    """
    zero, one, alpha, b = map(B.number, (0, 1, alpha, b))
    X, Y = [one, sign * n * one], [zero, n + alpha if sign < 0 else abs(n + alpha)]
    for j in range(2 * count - 3):
        slope, rate = alpha + (j + 1) + sign * z, (j - n if sign < 0 else abs(j - n)) * z
        for sequence in (X, Y):
            sequence.append(slope * sequence[j + 1] + rate * sequence[j])
    r, s, phi = [one], [zero], [one]
    divisors = [j * b for j in range(1, 2 * count - 1)]
    for _ in range(count - 1):
        defect = list(map(add if sign > 0 else sub, [*derivative(phi), zero], phi))
        slopes = [z * same + lower for same, lower in zip([*defect, zero], [zero, *defect])]
        phi = [zero, *map(truediv, slopes, divisors)]
        r.append(sum(map(mul, phi, X)))
        s.append(sum(map(mul, phi, Y)))
    return r, s


FORMULA = Formula("jacobi_large_beta", "jacobi", domain, setup, total, __doc__)
