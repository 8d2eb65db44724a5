"""The backends that run a kernel over an array of doubles, by name."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from mpclassical.backends.double_double import FULL_BITS
from mpclassical.backends.float64 import Float64

# What the companion's functions reach with a single double-double term. Two levels keep compiled kernels few.
_QUICK_ANGLE_BITS = 86
_QUICK_LOG_BITS = 73


def machine(name: str, angle_bits: float = FULL_BITS, log_bits: float = FULL_BITS) -> Any:
    """ "float64" or "jit", whose companion keeps at least these bits of angles and logarithms, or all that it has."""
    return _machine(
        name,
        _QUICK_ANGLE_BITS if angle_bits <= _QUICK_ANGLE_BITS else FULL_BITS,
        _QUICK_LOG_BITS if log_bits <= _QUICK_LOG_BITS else FULL_BITS,
    )


@lru_cache(maxsize=8)
def _machine(name: str, angle_bits: int, log_bits: int) -> Any:
    if name == "float64":
        return Float64(angle_bits, log_bits)
    from mpclassical.backends.jit import Jit

    return Jit(angle_bits, log_bits)
