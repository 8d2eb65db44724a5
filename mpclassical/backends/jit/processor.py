"""numba's code generator, and what the processor that it compiles for can do."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

from numba.core.codegen import JITCPUCodegen

# Double-double arithmetic is one long chain of dependent operations, so several registers go side by side.
_REGISTERS = 4


class Processor(NamedTuple):
    lanes: int  # points at a time
    fma: bool
    estimates: bool  # reciprocals, with an instruction of AVX-512


@cache
def generator() -> Any:
    """Its own, since numba's shared one may be busy in another thread."""
    return JITCPUCodegen("mpclassical")


@cache
def processor() -> Processor:
    triple, _, features = generator().magic_tuple()
    has = set(features.split(","))
    doubles = 8 if "+avx512f" in has else 4 if "+avx" in has else 2
    fma = "+fma" in has or triple.startswith(("aarch64", "arm64"))
    return Processor(_REGISTERS * doubles, fma, doubles == 8)
