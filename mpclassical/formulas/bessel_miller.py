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

from functools import partial
from typing import Any

from flint import fmpq

from mpclassical import limits
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.bessel import log_half
from mpclassical.formulas.record import Formula, Summing, needs


def miller(B: Backend, nu: Number, x: Number, steps: int, below: int) -> Scaled:
    """J_ν(x), for extended ν and x > 0. It runs on u_m = J_m/(x/2)^m, and the mantissa is extended.

    The sum is taken at μ = ν − below. The recurrence starts from 0 and 1 at the order that is `steps`
    above both ν and μ.
    """
    E = B.extended
    mu, q = nu - below, x * x / 4

    def two_steps(summing: bool, state: tuple[Number, ...], k: Any) -> tuple[Number, ...]:
        """From u_(μ+2k) and u_(μ+2k+1), over 2^twos. They cannot overflow while x and ν are below 10^30."""
        current, following, total, twos = state
        order = mu + 2 * k
        if summing:
            total = order * current + total * (q * ((mu + k) / (k + 1)))
        following = order * current - q * following
        current = (order - 1) * following - q * current
        # A Gaussian carries two numbers through one rescaling.
        pair, rest, shift = E.rescaled(Gaussian(current, following), Gaussian(total, total))
        return pair.real, pair.imag, rest.real, twos + shift

    k, odd = divmod(max(below, 0) + steps, 2)
    state: Any = (mu + (2 * k + 1), E.number(1)) if odd else (E.number(1), E.number(0))
    state, kept = (*state, E.number(0), 0), {}
    for stop in sorted({0, below // 2}, reverse=True):
        kept[stop] = state = E.iterate(partial(two_steps, k > 0), state, range(k, stop, -1))
        k = stop
    (current, _, total, norm_twos), (*values, _, value_twos) = kept[0], kept[below // 2]
    value, norm = values[below % 2], current + q * total
    return Scaled(value / norm, nu * log_half(E, x) - E.lgamma(mu + 1) + E.ln2 * (value_twos - norm_twos))


def from_each_start(B: Summing, form: tuple[Any, ...], x: Any) -> tuple[list[Number], Number]:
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
    return [sign * value / norm for value, norm in zip(values[-steps:], sums[-steps:])], log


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
