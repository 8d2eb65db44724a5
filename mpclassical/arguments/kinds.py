"""The kinds of positional argument. Each reads a number exactly, or as a double, or an array of doubles."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from mpclassical import limits
from mpclassical.arguments.arrays import as_degrees, as_double, as_doubles, as_real_doubles
from mpclassical.arguments.options import read_degree, read_finite, read_parameter


@dataclass(frozen=True)
class Argument:
    """Any real or complex number."""

    name: str

    def exact(self, value: Any, balls: bool = False) -> Any:
        return read_finite(value, self.name, balls)

    def double(self, value: Any) -> Any:
        return as_double(value, self.name)

    def doubles(self, value: Any) -> np.ndarray:
        return as_doubles(value, self.name)


@dataclass(frozen=True)
class Parameter(Argument):
    """A real number of limited size."""

    most: int = limits.PARAMETER  # in mpmath and arb

    def exact(self, value: Any, balls: bool = False) -> Any:
        return read_parameter(value, self.name, balls, self.most)

    def double(self, value: Any) -> float:
        plain = type(value) is float and abs(value) <= limits.PARAMETER
        return value if plain else float(self.doubles(value))

    def doubles(self, value: Any) -> np.ndarray:
        return as_real_doubles(value, self.name)


class Degree(Argument):
    def exact(self, value: Any, balls: bool = False) -> Any:
        return read_degree(value, name=self.name)

    def double(self, value: Any) -> float:
        plain = type(value) is int and 0 <= value <= limits.DEGREE_FLOAT64
        return float(value if plain else self.doubles(value))

    def doubles(self, value: Any) -> np.ndarray:
        return as_degrees(value, self.name)
