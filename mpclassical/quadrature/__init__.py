"""Zeros and Gauss rules. The package itself offers these functions; this module is internal.

In doubles, each zero solves "phase = (k + 3/4)π" for the Liouville–Green form that also evaluates the
polynomial, with the phase in double-doubles. The slope of the phase gives the weight. The few zeros at each
end come from a power series in higher precision. Short rules have a way of their own, in short.py.
Hermite rules are Laguerre rules in x².

In mpmath and arb, the first term of the phase starts a fourth-order Newton iteration on proven values.
"""

from mpclassical.quadrature.gauss import (
    gauss_gegenbauer,
    gauss_hermite,
    gauss_hermite_e,
    gauss_jacobi,
    gauss_laguerre,
    gauss_legendre,
)
from mpclassical.quadrature.zero_bounds import jacobi_zero_bounds

__all__ = [
    "gauss_gegenbauer",
    "gauss_hermite",
    "gauss_hermite_e",
    "gauss_jacobi",
    "gauss_laguerre",
    "gauss_legendre",
    "jacobi_zero_bounds",
]
