"""The comparison functions of the uniform expansions: their variables, their series, and bounds on both."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from flint import arb, fmpq

from mpclassical import limits
from mpclassical.backends.balls import Balls, plus_minus, precision
from mpclassical.backends.protocol import Backend, Number
from mpclassical.errors import AccuracyError
from mpclassical.formulas.matching import AIRY_ORDERS, debye_tables, hankel_series
from mpclassical.selection.bessel import bessel_i_scaled, bessel_j, bessel_pair
from mpclassical.series.laurent_table import shared
from mpclassical.series.liouville_green import Laurent
from mpclassical.series.power import Series, product_term, quotient

_NEWTON_STEPS = 40  # they converge from one side, and then double the digits
_DEBYE_STRETCH = (fmpq(9, 10), fmpq(11, 10))  # bounds on |y|/|3η/α|^(1/3) (docs/proofs/expansions.md)

Pair = tuple[Series, Series]


class Comparison(Protocol):
    """The names are those of formulas/matching.py."""

    def stretch(self, E: Backend, w: Number, ratio: Number) -> Number: ...

    def series(self, E: Backend, count: int, w: Number, stretch: Number) -> Pair: ...

    def taylor(self, E: Backend, m: Laurent, length: int) -> Pair:
        """The stretch and the drift of series/uniform.py in powers of w, where dη = dt/m."""

    def bounds(self, E: Balls, count: int, radius: arb, least: arb, most: arb) -> tuple[arb, Pair]:
        """Bounds on the stretch and the series for complex |w| ≤ radius, where least ≤ |ratio| ≤ most."""


class Hankel(NamedTuple):
    """Bessel functions of two fixed orders: the companion's, then the function's."""

    orders: tuple[fmpq, fmpq]

    def stretch(self, E: Backend, w: Number, ratio: Number) -> Number:
        return ratio

    def series(self, E: Backend, count: int, w: Number, stretch: Number) -> Pair:
        return hankel_series(E, self.orders, count, stretch)

    def taylor(self, E: Backend, m: Laurent, length: int) -> Pair:
        """λ = (μ − 1/2)/η, where μ is the companion's order."""
        power = 1 - m.low
        ratio = [c / (power + 2 * k) for k, c in enumerate(quotient([1], m.coefficients, length))]
        return ratio, _drift(E.number(self.orders[0] - fmpq(1, 2)), ratio, power)

    def bounds(self, E: Balls, count: int, radius: arb, least: arb, most: arb) -> tuple[arb, Pair]:
        companion, function = (list(map(abs, series)) for series in self.series(E, count, radius, least))
        return most, (companion, function)


AIRY = Hankel(AIRY_ORDERS)


class Debye(NamedTuple):
    """J_α(α√(1 + y²)), where η = α(y − arctan y). If `modified`, y² < −1 and the function is I_α."""

    alpha: fmpq
    modified: bool

    def stretch(self, E: Backend, w: Number, ratio: Number) -> Number:
        with precision(E.bits):
            size = abs(arb(w)).sqrt()
            theta = arb(ratio) * size**3 / self.alpha
            if w > 0:
                y = _root(_circular, theta, theta + (3 * theta).root(3))
            elif self.modified:
                y = _root(_cotangent, theta, 1 / (1 - theta) if theta < 0 else theta + 1).coth()
            else:
                y = _root(_tangent, theta, theta + (3 * theta).root(3)).tanh()
            return E.number(y / size)

    def series(self, E: Backend, count: int, w: Number, stretch: Number) -> Pair:
        square, unit = w * stretch * stretch, -E.number(self.alpha) * stretch**3
        companion, function = (table.at(E, square, unit) for table in shared(E, debye_tables, count))
        return companion, function

    def taylor(self, E: Backend, m: Laurent, length: int) -> Pair:
        """λ = y′/(2y). For y = t·s and c = s³, dη = dt/m reads α·(c + (2/3)·w·c′) = (1 + w·s²)/(t²m)."""
        rate = quotient([1 / E.number(self.alpha)], m.coefficients, length)
        c, s, numerator = [rate[0]], [E.cbrt(rate[0])], [E.number(1)]
        for k in range(1, length):
            numerator.append(product_term(s, s, k - 1))
            c.append(3 * product_term(numerator, rate, k) / (3 + 2 * k))
            s.append(sum((4 * j - 3 * k) * c[j] * s[k - j] for j in range(1, k + 1)) / (3 * k * c[0]))
        return s, _drift(E.number(1) / 2, s, 1)

    def bounds(self, E: Balls, count: int, radius: arb, least: arb, most: arb) -> tuple[arb, Pair]:
        low, high = (c * E.cbrt(3 * ratio / self.alpha) for c, ratio in zip(_DEBYE_STRETCH, (least, most)))
        square, unit = radius * high * high, self.alpha * low**3
        companion, function = (t.majorant(E).at(E, square, unit) for t in shared(E, debye_tables, count))
        return high, (companion, function)


def entire_bessel(sign: Any, B: Any, nu: fmpq, square: Number) -> tuple[Number, Number, Number]:
    """(a, b, log), where J_μ(η)/(η/2)^μ is a·exp(log) at μ = ν and b·exp(log) at μ = ν + 1.

    These are entire functions of η² = `square`, whose sign is that of the exact number `sign`.
    """
    E = B.extended
    if sign == 0:
        return 1, E.number(1 / (nu + 1)), -E.lgamma(E.number(nu + 1))
    if B is E and nu > limits.BESSEL_ORDER:
        raise AccuracyError(
            f"mpmath and arb have Bessel functions up to the order {limits.BESSEL_ORDER}, and this expansion "
            f"needs the order alpha = {float(nu):g}; only its float64 sum is available"
        )
    eta = E.sqrt(abs(square))
    if not eta > 0:  # a ball that is still too wide
        return eta, eta, E.log(eta)
    lower, upper, log = bessel_pair(B, bessel_j if sign > 0 else bessel_i_scaled, nu, eta)
    return lower, 2 * upper / eta, log - E.number(nu) * E.log(eta / 2)


def _drift(weight: Number, series: Series, power: int) -> Series:
    """weight·t·f′/f, for f = t^power·Σ series_k·w^k."""
    return quotient([weight * (power + 2 * k) * c for k, c in enumerate(series)], series, len(series))


def _circular(y: arb) -> tuple[arb, arb]:
    return y - y.atan(), y * y / (1 + y * y)


def _tangent(y: arb) -> tuple[arb, arb]:
    tanh = y.tanh()
    return y - tanh, tanh * tanh


def _cotangent(y: arb) -> tuple[arb, arb]:
    coth = y.coth()
    return y - coth, coth * coth


def _root(function: Callable[[arb], tuple[arb, arb]], target: arb, start: arb) -> arb:
    """The y > 0 at which an increasing function has this value, or NaN. `function` gives the slope too."""
    y = start
    for _ in range(_NEWTON_STEPS):
        y = y.mid()
        value, slope = function(y)
        step = (value - target) / slope
        if step.contains(0):
            break
        y -= step
    # While the slope keeps half its size, the function passes the target within twice the step.
    root = y + plus_minus(2 * step)
    return root if step.contains(0) and root > 0 and 2 * function(root)[1] > slope else arb("nan")
