"""Section 3.2 of the paper: Jacobi polynomials in Bessel functions, for bounded α and β.

    P_n^(α,β)(cos θ) = G_κ·√(θ/sin θ)/(sin^α(θ/2)·cos^β(θ/2)) · (J_α(κθ)·S + J_(α+1)(κθ)·T/κ),

with S ~ Σ S_k/κ^2k and T ~ Σ T_k/κ^2k, for 0 ≤ θ < π. Beyond x = 1 it holds with an imaginary θ.
"""

from __future__ import annotations

from mpclassical.backends.protocol import Backend
from mpclassical.families import Jacobi
from mpclassical.formulas.matching import Matched
from mpclassical.formulas.two_sums import EntireBessel, TwoSums
from mpclassical.series.power import Series
from mpclassical.special.gamma_ratio import log_gamma_ratio


def jacobi_bessel(
    B: Backend, family: Jacobi, matched: Matched, normalisation: Series, bessel: EntireBessel
) -> TwoSums:
    E = B.extended
    _, alpha, beta = family
    w, far, ratio, terms = matched  # w = tan²(θ/2), far = 2cos²(θ/2), ratio = κθ/tan(θ/2)
    lower, upper, log_bessel = bessel(w * ratio * ratio)
    amplitude = E.sqrt(ratio / (family.kappa * far))
    log_powers = alpha * E.log(ratio / 2) - (alpha + beta) * E.log(far / 2) / 2
    log = log_bessel + log_gamma_ratio(E, *family) + log_powers
    return TwoSums(log, amplitude * lower, amplitude * upper * w * ratio / 2, terms.times(normalisation))
