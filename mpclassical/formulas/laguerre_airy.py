"""Section 2 (a) of the paper: Laguerre polynomials in Airy functions, for bounded α.

    L_n^(α)(νx) = (−1)^n·e^(νx/2)·χ/(2^α·ν^(1/3)) · (Ai(ν^(2/3)ζ)·A + ν^(−4/3)·Ai′(ν^(2/3)ζ)·B),

with ν = 4κ, χ = √2·x^(−1/4−α/2)·(ζ/(x − 1))^(1/4), A ~ Σ α_2j/ν^2j and B ~ Σ β_(2j+1)/ν^2j, for x > 0.
"""

from __future__ import annotations

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families import Laguerre
from mpclassical.formulas.matching import Matched
from mpclassical.formulas.two_sums import TwoSums
from mpclassical.series.power import Series
from mpclassical.special.airy import airy_scaled


def laguerre_airy(
    B: Backend, family: Laguerre, z: Number, matched: Matched, normalisation: Series
) -> TwoSums:
    """(−1)^n·L_n^(α)(z), where z = νx."""
    E = B.extended
    w, far, ratio, terms = matched
    stretch = E.cbrt(3 * ratio / 2)  # ν^(2/3)·ζ = −w·stretch²
    ai, ai_prime, log_airy = airy_scaled(B, -w * stretch * stretch)
    amplitude = E.sqrt(2 * stretch / far)
    log = log_airy + z / 2 - family.alpha * E.log(z / family.kappa) / 2
    return TwoSums(log, amplitude * ai, amplitude * ai_prime / stretch, terms.times(normalisation))
