"""Section 2 (a): Airy functions, for large n, bounded α, and z > 0, through the turning point ν.

    L_n^(α)(z) = (−1)^n·e^(νx/2)·χ/(2^α·ν^(1/3)) · (Ai(ν^(2/3)ζ)·A + ν^(−4/3)·Ai′(ν^(2/3)ζ)·B),    z = νx,

with ν = 4n + 2α + 2, χ = √2·x^(−1/4−α/2)·(ζ/(x − 1))^(1/4), A ~ Σ α_2j/ν^2j and B ~ Σ β_(2j+1)/ν^2j.
`terms=k` keeps α₀, …, α_(2k−2) and β₁, …, β_(2k−1), and leaves an error of the order ν^−2k.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.laguerre_airy.terms_needed(1000, 1, 4004)
3
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from mpclassical.backends.protocol import Backend, Scaled
from mpclassical.families.edge import Position
from mpclassical.formulas.laguerre_bessel import at_end
from mpclassical.formulas.matching import AIRY
from mpclassical.formulas.record import Formula, Summing, needs, needs_weight


def domain(n: int, alpha: fmpq, z: fmpq) -> None:
    needs_weight(alpha=alpha)
    needs(z > 0, "x > 0", x=z)


def setup(E: Backend, terms: int, n: int, alpha: fmpq) -> tuple[Any, ...]:
    nu = E.number(4 * n + 2 * alpha + 2)
    return at_end(E, terms, n, alpha, AIRY, upper=True), (-1) ** (n % 2), E.number(alpha), nu, E.cbrt(nu)


def total(B: Summing, form: tuple[Any, ...], z: Any) -> Scaled:
    E = B.extended
    uniform, sign, alpha, nu, cbrt_nu = form
    w, z, stretch, A, second = uniform.at(B, Position(E.number(z)))  # w = 1/x − 1
    x = z / nu
    root = E.cbrt(3 * stretch / 2)  # ν^(1/3)·√(−ζ/w)
    Ai, Ai_prime, log_Ai = B.airy_pair(-w * root * root)  # of ν^(2/3)·ζ
    B_term = second / B.number(root)  # ν^(−4/3)·B
    chi = B.sqrt(2 * B.number(root) / B.number(cbrt_nu * x))  # but for x^(−α/2)
    mantissa = sign * chi / B.number(cbrt_nu) * (Ai * A + Ai_prime * B_term)
    return Scaled(mantissa, z / 2 - alpha * E.log(4 * x) / 2 + log_Ai)


FORMULA = Formula("laguerre_airy", "laguerre", domain, setup, total, __doc__)
