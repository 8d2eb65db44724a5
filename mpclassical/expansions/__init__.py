"""The expansions of Gil, Segura and Temme, each on every backend and with its proven error.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.jacobi_elementary.terms_needed(1000, "1/3", "1/4", "0.3", tolerance=1e-16)
3
"""

from mpclassical.expansions import bessel as _bessel
from mpclassical.expansions import jacobi as _jacobi
from mpclassical.expansions import laguerre as _laguerre

laguerre_airy = _laguerre.LaguerreAiry()
laguerre_simple_bessel = _laguerre.LaguerreSimpleBessel()
laguerre_bessel = _laguerre.LaguerreBessel()
laguerre_large_alpha = _laguerre.LaguerreLargeAlpha()
jacobi_elementary = _jacobi.JacobiElementary()
jacobi_bessel = _jacobi.JacobiBessel()
jacobi_large_beta = _jacobi.JacobiLargeBeta()
jacobi_large_parameters = _jacobi.JacobiLargeParameters()
bessel_series = _bessel.BesselSeries()
bessel_debye = _bessel.BesselDebye()
bessel_hankel = _bessel.BesselHankel()
bessel_airy = _bessel.BesselAiry()
bessel_miller = _bessel.BesselMiller()

__all__ = [
    "laguerre_airy",
    "laguerre_simple_bessel",
    "laguerre_bessel",
    "laguerre_large_alpha",
    "jacobi_elementary",
    "jacobi_bessel",
    "jacobi_large_beta",
    "jacobi_large_parameters",
    "bessel_series",
    "bessel_debye",
    "bessel_hankel",
    "bessel_airy",
    "bessel_miller",
]
