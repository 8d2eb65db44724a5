"""The jit backend: it traces a kernel into vector instructions, which numba compiles (docs/jit.md)."""

try:
    import numba  # noqa: F401
except ImportError as error:
    raise ImportError(
        f'backend="jit" needs numba, which could not be imported ({error}). '
        'Install it with: pip install ".[jit]" in the clone of mpclassical'
    ) from error

from mpclassical.backends.jit.machine import Jit

__all__ = ["Jit"]
