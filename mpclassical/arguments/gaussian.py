"""Complex numbers over any real type."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Gaussian:
    """real + i·imag, for the types that have no complex form: rationals and double-doubles."""

    real: Any
    imag: Any

    __array_ufunc__ = None  # make numpy defer to the reflected operators

    def __add__(self, other: Any) -> Gaussian:
        if isinstance(other, Gaussian):
            return Gaussian(self.real + other.real, self.imag + other.imag)
        return Gaussian(self.real + other, self.imag)

    def __mul__(self, other: Any) -> Gaussian:
        if isinstance(other, Gaussian):
            return Gaussian(
                self.real * other.real - self.imag * other.imag,
                self.real * other.imag + self.imag * other.real,
            )
        return Gaussian(self.real * other, self.imag * other)

    def __truediv__(self, other: Any) -> Gaussian:
        if isinstance(other, Gaussian):
            return self * Gaussian(other.real, -other.imag) / other.norm()
        return Gaussian(self.real / other, self.imag / other)

    def __rtruediv__(self, other: Any) -> Gaussian:
        return Gaussian(self.real, -self.imag) * other / self.norm()

    def __neg__(self) -> Gaussian:
        return Gaussian(-self.real, -self.imag)

    def __sub__(self, other: Any) -> Gaussian:
        return self + -other

    def __rsub__(self, other: Any) -> Gaussian:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__

    def norm(self) -> Any:
        """The square of the modulus."""
        return self.real * self.real + self.imag * self.imag

    def __str__(self) -> str:
        return f"{self.real}{'' if self.imag < 0 else '+'}{self.imag}j"
