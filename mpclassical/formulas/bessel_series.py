"""The power series of J_ν and I_ν (DLMF 10.2.2, 10.25.2), for any real order.

    J_ν(x) = (x/2)^ν Σ (−x²/4)^k / (k!·Γ(ν + k + 1))

It cancels by up to e^x, so it is summed in extended precision. Its terms stand over the last one's
denominator, so that no factor ν + k divides: a negative order needs nothing special.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.bessel import log_half


class PowerSeries(NamedTuple):
    nu: Number
    coefficients: Sequence[Number]  # in x²/unit, which keeps them within the range of a double
    unit: Number
    log: Number  # of their common factor

    @classmethod
    def of(cls, B: Backend, nu: Number, terms: int, sign: int = 1, reflected: bool = False) -> PowerSeries:
        """For an extended ν; with sign = −1 the terms of I_ν. `reflected` is for ν + terms ≤ 0."""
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

    def at(self, E: Backend, x: Number) -> tuple[Number, Number]:
        """The variable of the series, and the log of the factor before it, for an extended x > 0."""
        return x * x / self.unit, self.nu * log_half(E, x) + self.log


def power_series(B: Backend, series: PowerSeries, x: Number) -> Scaled:
    """The mantissa is extended."""
    E = B.extended
    variable, log = series.at(E, x)
    return Scaled(E.polyval(E.polynomial(series.coefficients), variable), log)


def _reflected_gamma(E: Backend, z: Number) -> tuple[Number, Number]:
    """(s, log) with 1/Γ(z) = s/exp(log), for z < 1."""
    return E.sincos(E.pi * z)[0] / E.pi, -E.lgamma(1 - z)
