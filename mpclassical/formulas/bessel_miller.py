"""Miller's algorithm: the recurrence J_(m−1) + J_(m+1) = (2m/x)·J_m, backwards from arbitrary values.

It runs on u_m = J_m/(x/2)^m, in extended precision, and is normalised at an order μ > −1 by

    (x/2)^μ = Γ(μ + 1)·J_μ + Σ_(k≥1) (μ + 2k)·Γ(μ + k)/k!·J_(μ+2k)    (DLMF 10.23.15).
"""

from __future__ import annotations

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.bessel import log_half

_STEPS_IN_RANGE = 4  # so many steps cannot overflow a double while x and the orders are below 10^30


def miller(B: Backend, nu: Number, x: Number, steps: int, below: int) -> Scaled:
    """J_ν(x), for extended ν and x > 0. The mantissa is extended.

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


def miller_from_each_start(B: Backend, nu: Number, x: Number, steps: int, below: int) -> list[Scaled]:
    """The results of `miller` for 1, 2, …, `steps` steps, at the cost of the last.

    The value and the sum are linear in the starting pair. As the start rises, each obeys the transposed
    recurrence, the sum with its weight as a source. Nothing is rescaled: E must have unbounded exponents.
    """
    E = B.extended
    mu, q, zero = nu - below, x * x / 4, E.number(0)
    values, sums, weight = [zero, zero], [zero, zero], q
    for j in range(min(below, 0), max(below, 0) + steps + 1):
        source = zero + int(j == 0)
        if j > 0 and j % 2 == 0:
            source, weight = (mu + j) * weight, weight * q * (mu + j // 2) / (j // 2 + 1)
        values.append((mu + j) * values[-1] - q * values[-2] + int(j == below))
        sums.append((mu + j) * sums[-1] - q * sums[-2] + source)
    log = nu * log_half(E, x) - E.lgamma(mu + 1)
    return [Scaled(value / total, log) for value, total in zip(values[-steps:], sums[-steps:])]
