"""Each family's facts: recurrence, series, equation, weight, norm, turning points. Internal.

A family's fields are exact (an int and fmpq), or after `lifted` the numbers of one backend.
"""

from mpclassical.families.jacobi import Jacobi
from mpclassical.families.laguerre import Laguerre

Family = Jacobi | Laguerre

__all__ = ["Family", "Jacobi", "Laguerre"]
