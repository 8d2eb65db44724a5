"""The Airy-type expansion of J_ν(x) for large ν > 0, uniform for x > 0 through ν (DLMF 10.20.4).

    J_ν(νz) ~ (4ζ/(1 − z²))^(1/4)/ν^(1/3) · (Ai(ν^(2/3)ζ)·A + ν^(−4/3)·Ai′(ν^(2/3)ζ)·B),

with A ~ Σ A_k/ν^2k and B ~ Σ B_k/ν^2k.
`terms=k` keeps A₀, …, A_(k−1) and B₀, …, B_(k−1), and leaves an error of the order ν^−2k.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.bessel_airy.terms_needed(1000, [500, 1000, 2000]).tolist()
[3, 3, 3]
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.bessel import BesselEdge
from mpclassical.families.edge import Position
from mpclassical.formulas.matching import AIRY, debye_table
from mpclassical.formulas.record import Formula, Summing, needs
from mpclassical.formulas.two_sums import Cut
from mpclassical.formulas.uniform import Uniform
from mpclassical.series.laurent_table import shared


def domain(nu: fmpq, x: fmpq) -> None:
    needs(nu > 0 and x > 0, "nu > 0 and x > 0", nu=nu, x=x)


def setup(E: Backend, terms: int, nu: fmpq) -> Uniform:
    return Uniform.of(
        E,
        AIRY,
        lambda E: BesselEdge(E.number(nu)),
        lambda E, orders: shared(E, debye_table, orders),
        Cut(terms),
    )


def total(B: Summing, uniform: Uniform, x: Any) -> Scaled:
    return combined(B, *uniform.at(B, Position(B.extended.number(x))))


def combined(B: Any, w: Number, nu: Number, stretch: Number, A: Number, second: Number) -> Scaled:
    """From what `Uniform.at` returns, where w = z² − 1."""
    root = B.extended.cbrt(3 * stretch / 2)  # ν^(1/3)·√(−ζ/w)
    Ai, Ai_prime, log_Ai = B.airy_pair(-w * root * root)  # of ν^(2/3)·ζ
    B_term = second / B.number(root)  # ν^(−4/3)·B
    return Scaled(B.sqrt(2 * B.number(root) / B.number(nu)) * (Ai * A + Ai_prime * B_term), log_Ai)


FORMULA = Formula("bessel_airy", "besselj", domain, setup, total, __doc__)
