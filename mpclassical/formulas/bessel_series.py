"""The power series of J_ν and I_ν (DLMF 10.2.2, 10.25.2), for any real order.

    J_ν(x) = (x/2)^ν Σ (−x²/4)^k / (k!·Γ(ν + k + 1))

It cancels by up to e^x, so it is summed in extended precision. Its terms stand over the last one's
denominator, so that no factor ν + k divides: a negative order needs nothing special.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.bessel import log_half


class PowerSeries(NamedTuple):
    nu: Number
    polynomial: Any  # in x²/(4·unit), which keeps the coefficients within the range of a double
    unit: Number
    log: Number  # of the common factor

    @classmethod
    def of(cls, B: Backend, nu: Number, terms: int, sign: int = 1) -> PowerSeries:
        """The first terms for an extended ν > −terms; with sign = −1 those of I_ν."""
        E = B.extended
        unit = E.number(terms * (abs(B.number(nu)) + terms) / 4)
        inverse = -sign / unit
        coefficients = [E.number((-sign) ** (terms - 1))]
        for k in range(terms - 1, 0, -1):
            coefficients.append(coefficients[-1] * ((nu + k) * inverse * k))
        log = (terms - 1) * E.log(unit) - E.lgamma(nu + terms) - E.lgamma(E.number(terms))
        return cls(nu, E.polynomial(coefficients[::-1]), unit, log)


def power_series(B: Backend, series: PowerSeries, x: Number) -> Scaled:
    """For an extended x > 0. The mantissa is extended."""
    E = B.extended
    total = E.polyval(series.polynomial, x * x / (4 * series.unit))
    return Scaled(total, series.nu * log_half(E, x) + series.log)
