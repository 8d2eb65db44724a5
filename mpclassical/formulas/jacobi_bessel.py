"""Section 3.2: Bessel functions, for large n, bounded α and β, and x > −1, through x = 1 and beyond.

    P_n^(α,β)(cos θ) = G_κ/(sin^α(θ/2)·cos^β(θ/2)) · √(θ/sin θ) · W,    W = J_α(κθ)·S + J_(α+1)(κθ)·T/κ,

with κ = n + (α + β + 1)/2, S ~ Σ S_k/κ^2k and T ~ Σ T_k/κ^2k. Beyond x = 1 the angle θ is imaginary.
`terms=k` keeps S₀, …, S_(k−1) and T₀, …, T_(k−1), and leaves an error of the order κ^−2k.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.jacobi_bessel.terms_needed(200, "1/3", "1/5", "0.9999")
3
"""

from __future__ import annotations

from functools import partial
from typing import Any

from flint import fmpq

from mpclassical.backends.protocol import Backend, Scaled
from mpclassical.families import Jacobi
from mpclassical.families.edge import Position
from mpclassical.formulas.jacobi_elementary import end_cut, end_table, needs_kappa
from mpclassical.formulas.matching import Hankel
from mpclassical.formulas.record import Formula, Summing, needs
from mpclassical.formulas.uniform import Uniform
from mpclassical.special.gamma_ratio import log_gamma_ratio


def domain(n: int, alpha: fmpq, beta: fmpq, x: fmpq) -> None:
    needs_kappa(n, alpha, beta)
    needs(x > -1, "x > -1", x=x)


def setup(E: Backend, terms: int, n: int, alpha: fmpq, beta: fmpq) -> tuple[Any, ...]:
    family, cut = Jacobi(n, alpha, beta), end_cut(E, terms, n, alpha, beta)
    uniform = Uniform.of(
        E,
        Hankel((alpha + 1, alpha)),
        lambda E: family.lifted(E).end(E, False),
        partial(end_table, family),
        cut,
    )
    return uniform, alpha, beta, E.number(family.kappa), log_gamma_ratio(E, *family.lifted(E))


def total(B: Summing, form: tuple[Any, ...], x: Any) -> Scaled:
    E = B.extended
    uniform, alpha, beta, kappa, log_G = form
    y, z = E.number(1 - x), E.number(1 + x)  # 2·sin²(θ/2) and 2·cos²(θ/2)
    w, _, stretch, S, second = uniform.at(B, Position(y, z))  # w = tan²(θ/2), stretch = κθ/tan(θ/2)
    theta_T = B.number(w * stretch) * second
    J_alpha, J_next, log_J = B.bessel_pair(alpha, w * stretch * stretch)  # each over (κθ/2)^(its order)
    W = J_alpha * S + J_next * theta_T / 2
    theta_over_sin = B.number(stretch) / B.number(kappa * z)
    # Of (κθ/2)^α/(sin^α(θ/2)·cos^β(θ/2)).
    log_powers = E.number(alpha) * E.log(stretch / 2) - E.number(alpha + beta) * E.log(z / 2) / 2
    return Scaled(B.sqrt(theta_over_sin) * W, log_G + log_powers + log_J)


FORMULA = Formula("jacobi_bessel", "jacobi", domain, setup, total, __doc__)
