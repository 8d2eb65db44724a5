"""Section 3.1 of the paper: Jacobi polynomials in elementary functions, for bounded α and β.

    P_n^(α,β)(cos θ) = G_κ/√(πκ) · (cos χ·U − sin χ·V) / (sin^(α+1/2)(θ/2)·cos^(β+1/2)(θ/2)),

with χ = κθ − (α/2 + 1/4)π, U ~ Σ u_2k/κ^2k and V ~ Σ v_(2k+1)/κ^(2k+1), for 0 < θ < π.
"""

from __future__ import annotations

from mpclassical.backends.protocol import Backend
from mpclassical.families import Jacobi
from mpclassical.families.edge import Position
from mpclassical.formulas.elementary_terms import elementary_terms
from mpclassical.formulas.two_sums import TwoSums
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.power import Series
from mpclassical.special.gamma_ratio import log_gamma_ratio


def jacobi_elementary(
    B: Backend, family: Jacobi, position: Position, table: LaurentTable, normalisation: Series
) -> TwoSums:
    E = B.extended
    _, alpha, beta = family
    cos, minus_sin, terms = elementary_terms(B, family.end(E, False), position, table)
    log_powers = E.log(family.kappa) + alpha * E.log(position.y / 2) + beta * E.log(position.z / 2)
    return TwoSums(log_gamma_ratio(E, *family) - log_powers / 2, cos, minus_sin, terms.times(normalisation))
