"""Zeros and Gauss rules. The package itself offers these functions; this module is internal."""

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
