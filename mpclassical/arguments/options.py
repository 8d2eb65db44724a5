"""Keywords, degrees and parameters, checked against the limits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from mpclassical import limits
from mpclassical.arguments.exact import is_ball, is_finite, is_lone, read_number, shown
from mpclassical.arguments.gaussian import Gaussian

BACKENDS = ("float64", "mpmath", "arb", "jit")
DOUBLE_BACKENDS = ("float64", "jit")
NORMS = ("standard", "orthonormal", "weighted")


def read_choice(value: Any, name: str, choices: Sequence[Any]) -> Any:
    if not isinstance(value, str) and not (value is None and None in choices):
        raise TypeError(
            f"{name} must be one of {_listed(choices)}, got {type(value).__name__} {shown(value)}"
        )
    if value not in choices:
        raise ValueError(f"{name} must be one of {_listed(choices)}, got {shown(value)}")
    return value


def read_count(value: Any, name: str, least: int, most: int) -> int:
    """A keyword that counts something, such as dps, terms or derivative."""
    if type(value) is int and least <= value <= most:
        return value
    try:
        number = None if isinstance(value, str) else read_number(value, name)
    except TypeError:
        number = None
    except ValueError:  # past the limits of any number
        number = math.inf
    if number is None or isinstance(number, (Gaussian, acb)):
        raise TypeError(f"{name} must be a whole number, got {type(value).__name__} {shown(value)}")
    return _whole(number, value, name, least, most)


def read_flag(value: Any, name: str) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, got {type(value).__name__} {shown(value)}")
    return bool(value)


def choose_backend(backend: Any, dps: Any, values: Iterable[Any]) -> str:
    """The backend's name: the one asked for, else the one that dps and the arguments' types imply."""
    if dps is not None:
        dps = read_count(dps, "dps", 1, limits.DPS)
    if backend is not None:
        if read_choice(backend, "backend", BACKENDS) in DOUBLE_BACKENDS and dps is not None:
            raise ValueError(f"dps={dps} needs backend 'mpmath' or 'arb', got backend={backend!r}")
        return backend
    types = {kind for value in values for kind in _types_in(value)}
    if arb in types or acb in types or any(kind.__module__ == "mpmath.ctx_iv" for kind in types):
        return "arb"
    if dps is not None or any(kind.__module__.startswith("mpmath") for kind in types):
        return "mpmath"
    return "float64"


def bits_for(dps: Any, library_bits: int) -> int:
    """Bits b with 2^−b ≤ 10^−dps/4; without dps, the library's current precision."""
    if dps is not None:
        return math.ceil(read_count(dps, "dps", 1, limits.DEGREE) * math.log2(10)) + 2
    if library_bits > bits_for(limits.DPS, 0) + 8:
        raise ValueError(
            f"dps must be at most {limits.DPS}, but the current precision is {library_bits} bits"
        )
    return library_bits


def read_degree(value: Any, most: int = limits.DEGREE, name: str = "n", least: int = 0) -> int:
    """A degree, of any type that holds a whole number."""
    number = fmpq(value) if type(value) is int and 0 <= value <= most else read_number(value, name)
    if isinstance(number, (Gaussian, acb)):
        raise TypeError(f"{name} must be a whole number, got the complex number {shown(value)}")
    return _whole(number, value, name, least, most)


def read_finite(value: Any, name: str, balls: bool = False) -> Any:
    """An fmpq or a Gaussian of them; with `balls`, also an arb or acb that has a radius."""
    number = read_number(value, name)
    if not is_finite(number):
        raise ValueError(f"{name} must be finite, got {shown(value)}")
    if is_ball(number) and not balls:
        raise ValueError(f"{name} is a ball with a radius, {shown(value)}, which only backend='arb' takes")
    return number


def read_parameter(value: Any, name: str, balls: bool = False, most: int = limits.PARAMETER) -> Any:
    """A real parameter: an fmpq, or with `balls` an arb."""
    number = read_finite(value, name, balls)
    if isinstance(number, (Gaussian, acb)):
        raise TypeError(f"{name} must be real, got the complex number {shown(value)}")
    if not -most <= number <= most:
        raise ValueError(f"{name} must lie within ±{power_text(most)}, got {shown(value)}")
    return number


def power_text(limit: int) -> str:
    exponent = len(str(limit)) - 1
    return f"10^{exponent}" if exponent > 3 and limit == 10**exponent else str(limit)


def _whole(number: Any, value: Any, name: str, least: int, most: int) -> int:
    if not isinstance(number, fmpq) or number.q != 1 or not least <= number <= most:
        raise ValueError(
            f"{name} must be a whole number from {least} to {power_text(most)}, got {shown(value)}"
        )
    return int(number.p)


def _listed(choices: Sequence[Any]) -> str:
    return ", ".join(map(repr, choices))


def _types_in(value: Any) -> Iterable[type]:
    """The types of the numbers in an argument, but for those that an array holds in binary."""
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        return set(map(type, array.flat)) if array.dtype == object else ()
    if is_lone(value) or not isinstance(value, Sequence):
        return (type(value),)
    kinds = set(map(type, value))
    if any(hasattr(kind, "__len__") for kind in kinds - {str}):
        return {kind for item in value for kind in _types_in(item)}
    return kinds
