"""Section 3.4 of the paper: Jacobi polynomials in elementary functions, for large α and β.

    P_n^(α,β)(x) = 2^((α+β+1)/2)·e^(−κψ)/√(πκ·w·U) · (cos(κχ + π/4)·Σ p_j/κ^j + sin(κχ + π/4)·Σ q_j/κ^j),

with the weight w and U = √((x₊ − x)(x − x₋)), between the turning points x₋ and x₊.
"""

from __future__ import annotations

from mpclassical.backends.protocol import Backend
from mpclassical.families import Jacobi
from mpclassical.families.edge import Position
from mpclassical.formulas.elementary_terms import elementary_terms
from mpclassical.formulas.two_sums import TwoSums
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.normalisation import stirling_ratios


def jacobi_large_parameters(B: Backend, family: Jacobi, position: Position, table: LaurentTable) -> TwoSums:
    E = B.extended
    n, alpha, beta = family
    cos, sin, terms = elementary_terms(B, family.edge(E, False), position, table)
    base = (2 * n + 1) / 2
    taus, sigmas = (base + alpha, base + beta), (base, base + alpha + beta)  # κ(1 ± τ) and κ(1 ∓ σ)
    kappa_psi = (sum(a * E.log(a) for a in sigmas) - sum(a * E.log(a) for a in taus)) / 2
    log = (
        -kappa_psi - (E.log(family.kappa) + alpha * E.log(position.y / 2) + beta * E.log(position.z / 2)) / 2
    )
    normalisation = stirling_ratios(E, len(table.polynomials), taus, sigmas)
    return TwoSums(log, cos, sin, terms.interleaved().times(normalisation))
