"""The expansions of Gil, Segura and Temme, each on every backend and with its proven error.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.jacobi_elementary.terms_needed(1000, "1/3", "1/4", "0.3", tolerance=1e-16)
3
"""

from mpclassical.expansions.base import Expansion as _Expansion

laguerre_airy = _Expansion.from_file("laguerre_airy")
laguerre_simple_bessel = _Expansion.from_file("laguerre_simple_bessel")
laguerre_bessel = _Expansion.from_file("laguerre_bessel")
laguerre_large_alpha = _Expansion.from_file("laguerre_large_alpha")
jacobi_elementary = _Expansion.from_file("jacobi_elementary")
jacobi_bessel = _Expansion.from_file("jacobi_bessel")
jacobi_large_beta = _Expansion.from_file("jacobi_large_beta")
jacobi_large_parameters = _Expansion.from_file("jacobi_large_parameters")
bessel_series = _Expansion.from_file("bessel_series")
bessel_debye = _Expansion.from_file("bessel_debye")
bessel_hankel = _Expansion.from_file("bessel_hankel")
bessel_airy = _Expansion.from_file("bessel_airy")
bessel_miller = _Expansion.from_file("bessel_miller")

__all__ = [name for name, value in globals().items() if isinstance(value, _Expansion)]
