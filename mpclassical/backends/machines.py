"""The float64 backend on numpy, by the bits that its companion must keep."""

from __future__ import annotations

from functools import cache

from mpclassical.backends.double_double import FULL_BITS
from mpclassical.backends.float64 import Float64


@cache
def machine(name: str = "float64", angle_bits: int = FULL_BITS, log_bits: int = FULL_BITS) -> Float64:
    return Float64(angle_bits, log_bits)
