"""The kinds of positional argument. Each reads a number exactly, or as a double, or an array of doubles."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, fmpq

from mpclassical import limits
from mpclassical.arguments.arrays import as_double, as_doubles, as_objects, holds_doubles
from mpclassical.arguments.exact import exact_double, read_number, shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.arguments.options import power_text, read_finite, read_parameter


@dataclass(frozen=True)
class Argument:
    """Any real or complex number."""

    name: str
    is_discrete = False  # whether it counts something, and so must never be rounded or varied

    def exact(self, value: Any, balls: bool = False) -> Any:
        plain = type(value) is float and math.isfinite(value)
        return exact_double(value) if plain else read_finite(value, self.name, balls)

    def double(self, value: Any) -> Any:
        return as_double(value, self.name)

    def doubles(self, value: Any) -> np.ndarray:
        return as_doubles(value, self.name)


@dataclass(frozen=True)
class Parameter(Argument):
    """A real number of limited size."""

    most: int = limits.PARAMETER  # in mpmath and arb

    def exact(self, value: Any, balls: bool = False) -> Any:
        plain = type(value) is float and abs(value) <= self.most
        return exact_double(value) if plain else read_parameter(value, self.name, balls, self.most)

    def double(self, value: Any) -> float:
        plain = type(value) in (float, int) and abs(value) <= limits.PARAMETER
        return float(value if plain else self.doubles(value))

    def doubles(self, value: Any) -> np.ndarray:
        array = _real_doubles(value, self.name)
        for bad in array[np.abs(array) > limits.PARAMETER][:1]:
            read_parameter(float(bad), self.name)
        return array


class Real(Argument):
    def exact(self, value: Any, balls: bool = False) -> Any:
        return self._real(super().exact(value, balls), value)

    def double(self, value: Any) -> float:
        return self._real(super().double(value), value)

    def doubles(self, value: Any) -> np.ndarray:
        return _real_doubles(value, self.name)

    def _real(self, number: Any, value: Any) -> Any:
        if isinstance(number, (complex, Gaussian, acb)):
            raise TypeError(f"{self.name} must be real, got the complex number {shown(value)}")
        return number


@dataclass(frozen=True)
class Index(Real):
    """A degree on the sphere or the disc, or if `signed` an order: whole, or with `halves` a half too."""

    signed: bool = False
    halves: bool = False
    is_discrete = True

    def exact(self, value: Any, balls: bool = False, most: int = limits.DEGREE) -> Any:
        least, most = self._range(most)
        if type(value) is int and least <= value <= most and not self.halves:
            return value
        number = self._real(read_number(value, self.name), value)
        if not isinstance(number, fmpq) or number.q > 1 + self.halves or not least <= number <= most:
            kind = "a whole number, or half of one," if self.halves else "a whole number"
            span = f"within ±{power_text(most)}" if self.signed else f"from 0 to {power_text(most)}"
            raise ValueError(f"{self.name} must be {kind} {span}, got {shown(value)}")
        return number if self.halves else int(number)

    def double(self, value: Any) -> float:
        if isinstance(number := read_number(value, self.name), float) and math.isnan(number):
            return math.nan
        return float(self.exact(value, most=limits.DEGREE_FLOAT64))

    def doubles(self, value: Any) -> np.ndarray:
        if not holds_doubles(value):  # rounding could make a number whole
            objects = as_objects(value, self.name)
            return np.array([self.double(item) for item in objects.flat]).reshape(objects.shape)
        array, (least, most) = super().doubles(value), self._range(limits.DEGREE_FLOAT64)
        steps = array.clip(least, most) * (1 + self.halves)
        for bad in array[(array < least) | (array > most) | (np.floor(steps) < steps)][:1]:
            self.double(bad)
        return array

    def _range(self, most: int) -> tuple[int, int]:
        return (-limits.PARAMETER, limits.PARAMETER) if self.signed else (0, most)


class Degree(Real):
    """That of a polynomial, which `exact` gives as an int; or any other real number of limited size."""

    is_discrete = True

    def exact(self, value: Any, balls: bool = False, most: int = limits.DEGREE) -> Any:
        if type(value) is int and 0 <= value <= most:
            return value
        number = self._real(read_number(value, self.name), value)
        if isinstance(number, fmpq) and number.q == 1 and 0 <= number <= most:
            return int(number)
        if not (isinstance(number, fmpq) and abs(number) <= limits.OTHER_DEGREE):
            raise ValueError(
                f"{self.name} must be a whole number from 0 to {power_text(most)}, or another exact number "
                f"within ±{power_text(limits.OTHER_DEGREE)}, got {shown(value)}"
            )
        return number

    def double(self, value: Any) -> float:
        plain = type(value) is int and 0 <= value <= limits.DEGREE_FLOAT64
        return float(value if plain else self.doubles(value))

    def doubles(self, value: Any) -> np.ndarray:
        if not holds_doubles(value):
            for item in as_objects(value, self.name).flat:  # before rounding, which could make a degree whole
                if isinstance(read_number(item, self.name), (fmpq, Gaussian)):
                    self.exact(item, most=limits.DEGREE_FLOAT64)
        array = as_doubles(value, self.name)
        large = array[abs(array) > limits.OTHER_DEGREE]
        for bad in large[(large < 0) | (large > limits.DEGREE_FLOAT64) | (np.floor(large) < large)][:1]:
            self.exact(int(bad) if bad.is_integer() else float(bad), most=limits.DEGREE_FLOAT64)
        return array


def _real_doubles(value: Any, name: str) -> np.ndarray:
    array = as_doubles(value, name)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, got a complex number")
    return array
