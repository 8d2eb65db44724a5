"""Section 2 (d): Bessel functions, for large n and α, and z below the second turning point, z ≤ 0 too.

    L_n^(α)(z) = e^(−κA)·χ·(b/(2κx))^α·Γ(n + α + 1)/n! · (J_α(4κb)·A(b) − 2b·J_α′(4κb)·B(b)),    z = 4κx,

with κ = n + (α + 1)/2, τ = α/(2κ), χ = ((4b² − τ²)/(4x − 4x² − τ²))^(1/4), A(b) ~ Σ A_k/κ^k,
B(b) ~ Σ B_k/κ^k, and b such that J_α(4κb) has the polynomial's phase. The paper does not define the
exponent, which is A = τ·(log(b²/x) + σ) − 2x, where σ is log(b²/x) at x = 0.
`terms=k` keeps A₀, …, A_(k−1) and B₀, …, B_(k−1), and leaves an error of the order κ^−k.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.laguerre_large_alpha.terms_needed(340, "198.5", 400, tolerance=1e-10)
4
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families import Laguerre
from mpclassical.families.edge import Edge, Position
from mpclassical.formulas.debye_matching import Debye, regular_decay
from mpclassical.formulas.record import Formula, Summing, needs, needs_weight
from mpclassical.formulas.two_sums import Cut
from mpclassical.formulas.uniform import Uniform
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.normalisation import stirling_ratios


def domain(n: int, alpha: fmpq, z: fmpq) -> None:
    needs_weight(alpha=alpha)
    needs(alpha > 0, "alpha > 0", alpha=alpha)
    centre = 2 * n + alpha + 1
    square = centre * centre - alpha * alpha
    turning = nearest_double(centre) + nearest_double(square) ** 0.5
    needs(z < centre or (z - centre) ** 2 < square, f"x below the turning point {turning!r}", x=z)


def setup(E: Backend, terms: int, *exact: Any) -> tuple[Any, ...]:
    def edge_on(E: Backend) -> Edge:
        return Laguerre(*exact).lifted(E).edge(E, False)

    def table_on(E: Backend, orders: int) -> LaurentTable:
        return LaurentTable.solving(E, edge_on(E).equation(E), orders)

    n, alpha = family = Laguerre(*exact).lifted(E)
    kappa, tau = family.kappa, alpha / (2 * family.kappa)
    cut = Cut(terms, stirling_ratios(E, terms, [kappa - alpha / 2], [kappa + alpha / 2]), every_power=True)
    uniform = Uniform.of(E, Debye.of(E, exact[1], 2 * cut.pairs), edge_on, table_on, cut)
    sigma = ((1 + tau) * E.log(1 + tau) - (1 - tau) * E.log(1 - tau)) / (2 * tau) - 1
    return uniform, exact[1], kappa, sigma, E.lgamma(n + alpha + 1) - E.lgamma(n + 1)


def total(B: Summing, form: tuple[Any, ...], z: Any) -> Scaled:
    E = B.extended
    uniform, order, kappa, sigma, log_gammas = form
    z, alpha = E.number(z), E.number(order)
    w, far, stretch, A, second = uniform.at(B, Position(z))  # W = √(4b² − τ²) is τ·√w·stretch

    def direct(z: Number, w: Number, far: Number, stretch: Number) -> tuple[Number]:
        return ((1 + w * stretch * stretch) * (alpha * alpha / (4 * kappa)) / z,)

    def near_zero(z: Number, w: Number, far: Number, stretch: Number) -> tuple[Number]:
        r = E.sqrt(-w)
        rho = r * stretch
        root = alpha * (1 + rho) * E.exp(-rho - regular_decay(E, uniform.edge, r, far))
        return (root * root / (4 * kappa),)

    (slope,) = B.either(2 * z - uniform.edge.turning, near_zero, direct, z, w, far, stretch)  # b²/x
    square = 4 * kappa * z * slope  # (4κb)²
    J, J_next, log_J = B.bessel_pair(order, square)  # each over (2κb)^(its order)
    J_prime = B.number(alpha) * J - B.number(square) * J_next / 2  # 4κb·J_α′(4κb), on the scale of J
    B_term = second / B.number(alpha * stretch)  # B(b)/(2κ)
    chi = B.sqrt(B.number(alpha * stretch) / B.number(far))
    log = z / 2 + alpha * (E.log(slope) - sigma) / 2 + log_gammas + log_J
    return Scaled(chi * (J * A - J_prime * B_term), log)


FORMULA = Formula("laguerre_large_alpha", "laguerre", domain, setup, total, __doc__)
