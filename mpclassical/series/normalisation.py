"""Series that turn the recursion's coefficients into the paper's.

The recursion's constants make √h the exact factor in front of the sums. The paper writes a simpler factor
there, so its coefficients hold the ratio of the two, which comes from Stirling's series (DLMF 5.11.8).
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from mpclassical.backends.protocol import Backend, Known, Number
from mpclassical.series.laurent_table import shared
from mpclassical.series.power import exponential


def shifted_gammas(E: Backend, count: int, kappa: Number, shifts: Sequence[fmpq]) -> list[Number]:
    """The terms in κ^−2k of Π √(Γ(κ + 1 − a)/Γ(κ + a))·κ^(a − 1/2), over the shifts a."""
    terms, scale = [], E.number(1)
    for coefficient in shared(E, shifted_gamma_coefficients, count, *shifts):
        terms.append(coefficient * scale)
        scale = scale / (kappa * kappa)
    return terms


def stirling_ratios(E: Backend, count: int, above: Sequence[Known], below: Sequence[Known]) -> list[Number]:
    """The terms of √(Π R(above)/Π R(below)), with R(a) = Γ(a + 1/2)/(√(2π)·a^a·e^(−a)) and every a large."""
    exponent = [E.number(0)] * count
    for k in range(1, count, 2):
        powers = sum(a**-k for a in above) - sum(a**-k for a in below)
        at_half = (fmpq(1, 2**k) - 1) * fmpq.bernoulli(k + 1)  # B_(k+1)(1/2)
        exponent[k] = E.number(at_half / (2 * k * (k + 1))) * powers
    return exponential(exponent, E.number(1))


def shifted_gamma_coefficients(E: Backend, count: int, *shifts: fmpq) -> list[Number]:
    exponent = [E.number(0)]
    for k in range(2, 2 * count, 2):
        bernoulli = E.polynomial([E.number(c) for c in fmpq_poly.bernoulli_poly(k + 1).coeffs()])
        exponent.append(sum(E.polyval(bernoulli, E.number(a)) for a in shifts) / (k * (k + 1)))
    return exponential(exponent, E.number(1))
