"""Miller's algorithm for J_ν(x), for x > 0 and any real order within ±10^4.

The recurrence J_(m−1) + J_(m+1) = (2m/x)·J_m runs backwards from arbitrary values, and is normalised by

    (x/2)^μ = Γ(μ + 1)·J_μ + Σ_(k≥1) (μ + 2k)·Γ(μ + k)/k!·J_(μ+2k)    (DLMF 10.23.15).

`terms=k` starts it with 1 at the order ν + k, and 0 above that. μ is the fractional part of ν, and for
ν < 0 the start is at μ + k.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.bessel_miller.terms_needed("21/2", 5)
14
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from mpclassical import limits
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.bessel import log_half
from mpclassical.formulas.record import Formula, Summing, needs

_STEPS_IN_RANGE = 4  # so many steps cannot overflow a double while x and the orders are below 10^30


def miller(B: Backend, nu: Number, x: Number, steps: int, below: int) -> Scaled:
    """J_ν(x), for extended ν and x > 0. It runs on u_m = J_m/(x/2)^m, and the mantissa is extended.

    The sum is taken at μ = ν − below. The recurrence starts from 0 and 1 at the order that is `steps`
    above both ν and μ.
    """
    E = B.extended
    mu, q = nu - below, x * x / 4
    current, following, total, twos = E.number(1), E.number(0), E.number(0), 0
    kept = {}
    for j in range(max(below, 0) + steps, min(below, 0) - 1, -1):  # current is u_(μ+j) over 2^twos
        order = mu + j
        if j > 0 and j % 2 == 0:
            total = order * current + total * (q * ((mu + j // 2) / (j // 2 + 1)))
        if j in (0, below):
            kept[j] = current, current + q * total, twos
        current, following = order * current - q * following, current
        if j % _STEPS_IN_RANGE == 0:  # a Gaussian carries two numbers through one rescaling
            pair, rest, shift = E.rescaled(Gaussian(current, following), Gaussian(total, total))
            current, following, total, twos = pair.real, pair.imag, rest.real, twos + shift
    (value, _, value_twos), (_, norm, norm_twos) = kept[below], kept[0]
    return Scaled(value / norm, nu * log_half(E, x) - E.lgamma(mu + 1) + E.ln2 * (value_twos - norm_twos))


def from_each_start(B: Summing, form: tuple[Any, ...], x: Any) -> list[Scaled]:
    """The results of `miller` for 1, 2, …, `steps` steps, at the cost of the last.

    The value and the sum are linear in the starting pair. As the start rises, each obeys the transposed
    recurrence, the sum with its weight as a source. Nothing is rescaled: E must have unbounded exponents.
    """
    E = B.extended
    (sign, nu, steps, below), x = form, E.number(x)
    mu, q, zero = nu - below, x * x / 4, E.number(0)
    values, sums, weight = [zero, zero], [zero, zero], q
    for j in range(min(below, 0), max(below, 0) + steps + 1):
        source = zero + int(j == 0)
        if j > 0 and j % 2 == 0:
            source, weight = (mu + j) * weight, weight * q * (mu + j // 2) / (j // 2 + 1)
        values.append((mu + j) * values[-1] - q * values[-2] + int(j == below))
        sums.append((mu + j) * sums[-1] - q * sums[-2] + source)
    log = nu * log_half(E, x) - E.lgamma(mu + 1)
    return [Scaled(sign * value / norm, log) for value, norm in zip(values[-steps:], sums[-steps:])]


def domain(nu: fmpq, x: fmpq) -> None:
    needs(x > 0, "x > 0", x=x)
    needs(abs(nu) <= limits.BESSEL_ORDER, f"|nu| <= {limits.BESSEL_ORDER}", nu=nu)


def setup(E: Backend, terms: int, nu: fmpq) -> tuple[Any, ...]:
    """Below the order 0 the recurrence of a whole order repeats its values, unstably: so it is reflected."""
    order, sign = (-nu, (-1) ** int(-nu.p)) if nu.q == 1 and nu < 0 else (nu, 1)
    return sign, E.number(order), terms, int(order.floor())


def total(B: Summing, form: tuple[Any, ...], x: Any) -> Scaled:
    sign, nu, steps, below = form
    mantissa, log = miller(B, nu, B.extended.number(x), steps, below)
    return Scaled(sign * mantissa, log)


FORMULA = Formula("bessel_miller", "besselj", domain, setup, total, __doc__, from_each_start)
