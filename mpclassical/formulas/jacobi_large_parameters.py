"""Section 3.4: cosines and sines, for large n, α and β, and x strictly between the turning points.

    P_n^(α,β)(x) = 2^((α+β+1)/2)·e^(−κψ)/√(πκ·w·U) · (cos(κχ + π/4)·P + sin(κχ + π/4)·Q),

with the weight w, U = √((x₊ − x)(x − x₋)), P ~ Σ p_j/κ^j and Q ~ Σ q_j/κ^j.
`terms=k` keeps p₀, …, p_(k−1) and q₀, …, q_(k−1), and leaves an error of the order κ^−k.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.jacobi_large_parameters.terms_needed(200, 100, 50, "0.2")
7
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.backends.protocol import Backend, Scaled
from mpclassical.families import Jacobi
from mpclassical.families.edge import Position
from mpclassical.formulas.elementary import Elementary, wave
from mpclassical.formulas.record import Formula, Summing, needs, needs_weight
from mpclassical.formulas.two_sums import Cut, TwoSums
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.normalisation import stirling_ratios


def domain(n: int, alpha: fmpq, beta: fmpq, x: fmpq) -> None:
    needs_weight(alpha=alpha, beta=beta)
    least = n + min(alpha, beta, alpha + beta)
    needs(2 * least > -1, "n + alpha, n + beta and n + alpha + beta > -1/2", n=n, alpha=alpha, beta=beta)
    sigma, tau = ((alpha + sign * beta) / (2 * n + alpha + beta + 1) for sign in (1, -1))
    centre, square = -sigma * tau, (1 - sigma * sigma) * (1 - tau * tau)
    lower, upper = (nearest_double(centre) + sign * nearest_double(square) ** 0.5 for sign in (-1, 1))
    needs((x - centre) ** 2 < square, f"x between the turning points {lower!r} and {upper!r}", x=x)


def setup(E: Backend, terms: int, *exact: Any) -> tuple[Any, ...]:
    n, alpha, beta = family = Jacobi(*exact).lifted(E)
    edge, base = family.edge(E, False), (2 * n + 1) / 2
    taus, sigmas = (base + alpha, base + beta), (base, base + alpha + beta)  # κ(1 ± τ) and κ(1 ∓ σ)
    kappa_psi = (sum(a * E.log(a) for a in sigmas) - sum(a * E.log(a) for a in taus)) / 2
    cut = Cut(terms, stirling_ratios(E, terms, taus, sigmas), every_power=True)
    sums = TwoSums(LaurentTable.solving(E, edge.equation(E), terms), 1, cut)
    log_front = (alpha + beta) * E.ln2 / 2 - kappa_psi - E.log(family.kappa) / 2
    return Elementary(edge, sums), alpha, beta, log_front


def total(B: Summing, form: tuple[Any, ...], x: Any) -> Scaled:
    E = B.extended
    elementary, alpha, beta, log_front = form
    y, z = E.number(1 - x), E.number(1 + x)
    amplitude, angle, P, Q, _ = wave(B, elementary, Position(y, z))  # √(2/(πU)), and the angle −κχ − π/4
    sin, cos = B.sincos(-angle)
    log_w = alpha * E.log(y) + beta * E.log(z)
    return Scaled(amplitude * (cos * P + sin * Q), log_front - log_w / 2)


FORMULA = Formula("jacobi_large_parameters", "jacobi", domain, setup, total, __doc__)
