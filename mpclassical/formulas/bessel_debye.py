"""Debye's expansions of J_ν (DLMF 10.19.3, 10.19.6): the elementary forms at the edge x = |ν|.

A negative order comes from J_−ν = cos νπ·J_ν − sin νπ·Y_ν, where Y_ν has the same sums.
"""

from __future__ import annotations

from collections.abc import Iterable

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.bessel import BesselEdge, LaggingEdge
from mpclassical.families.edge import Position
from mpclassical.formulas.bessel_hankel import sincos_of_sum
from mpclassical.formulas.elementary import Elementary, exponential, tail, wave
from mpclassical.series.liouville_green import Laurent, Sums

Turn = tuple[Number, Number]  # sin νπ and cos νπ, for the order −ν


def debye_sums(B: Backend, order: Number, polynomials: Iterable[Laurent]) -> Sums:
    """Σ U_k/ν^k, from Debye's polynomials in B's numbers."""
    return Sums.of(B, polynomials, kappa=B.number(order))


def debye_oscillating(B: Backend, nu: Number, sums: Sums, x: Number) -> Scaled:
    """For x > |ν|. The phase is x − νπ/2 − π/4 plus a part that is even in ν."""
    E = B.extended
    amplitude, lag, even, odd, _ = wave(B, Elementary(LaggingEdge(abs(nu)), sums), Position(x))
    sin, cos = sincos_of_sum(B, x, lag - nu * E.pi / 2)
    return Scaled(amplitude * (cos * even - sin * odd), 0)


def debye_decaying(B: Backend, nu: Number, sums: Sums, x: Number, sign: int = 1) -> Scaled:
    """For 0 < x < ν. With sign = −1 it is I_ν(x), for any x > 0 (DLMF 10.41.3)."""
    return exponential(B, Elementary(BesselEdge(nu, sign), sums), Position(x))


def debye_growing(B: Backend, nu: Number, sums: Sums, x: Number, turn: Turn) -> Scaled:
    """For 0 < x < −ν, where ν is not whole."""
    amplitude, decay, even, odd, _ = tail(B, Elementary(BesselEdge(-nu), sums), Position(x))
    sin, cos = turn
    recessive = (even + odd) * B.exp(-2 * B.number(decay))
    return Scaled(amplitude * (2 * sin * (even - odd) + cos * recessive), decay)
