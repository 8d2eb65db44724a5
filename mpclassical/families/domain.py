"""Where a norm exists, and where a weighted function is defined."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from mpclassical import limits
from mpclassical.arguments.exact import shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.arguments.options import NORMS, read_choice, read_count
from mpclassical.families.reduction import HALF, PARAMETERS

SIGNATURES = {name: ("n", *parameters, "x") for name, parameters in PARAMETERS.items()} | {
    "besselj": ("nu", "x")
}


class InfiniteValue(ValueError):
    """The function is infinite here. float64 returns that, with this sign."""

    def __init__(self, message: str, sign: int = 1) -> None:
        super().__init__(message)
        self.sign = sign


def read_norm_and_derivative(name: str, norm: Any, derivative: Any) -> tuple[str, int]:
    read_choice(norm, "norm", NORMS)
    derivative = read_count(derivative, "derivative", 0, limits.DEGREE)
    if name == "besselj" and (norm != "standard" or derivative):
        raise ValueError(
            f"besselj takes neither norm nor derivative, got norm={norm!r}, derivative={derivative}"
        )
    if norm == "weighted" and derivative > 1:
        raise ValueError(f"derivative must be 0 or 1 with norm='weighted', got {derivative}")
    return norm, derivative


def interval(name: str) -> tuple[float, float]:
    """The interval of orthogonality."""
    if name.startswith("hermite"):
        return -math.inf, math.inf
    return (0, math.inf) if name == "laguerre" else (-1, 1)


def check_norm_exists(name: str, n: int, parameters: Sequence[Any], norm: str) -> None:
    """For exact parameters."""
    if norm == "standard":
        return
    least = -HALF if name == "gegenbauer" else -1
    for label, value in zip(PARAMETERS[name], parameters):
        if not value > least:
            raise ValueError(
                f"norm={norm!r} needs {label} > {least}, or the norm does not exist; "
                f"got {label} = {_plain(value)}"
            )
    if name == "gegenbauer" and n and parameters[0] == 0:
        raise ValueError(
            f"norm={norm!r} needs alpha other than 0, where the polynomial of degree {n} and its norm are 0; "
            "chebyshev_t is the limit"
        )


def check_in_interval(name: str, x: Any) -> None:
    """For an exact x."""
    lower, upper = interval(name)
    if isinstance(x, Gaussian) or math.isfinite(lower) and x < lower or math.isfinite(upper) and x > upper:
        raise outside_interval(name, x)


def outside_interval(name: str, x: Any) -> ValueError:
    lower, upper = interval(name)
    return ValueError(f"norm='weighted' needs a real x in [{lower}, {upper}], got x = {_plain(x)}")


def _plain(number: Any) -> str:
    """A double is quoted as the user wrote it, not as a fraction."""
    denominator = int(getattr(number, "q", 1))
    if denominator > 2**10 and denominator & (denominator - 1) == 0 and number.height_bits() < 1000:
        return repr(int(number.p) / denominator)
    return shown(number)
