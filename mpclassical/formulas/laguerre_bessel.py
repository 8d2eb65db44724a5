"""Section 2 (c) of the paper: Laguerre polynomials in Bessel functions, for bounded α.

    L_n^(α)(2νx) = e^(νx)·χ/(2^α·ζ^(α/2)) · (J_α(2ν√ζ)·A − J_(α+1)(2ν√ζ)·B/√ζ),

with ν = 2κ, χ = (1 − x)^(−1/4)·(ζ/x)^(α/2+1/4), A ~ Σ A_2j/ν^2j and B ~ Σ B_(2j+1)/ν^(2j+1), for x < 1.
"""

from __future__ import annotations

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families import Laguerre
from mpclassical.formulas.matching import Matched
from mpclassical.formulas.two_sums import EntireBessel, TwoSums
from mpclassical.series.power import Series


def laguerre_bessel(
    B: Backend, family: Laguerre, z: Number, matched: Matched, normalisation: Series, bessel: EntireBessel
) -> TwoSums:
    """L_n^(α)(z), where z = 2νx."""
    E = B.extended
    w, far, ratio, terms = matched
    lower, upper, log_bessel = bessel(w * ratio * ratio)  # of (2ν√ζ)²
    amplitude = E.sqrt(ratio / far)
    log = log_bessel + z / 2 + family.alpha * E.log(ratio * ratio * family.kappa / (4 * far)) / 2
    return TwoSums(log, amplitude * lower, amplitude * upper * w * ratio / 2, terms.times(normalisation))
