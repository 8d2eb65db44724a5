"""Section 2 (c): Bessel functions, for large n, bounded α, and z below the turning point 2ν, z ≤ 0 too.

    L_n^(α)(z) = e^(νx)·χ/(2^α·ζ^(α/2)) · (J_α(2ν√ζ)·A − J_(α+1)(2ν√ζ)·B/√ζ),    z = 2νx,

with ν = 2n + α + 1, χ = (1 − x)^(−1/4)·(ζ/x)^(α/2+1/4), A ~ Σ A_2j/ν^2j and B ~ Σ B_(2j+1)/ν^(2j+1).
`terms=k` keeps A₀, …, A_(2k−2) and B₁, …, B_(2k−1), and leaves an error of the order ν^−2k.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.laguerre_bessel.terms_needed(1000, "1/3", [-4000, 0, 40])
array([3, 3, 3], dtype=object)
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.backends.protocol import Backend, Scaled
from mpclassical.families.edge import Position
from mpclassical.families.laguerre_ends import LaguerreEnd
from mpclassical.formulas.matching import Hankel
from mpclassical.formulas.record import Formula, Summing, needs, needs_weight
from mpclassical.formulas.two_sums import Cut
from mpclassical.formulas.uniform import Uniform
from mpclassical.series.laurent_table import LaurentTable, shared
from mpclassical.series.normalisation import shifted_gammas


def domain(n: int, alpha: fmpq, z: fmpq) -> None:
    needs_weight(alpha=alpha)
    turning = 4 * n + 2 * alpha + 2
    needs(z < turning, f"x below the turning point {nearest_double(turning)!r}", x=z)


def setup(E: Backend, terms: int, n: int, alpha: fmpq) -> tuple[Any, ...]:
    uniform = at_end(E, terms, n, alpha, Hankel((alpha + 1, alpha)), upper=False)
    return uniform, alpha, E.number(2 * n + alpha + 1)


def total(B: Summing, form: tuple[Any, ...], z: Any) -> Scaled:
    E = B.extended
    uniform, alpha, nu = form
    z = E.number(z)
    # far = 2ν(1 − x), w = x/(1 − x), and the stretch is 2ν√(ζ/w).
    w, far, stretch, A, second = uniform.at(B, Position(z))
    nu_B = -B.number(w * stretch) / 2 * second
    J_alpha, J_next, log_J = B.bessel_pair(alpha, w * stretch * stretch)  # each over (ν√ζ)^(its order)
    zeta_over_x = stretch * stretch / (2 * nu * far)
    chi = B.sqrt(B.number(stretch) / B.number(far))  # but for (ζ/x)^(α/2)
    log = z / 2 + E.log(zeta_over_x * (nu * nu / 4)) * E.number(alpha / 2) + log_J
    return Scaled(chi * (J_alpha * A - J_next * nu_B), log)


def at_end(E: Backend, terms: int, n: int, alpha: fmpq, comparison: Hankel, upper: bool) -> Uniform:
    """The sums for bounded α, about 0 or about the turning point."""
    kappa = n + (alpha + 1) / 2
    return Uniform.of(
        E,
        comparison,
        lambda E: LaguerreEnd(E.number(kappa), E.number(alpha), upper),
        lambda E, orders: shared(E, _solved, orders, alpha, upper),  # one table serves every degree
        Cut(terms, shifted_gammas(E, terms, E.number(kappa), [(1 - alpha) / 2])),
    )


def _solved(E: Backend, orders: int, alpha: fmpq, upper: bool) -> LaurentTable:
    return LaurentTable.solving(E, LaguerreEnd(1, E.number(alpha), upper).equation(E), orders)


FORMULA = Formula("laguerre_bessel", "laguerre", domain, setup, total, __doc__)
