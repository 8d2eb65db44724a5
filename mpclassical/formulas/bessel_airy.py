"""The Airy-type expansion of J_ν term by term, for ν > 0 and x > 0 (DLMF 10.20.4).

    J_ν(νz) ~ (4ζ/(1 − z²))^(1/4)/ν^(1/3) · (Ai(ν^(2/3)ζ)·Σ A_k/ν^2k + ν^(−4/3)·Ai′(ν^(2/3)ζ)·Σ B_k/ν^2k)

Next to the turning point, `airy_type` has the same form with its sums collapsed for speed.
"""

from __future__ import annotations

from collections.abc import Callable

from mpclassical.backends.protocol import Backend, Number
from mpclassical.formulas.matching import Matched
from mpclassical.formulas.two_sums import TwoSums
from mpclassical.special.airy import airy_scaled


def bessel_airy(
    B: Backend, matched: Matched, airy: Callable[..., tuple[Number, ...]] = airy_scaled
) -> TwoSums:
    E = B.extended
    w, nu, ratio, terms = matched
    stretch = E.cbrt(3 * ratio / 2)  # ν^(2/3)·ζ = −w·stretch²
    ai, ai_prime, log = airy(B, -w * stretch * stretch)
    amplitude = E.sqrt(2 * stretch / nu)
    return TwoSums(log, amplitude * ai, amplitude * ai_prime / stretch, terms)
