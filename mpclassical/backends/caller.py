"""The precision that the caller's own library is set to."""

from __future__ import annotations

from typing import Any

from mpclassical.arguments.options import bits_for
from mpclassical.backends.balls import callers_precision


def wanted_bits(backend: str, dps: Any) -> int:
    """The relative accuracy, in bits, that a call on "mpmath" or "arb" asks for."""
    if dps is not None:
        return bits_for(dps, 0)
    if backend == "arb":
        return bits_for(None, callers_precision())
    import mpmath

    return bits_for(None, mpmath.mp.prec)
