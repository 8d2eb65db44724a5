"""G_κ(α, β) = Γ(n + α + 1)/(n!·κ^α) of section 3.1 of the paper: exactly, and by its expansion

    G_κ ~ (w/κ)^α · Σ C_m(ρ)·(−α)_2m/w^2m,    w = κ − β/2,    ρ = (α + 1)/2.

The expansion (DLMF 5.11.14) needs no gamma function, and nothing in it cancels however large n is.
"""

from __future__ import annotations

from math import factorial

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number
from mpclassical.series.power import exponential


def log_gamma_ratio(E: Backend, n: Number, alpha: Number, beta: Number) -> Number:
    """log G_κ, for extended numbers: the two logarithms are about n·log n, and cancel."""
    return E.lgamma(n + alpha + 1) - E.lgamma(n + 1) - alpha * E.log(n + (alpha + beta + 1) / 2)


def gamma_ratio(B: Backend, n: Number, alpha: Number, beta: Number, terms: int) -> Number:
    """The first terms, for numbers of B with w > 0 and κ > 0. A ball holds their sum, which is not G_κ."""
    w = n + (alpha + 1) / 2
    total, factor = B.number(0), B.number(1)
    for m, coefficient in enumerate(gamma_ratio_coefficients(B, (alpha + 1) / 2, terms)):
        total = total + coefficient * factor
        factor = factor * (2 * m - alpha) * (2 * m + 1 - alpha) / (w * w)
    E = B.extended
    exponent = E.number(alpha) * E.log(E.number(w) / (E.number(w) + E.number(beta) / 2))
    return B.exp(B.number(exponent)) * total


def gamma_ratio_coefficients(B: Backend, rho: Number, count: int) -> list[Number]:
    """The C_m(ρ) of ((y/2)/sinh(y/2))^(2ρ) = Σ C_m·y^2m."""
    logs = [B.number(fmpq.bernoulli(2 * j) / (j * factorial(2 * j))) for j in range(1, count)]
    return exponential([0, *(-rho * c for c in logs)], B.number(1))
