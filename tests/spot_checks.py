"""Seeded lone points all over the real domain, each examined with care.

Degrees, parameters and distances to end points and turning points are log-uniform. At each point the
double is held against the ball, as a lone point, in an array and in an array of degrees; and the
50-digit ball against a second route, the recurrence in balls or the contour integral.
"""

import math
import random
from typing import NamedTuple

import numpy as np
from flint import arb, ctx

import mpclassical as mc
from mpclassical.certify.point.contour import enclose_by_contour
from mpclassical.certify.references import reference
from mpclassical.families import Jacobi, Laguerre
from tests.truth import error_in_eps, rational

RECURRENCE_DEGREE = 2000


class Finding(NamedTuple):
    point: tuple
    error: float
    method: str
    second_route_agrees: bool


def points(count, seed, degree=1e9, parameter=1e6):
    rng = random.Random(seed)

    def spread(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    for _ in range(count):
        name = rng.choice(["jacobi"] * 4 + ["laguerre"] * 3 + ["hermite", "gegenbauer"])
        n = int(spread(1, degree + 1)) - 1
        count = {"jacobi": 2, "hermite": 0}.get(name, 1)
        least = -0.5 if name == "gegenbauer" else -1
        parameters = [least + spread(0.01, parameter) for _ in range(count)]
        ends, turning = reference(name, (n, *parameters)).landmarks()
        turning = turning or (0.0, 1.0)  # degree 0 may have none
        width = turning[1] - turning[0]
        anchor, side = rng.choice([*ends, *turning, sum(turning) / 2]), rng.choice([-1, 1])
        yield name, (n, *parameters), anchor + side * width * spread(max(1e-15, 0.01 / (n + 1) ** 2), 2)


def second_route(name, leading, x, first_route):
    """The value by a method that shares no code with the first."""
    n, *parameters = leading[0], *map(rational, leading[1:])
    x = rational(x)
    with ctx.workprec(400):
        if name == "hermite":  # DLMF 18.7.19, 18.7.20
            family, argument = Laguerre(n // 2, rational(n % 2 - 0.5)), x * x
            factor = (-1) ** (n // 2) * arb(2) ** n * arb(n // 2 + 1).gamma() * (x if n % 2 else 1)
        elif name == "gegenbauer":  # DLMF 18.7.1
            shifted = parameters[0] - rational(0.5)
            family, argument = Jacobi(n, shifted, shifted), x
            factor = arb(2 * parameters[0]).rising(n) / arb(shifted + 1).rising(n)
        else:
            family, argument, factor = (Jacobi if name == "jacobi" else Laguerre)(n, *parameters), x, 1
        if family.n <= RECURRENCE_DEGREE or first_route == "contour integral" and family.n <= 10**5:
            return factor * by_recurrence(family, argument)
        return factor * enclose_by_contour(family, argument, 200)


def by_recurrence(family, x):
    """DLMF 18.9.1, with guard bits for the growth of its radius."""
    with ctx.workprec(400 + 2 * family.n):
        a, x = arb(family.alpha), arb(x)
        b = arb(family.beta) if isinstance(family, Jacobi) else None
        previous, current = arb(1), 1 + a - x if b is None else (a - b + (a + b + 2) * x) / 2
        for k in range(1, family.n):
            if b is None:
                following = ((2 * k + 1 + a - x) * current - (k + a) * previous) / (k + 1)
            else:
                s = 2 * k + a + b
                following = (s + 1) * (s * (s + 2) * x + a * a - b * b) * current
                following = (following - 2 * (k + a) * (k + b) * (s + 2) * previous) / (
                    2 * (k + 1) * (s - k + 1) * s
                )
            previous, current = current, following
        return current if family.n else previous


def double_error(name, leading, x, backend="float64"):
    """The worst error of the three ways into the float64 backend, as a value and as a logarithm."""
    function, (n, *parameters) = getattr(mc, name), leading
    worst = 0.0
    for arguments in ((*leading, x), (*leading, np.full(64, x)), ([n, n + 2], *parameters, x)):
        value = np.ravel(function(*arguments, backend=backend))[0]
        pair = [np.ravel(part)[0] for part in function(*arguments, log=True, backend=backend)]
        worst = max(
            worst, error_in_eps(name, leading, x, value), error_in_eps(name, leading, x, signed_log=pair)
        )
    lower, upper = {"laguerre": (0, math.inf), "hermite": (-math.inf, math.inf)}.get(name, (-1, 1))
    if lower < x < upper:
        value = function(*leading, np.full(64, x), norm="weighted", backend=backend)[0]
        worst = max(worst, error_in_eps(name, leading, x, value, norm="weighted"))
    return worst


def examine(name, leading, x):
    ball = getattr(mc, name)(*leading, x, dps=50, backend="arb")
    route = mc.explain(name, *leading, x, dps=50, backend="arb").method
    other = second_route(name, leading, x, route)
    agrees = ball.overlaps(other) and (
        ball.is_zero() or min(ball.rel_accuracy_bits(), other.rel_accuracy_bits()) >= 166
    )
    method = mc.explain(name, *leading, x).method
    return Finding((name, *leading, x), double_error(name, leading, x), method, agrees)
