"""The backends that run a kernel over an array of doubles, by name."""

from __future__ import annotations

from functools import cache
from typing import Any

from mpclassical.backends.balls import precision
from mpclassical.backends.double_double import FULL_BITS, PLAIN_LOG_BITS
from mpclassical.backends.float64 import Float64

# What the companion's functions reach with a single double-double term. Few levels keep compiled kernels few.
QUICK_ANGLE_BITS = 86
_ANGLE_LEVELS = QUICK_ANGLE_BITS, FULL_BITS
_LOG_LEVELS = PLAIN_LOG_BITS, 73, FULL_BITS


def machine(name: str, angle_bits: float = FULL_BITS, log_bits: float = FULL_BITS) -> Any:
    """The backend float64 or jit, whose companion keeps these bits of angles and logarithms if it can."""
    return _machine(name, _level(_ANGLE_LEVELS, angle_bits), _level(_LOG_LEVELS, log_bits))


def _level(levels: tuple[int, ...], bits: float) -> int:
    return next((level for level in levels if bits <= level), FULL_BITS)


@cache
def _machine(name: str, angle_bits: int, log_bits: int) -> Any:
    if name == "float64":
        return Float64(angle_bits, log_bits)
    # The lock holds back a fork, whose child would wait for ever for this import, or for LLVM to start.
    with precision(FULL_BITS):
        from mpclassical.backends.jit import Jit

        return Jit(angle_bits, log_bits)
