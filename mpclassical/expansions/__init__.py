"""The expansions of Gil, Segura and Temme, each on every backend and with its proven error.

Examples
--------
>>> import mpclassical as mc
>>> mc.expansions.jacobi_elementary.terms_needed(1000, "1/3", "1/4", "0.3", tolerance=1e-16)
3
"""

from mpclassical.expansions import jacobi as _jacobi

jacobi_elementary = _jacobi.JacobiElementary()

__all__ = [
    "jacobi_elementary",
]
