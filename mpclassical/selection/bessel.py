"""J_ν and I_ν in doubles, by the appendix's methods."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from flint import arb

from mpclassical.backends.balls import Balls
from mpclassical.backends.protocol import Backend, Machine, Number, Scaled
from mpclassical.backends.scalar import SCALAR
from mpclassical.families.bessel import BesselEdge
from mpclassical.families.edge import Position
from mpclassical.formulas import airy_type
from mpclassical.formulas.bessel_debye import (
    Turn,
    debye_decaying,
    debye_growing,
    debye_oscillating,
    debye_sums,
)
from mpclassical.formulas.bessel_hankel import hankel, modified_hankel
from mpclassical.formulas.bessel_miller import miller
from mpclassical.formulas.bessel_series import PowerSeries, power_series
from mpclassical.selection import bessel_plan
from mpclassical.selection.bessel_plan import LARGE_ORDER, PLANS, Plan
from mpclassical.series.bessel import bessel_equation, debye_polynomials
from mpclassical.series.liouville_green import Laurent, Sums
from mpclassical.series.turning_point import airy_series, phase_series
from mpclassical.special.airy_table import airy_ai, airy_bi
from mpclassical.special.piecewise import piecewise

_STRETCHES = {
    "airy_exponential": airy_type.stretch_exponential,
    "airy_near": airy_type.stretch_near,
    "airy_oscillating": airy_type.stretch_oscillating,
}


def bessel_j(B: Any, nu: Number, x: Number) -> Scaled:
    """J_ν(x) for an extended x > 0, and an exact or extended ν that is not a negative integer."""
    return Scaled(*in_doubles(B, B.extended.number(nu), x, _rounded))


def bessel_i_scaled(B: Any, nu: Number, x: Number) -> Scaled:
    """I_ν(x), likewise, for ν > −1."""
    nu = B.extended.number(nu)
    choice = bessel_plan.choose_modified(B, B.number(nu), B.number(x))
    return Scaled(
        *piecewise(B, choice, lambda B, k, *point: _rounded(B, _modified(B, PLANS[k], *point)), nu, x)
    )


def bessel_pair(B: Backend, function: Callable[..., Scaled], nu: Number, x: Number) -> tuple[Number, ...]:
    """(a, b, log), where the function's values at the orders ν and ν + 1 are a·exp(log) and b·exp(log)."""
    lower, upper = function(B, nu, x), function(B, nu + 1, x)
    step = upper.log - lower.log
    rounded = B.number(step)
    return lower.mantissa, upper.mantissa * B.exp(rounded) * (1 + B.number(step - rounded)), lower.log


def in_doubles(B: Machine, nu: Number, x: Number, finish: Callable[[Any, Scaled], tuple[Any, ...]]) -> Any:
    """finish(B, J_ν(x)) at each point, whose plan and sign of ν choose its formula."""
    rounded = B.number(nu)
    choice = 2 * bessel_plan.choose(B, rounded, B.number(x)) + (rounded <= -1)
    return piecewise(
        B, choice, lambda B, k, *point: finish(B, by_plan(B, PLANS[k // 2], k % 2, *point)), nu, x
    )


def _rounded(B: Backend, value: Scaled) -> Scaled:
    return Scaled(B.number(value.mantissa), B.extended.number(value.log))


def joined(B: Machine, value: Scaled) -> tuple[Number]:
    return (value.mantissa if isinstance(value.log, int) else B.join(value),)  # a whole log is 0


def by_plan(B: Machine, plan: Plan, negative: int, nu: Number, x: Number) -> Scaled:
    """`negative` says whether ν ≤ −1."""
    method, terms = plan
    if method == "series":
        return power_series(B, PowerSeries.of(B, nu, terms), x)
    if method == "miller":
        return miller(B, nu, x, terms, -LARGE_ORDER * negative)  # normalised at an order above 0
    if method == "hankel":
        return hankel(B, nu, x, terms)
    if method == "debye_oscillating":
        return debye_oscillating(B, nu, _debye_sums(B, nu, terms), x)
    if method == "debye_exponential" and negative:
        return debye_growing(B, nu, _debye_sums(B, nu, terms), x, _turn(B, -nu))
    if method == "debye_exponential":
        return debye_decaying(B, nu, _debye_sums(B, nu, terms), x)
    airy = partial(_turned_airy, _turn(B, -nu)) if negative else airy_ai
    form = _airy_form(B, abs(nu), _STRETCHES[method], airy)
    return airy_type.airy_type(B, form, Position(x))


def _modified(B: Machine, plan: Plan, nu: Number, x: Number) -> Scaled:
    method, terms = plan
    if method == "series":
        return power_series(B, PowerSeries.of(B, nu, terms, -1), x)
    if method == "hankel":
        return modified_hankel(B, nu, x, terms)
    return debye_decaying(B, nu, _debye_sums(B, nu, terms), x, -1)


def _turn(B: Machine, order: Number) -> Turn:
    """sin νπ and cos νπ. The nearest integer comes off exactly, so that a small sine keeps its digits."""
    whole = B.rint(B.number(order))
    sign = 1 - 2 * (whole % 2)
    sin, cos = B.sincos(B.pi * B.number(order - whole))
    return sign * sin, sign * cos


def _turned_airy(turn: Turn, B: Machine, T: Number) -> tuple[Number, Number]:
    """What stands for Ai and Ai′ in J_−ν, since −Y_ν has Bi where J_ν has Ai (DLMF 10.20.5)."""
    sin, cos = turn
    value, slope = (cos * ai + sin * bi for ai, bi in zip(airy_ai(B, T), airy_bi(B, T)))
    return value, slope


def _debye_sums(B: Machine, nu: Number, terms: int) -> Sums:
    return debye_sums(B, abs(nu), _debye_doubles(terms))


@cache
def _debye_doubles(terms: int) -> list[Laurent]:
    return [Laurent(low, [SCALAR.number(c) for c in values]) for low, values in debye_polynomials(terms)]


def _airy_form(B: Machine, order: Number, stretch: Any, airy: Any) -> airy_type.AiryForm:
    """The form for any orders, from the coefficients of the order 1: T is ν^(2/3)·ζ."""
    nu = B.number(order)
    root = B.cbrt(nu)
    per_zeta, inverse_square = 1 / (root * root), 1 / (nu * nu)
    phase, *tables = _airy_doubles()
    polynomials = []
    for table, scale in zip(tables, (1.0, per_zeta * per_zeta)):
        coefficients = []
        for orders in table:
            coefficients.append(scale * B.polyval(orders, inverse_square))
            scale = scale * per_zeta
        polynomials.append(coefficients)
    a, b = polynomials
    return airy_type.AiryForm(BesselEdge(order), 1.0, [nu * c for c in phase], a, b, stretch, airy)


@cache
def _airy_doubles() -> tuple[Any, ...]:
    """The series of the phase, and the coefficients [j][k] of ζ^j in A_k and in B_k (DLMF 10.20.4)."""
    balls = Balls(256)  # the recursion cancels
    with balls.scope():
        equation = bessel_equation(arb(1))
        pairs = range(1, bessel_plan.AIRY_PAIRS + 1)
        partial_sums = zip(*(airy_series(balls, equation, k, bessel_plan.AIRY_LENGTH) for k in pairs))
        tables = [
            [[float(now - before) for now, before in zip(sums, (0, *sums))] for sums in zip(*series)]
            for series in partial_sums
        ]
        return [*map(SCALAR.number, phase_series(equation, bessel_plan.NEAR_LENGTH))], *tables
