"""Where a norm exists, and where a weighted function is defined."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from mpclassical.arguments.exact import shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.families.table import POLYNOMIALS


class InfiniteValue(ValueError):
    """The function is infinite here. float64 returns that, with this sign."""

    def __init__(self, message: str, sign: int = 1) -> None:
        super().__init__(message)
        self.sign = sign


class UndefinedValue(ValueError):
    """The function has no value here, nor a limit. float64 returns NaN."""


def interval(name: str) -> tuple[float, float]:
    """The interval of orthogonality."""
    return POLYNOMIALS[name].interval


def check_norm_exists(name: str, n: int, parameters: Sequence[Any], norm: str) -> None:
    """For exact parameters."""
    if norm == "standard":
        return
    row = POLYNOMIALS[name]
    for label, value in zip(row.names[1:], parameters):
        if not value > row.least:
            raise ValueError(
                f"norm={norm!r} needs {label} > {row.least}, or the norm does not exist; "
                f"got {label} = {shown(value)}"
            )
    if name == "gegenbauer" and n and parameters[0] == 0:
        raise ValueError(
            f"norm={norm!r} needs alpha other than 0, where the polynomial of degree {n} and its norm are 0; "
            "chebyshev_t is the limit"
        )


def check_in_interval(name: str, x: Any) -> None:
    """For an exact x or a double."""
    lower, upper = interval(name)
    real = not isinstance(x, (Gaussian, complex))
    if not real or math.isfinite(lower) and x < lower or math.isfinite(upper) and x > upper:
        raise outside_interval(name, x)


def outside_interval(name: str, x: Any) -> ValueError:
    lower, upper = interval(name)
    return ValueError(f"norm='weighted' needs a real x in [{lower}, {upper}], got x = {shown(x)}")
