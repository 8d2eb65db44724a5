"""Section 3.1: cosines and sines, for large n, bounded α and β, and −1 < x < 1 away from the ends.

    P_n^(α,β)(cos θ) = G_κ/√(πκ) · (cos χ·U − sin χ·V) / (sin^(α+1/2)(θ/2)·cos^(β+1/2)(θ/2)),

with κ = n + (α + β + 1)/2, χ = κθ − (α/2 + 1/4)π, U ~ Σ u_2k/κ^2k and V ~ Σ v_(2k+1)/κ^(2k+1).
`terms=k` keeps u₀, …, u_(2k−2) and v₁, …, v_(2k−1), and leaves an error of the order κ^−2k.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.jacobi_elementary.terms_needed(200, "1/3", "1/5", "0.2", tolerance=1e-50)
15
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from mpclassical.backends.protocol import Backend, Scaled
from mpclassical.families import Jacobi
from mpclassical.families.edge import Position
from mpclassical.formulas.elementary import Elementary, wave
from mpclassical.formulas.record import Formula, Summing, needs, needs_weight
from mpclassical.formulas.two_sums import Cut, TwoSums
from mpclassical.series.laurent_table import LaurentTable, shared
from mpclassical.series.normalisation import shifted_gammas
from mpclassical.special.gamma_ratio import log_gamma_ratio


def domain(n: int, alpha: fmpq, beta: fmpq, x: fmpq) -> None:
    needs_kappa(n, alpha, beta)
    needs(-1 < x < 1, "-1 < x < 1", x=x)


def setup(E: Backend, terms: int, *exact: Any) -> tuple[Any, ...]:
    family = Jacobi(*exact).lifted(E)
    sums = TwoSums(end_table(Jacobi(*exact), E, 2 * terms), family.kappa, end_cut(E, terms, *exact))
    log_front = log_gamma_ratio(E, *family) - E.log(family.kappa) / 2  # of G_κ/√κ
    return Elementary(family.end(E, False), sums), family.alpha, family.beta, log_front


def total(B: Summing, form: tuple[Any, ...], x: Any) -> Scaled:
    E = B.extended
    elementary, alpha, beta, log_front = form
    y, z = E.number(1 - x), E.number(1 + x)  # 2·sin²(θ/2) and 2·cos²(θ/2)
    amplitude, chi, U, V, _ = wave(B, elementary, Position(y, z))  # the amplitude is 1/√(π·sin(θ/2)·cos(θ/2))
    sin_chi, cos_chi = B.sincos(chi)
    log_sines = (alpha * E.log(y / 2) + beta * E.log(z / 2)) / 2  # of sin^α(θ/2)·cos^β(θ/2)
    return Scaled(amplitude * (cos_chi * U - sin_chi * V), log_front - log_sines)


def needs_kappa(n: int, alpha: fmpq, beta: fmpq) -> None:
    needs_weight(alpha=alpha, beta=beta)
    needs(2 * n + alpha + beta > -1, "2n + alpha + beta > -1", n=n, alpha=alpha, beta=beta)


def end_table(family: Jacobi, E: Backend, orders: int) -> LaurentTable:
    """One table serves every degree."""
    return shared(E, _solved, orders, *family.parameters)


def end_cut(E: Backend, terms: int, n: int, alpha: fmpq, beta: fmpq) -> Cut:
    shifts = (1 + alpha + beta) / 2, (1 + alpha - beta) / 2
    return Cut(terms, shifted_gammas(E, terms, E.number(n + shifts[0]), shifts))


def _solved(E: Backend, orders: int, alpha: fmpq, beta: fmpq) -> LaurentTable:
    return LaurentTable.solving(E, Jacobi(0, alpha, beta).lifted(E).end(E, False).equation(E), orders)


FORMULA = Formula("jacobi_elementary", "jacobi", domain, setup, total, __doc__)
