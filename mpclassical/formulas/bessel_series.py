"""The power series of J_ν(x), for any real order and x ≥ 0; for a whole order, any x (DLMF 10.2.2).

    J_ν(x) = (x/2)^ν Σ (−x²/4)^k / (k!·Γ(ν + k + 1))

`terms=k` keeps the powers ν, ν + 2, …, ν + 2k − 2 of x.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.bessel_series(0, 1, terms=3)
0.765625
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.bessel import log_half
from mpclassical.formulas.record import Formula, Summing, needs


class PowerSeries(NamedTuple):
    """Its terms stand over the last one's denominator, so that no factor ν + k divides."""

    nu: Number
    coefficients: Sequence[Number]  # in x²/unit, which keeps them within the range of a double
    unit: Number
    log: Number  # of their common factor

    @classmethod
    def of(cls, B: Backend, nu: Number, terms: int, sign: int = 1, reflected: bool = False) -> PowerSeries:
        """For an extended ν; with sign = −1, I_ν (DLMF 10.25.2). `reflected` is for ν + terms ≤ 0."""
        E = B.extended
        unit = E.number(terms * (abs(B.number(nu)) + terms))
        last, log_gamma = (
            _reflected_gamma(E, nu + terms) if reflected else (E.number(1), E.lgamma(nu + terms))
        )
        coefficients = [(-sign) ** (terms - 1) * last]
        inverse = -4 * sign / unit
        for k in range(terms - 1, 0, -1):
            coefficients.append(coefficients[-1] * ((nu + k) * inverse * k))
        log = (terms - 1) * E.log(unit / 4) - log_gamma - E.lgamma(E.number(terms))
        return cls(nu, coefficients[::-1], unit, log)


def power_series(B: Backend, series: PowerSeries, x: Number) -> Scaled:
    """For an extended x > 0. The sum cancels by up to e^x, so it is extended too."""
    E = B.extended
    return Scaled(E.series(series.coefficients, x * x / series.unit), series.nu * log_half(E, x) + series.log)


def _reflected_gamma(E: Backend, z: Number) -> tuple[Number, Number]:
    """(s, log) with 1/Γ(z) = s/exp(log), for z < 1."""
    return E.sincos(E.pi * z)[0] / E.pi, -E.lgamma(1 - z)


def domain(nu: fmpq, x: fmpq) -> None:
    needs(nu.q == 1 or x > 0 or (x == 0 and nu > 0), "x > 0, or a whole nu", nu=nu, x=x)


def setup(E: Backend, terms: int, nu: fmpq) -> tuple[Any, ...]:
    reflected = nu + terms <= 0
    vanishes = reflected and nu.q == 1  # every term is at a pole of Γ
    return nu, None if vanishes else PowerSeries.of(E, E.number(nu), terms, reflected=reflected)


def total(B: Summing, form: tuple[Any, ...], x: Any) -> Scaled:
    nu, series = form
    if series is None or (isinstance(x, fmpq) and x == 0):
        return Scaled(B.number(int(nu == 0)), 0)
    mantissa, log = power_series(B, series, B.extended.number(abs(x)))
    (sign,) = B.either(x, lambda: (-1 if nu.p % 2 else 1,), lambda: (1,))
    return Scaled(sign * mantissa, log)


FORMULA = Formula("bessel_series", "besselj", domain, setup, total, __doc__)
