"""Debye's expansions of J_ν(x) for large ν > 0, on either side of x = ν (DLMF 10.19.3, 10.19.6).

    J_ν(ν·sech α) ~ e^(ν(tanh α − α))/√(2πν·tanh α) · Σ U_k(coth α)/ν^k,
    J_ν(ν·sec β) ~ √(2/(πν·tan β)) · (cos ξ·Σ U_2k(i·cot β)/ν^2k − i·sin ξ·Σ U_(2k+1)(i·cot β)/ν^(2k+1)),

with ξ = ν(tan β − β) − π/4. `terms=k` keeps U_0, …, U_(k−1) in the first, and U_0, …, U_(2k−1) in the second.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.bessel_debye.terms_needed(1000, [500, 990, 2000]).tolist()
[6, None, 3]
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.bessel import BesselEdge, LaggingEdge
from mpclassical.families.edge import Position
from mpclassical.formulas.bessel_hankel import sincos_of_sum
from mpclassical.formulas.elementary import Elementary, exponential, tail, wave
from mpclassical.formulas.matching import debye_table
from mpclassical.formulas.record import Formula, Summing, needs
from mpclassical.formulas.two_sums import Cut, TwoSums
from mpclassical.series.laurent_table import shared
from mpclassical.series.liouville_green import Laurent, Sums

Turn = tuple[Number, Number]  # sin νπ and cos νπ, for the order −ν


def debye_sums(B: Backend, order: Number, polynomials: Iterable[Laurent]) -> Sums:
    """Σ U_k/ν^k, from Debye's polynomials in B's numbers."""
    return Sums.of(B, polynomials, kappa=B.number(order))


def debye_oscillating(B: Backend, nu: Number, sums: Sums | TwoSums, x: Number) -> Scaled:
    """For x > |ν|. The phase is x − νπ/2 − π/4 plus a part that is even in ν."""
    E = B.extended
    amplitude, lag, even, odd, _ = wave(B, Elementary(LaggingEdge(abs(nu)), sums), Position(x))
    sin_xi, cos_xi = sincos_of_sum(B, x, lag - nu * E.pi / 2)
    return Scaled(amplitude * (cos_xi * even - sin_xi * odd), 0)


def debye_decaying(B: Backend, nu: Number, sums: Sums | TwoSums, x: Number, sign: int = 1) -> Scaled:
    """For 0 < x < ν. With sign = −1 it is I_ν(x), for any x > 0 (DLMF 10.41.3)."""
    return exponential(B, Elementary(BesselEdge(nu, sign), sums), Position(x))


def debye_growing(B: Backend, nu: Number, sums: Sums | TwoSums, x: Number, turn: Turn) -> Scaled:
    """For 0 < x < −ν, where ν is not whole: J_−ν = cos νπ·J_ν − sin νπ·Y_ν, and Y_ν has the same sums."""
    amplitude, decay, even, odd, _ = tail(B, Elementary(BesselEdge(-nu), sums), Position(x))
    sin, cos = turn
    recessive = (even + odd) * B.exp(-2 * B.number(decay))
    return Scaled(amplitude * (2 * sin * (even - odd) + cos * recessive), decay)


def domain(nu: fmpq, x: fmpq) -> None:
    needs(nu > 0 and x > 0, "nu > 0 and x > 0", nu=nu, x=x)
    needs(x != nu, "x other than the turning point nu", nu=nu, x=x)


def setup(E: Backend, terms: int, nu: fmpq) -> tuple[Any, ...]:
    sech = TwoSums(shared(E, debye_table, terms), E.number(nu), Cut(terms, every_power=True))
    return nu, sech, TwoSums(shared(E, debye_table, 2 * terms), E.number(nu), Cut(terms))


def total(B: Summing, form: tuple[Any, ...], x: Any) -> Scaled:
    E = B.extended
    nu, sech, sec = form

    def oscillating(x: Number) -> Scaled:
        return Scaled(debye_oscillating(B, E.number(nu), sec, x).mantissa, E.number(0))

    return Scaled(
        *B.either(x - nu, lambda x: debye_decaying(B, E.number(nu), sech, x), oscillating, E.number(x))
    )


FORMULA = Formula("bessel_debye", "besselj", domain, setup, total, __doc__)
