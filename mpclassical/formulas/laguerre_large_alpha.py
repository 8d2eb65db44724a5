"""Section 2 (d) of the paper: Laguerre polynomials in Bessel functions, for large α and n.

    L_n^(α)(4κx) = e^(−κA)·χ·(b/(2κx))^α·Γ(n + α + 1)/n! · (J_α(4κb)·Σ A_k/κ^k − 2b·J_α′(4κb)·Σ B_k/κ^k),

for x < x₂, with τ = α/(2κ), χ = ((4b² − τ²)/(4x − 4x² − τ²))^(1/4), and b such that J_α(4κb) has the
polynomial's phase. The paper does not define the exponent, which is A = τ·(log(b²/x) + σ) − 2x.
"""

from __future__ import annotations

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families import Laguerre
from mpclassical.formulas.matching import Matched
from mpclassical.formulas.two_sums import EntireBessel, TwoSums
from mpclassical.series.normalisation import stirling_ratios


def laguerre_large_alpha(
    B: Backend, family: Laguerre, z: Number, matched: Matched, log_slope: Number, bessel: EntireBessel
) -> TwoSums:
    """L_n^(α)(z), where z = 4κx and log_slope = log(b²/x)."""
    E = B.extended
    (n, alpha), kappa = family, family.kappa
    _, far, stretch, terms = matched
    square = 4 * kappa * z * E.exp(log_slope)  # (4κb)²
    lower, upper, log_bessel = bessel(square)
    derivative = alpha * lower - square * upper / 2  # 4κb·J_α′(4κb), on the scale of `lower`
    chi = E.sqrt(alpha * stretch / far)
    log_gammas = E.lgamma(n + alpha + 1) - E.lgamma(n + 1)
    log = log_bessel + log_gammas + z / 2 + alpha * (log_slope - sigma(E, family)) / 2
    terms = terms.interleaved()
    normalisation = stirling_ratios(E, len(terms.first), [kappa - alpha / 2], [kappa + alpha / 2])
    return TwoSums(log, chi * lower, -chi * derivative / (alpha * stretch), terms.times(normalisation))


def sigma(E: Backend, family: Laguerre) -> Number:
    """The limit of log(b²/x) at x = 0."""
    tau = family.alpha / (2 * family.kappa)
    return ((1 + tau) * E.log(1 + tau) - (1 - tau) * E.log(1 - tau)) / (2 * tau) - 1


def log_slope_direct(E: Backend, family: Laguerre, z: Number, matched: Matched) -> Number:
    """log(b²/x) from (4κb)² = α²(1 + y²), which cancels as x tends to 0."""
    w, _, stretch, _ = matched
    return E.log((1 + w * stretch * stretch) * family.alpha * family.alpha / (4 * family.kappa * z))


def log_slope_from_decay(E: Backend, family: Laguerre, z: Number, matched: Matched, decay: Number) -> Number:
    """The same for x < x₁, where y = iρ, from decay/α = log(1 + ρ) − ρ − log|1 + y²|/2."""
    w, _, stretch, _ = matched
    rho, alpha = E.sqrt(-w) * stretch, family.alpha
    return 2 * (E.log(alpha * (1 + rho)) - rho - decay / alpha) - E.log(4 * family.kappa * abs(z))
