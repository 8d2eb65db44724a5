"""Proven values of a public function at a degree that is negative or not whole."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from flint import arb, fmpq

from mpclassical import limits
from mpclassical.arguments.exact import shown
from mpclassical.backends.balls import precision
from mpclassical.certify.point.continued import continued
from mpclassical.certify.point.reference import Landmarks, Reference, polynomial_reference
from mpclassical.families.domain import InfiniteValue

_FAR = fmpq(2) ** 2400  # with doubles as arguments, one more power of x outweighs any coefficient there


def reference_of_degree(name: str, norm: str, derivative: int, n: Any, *parameters: fmpq) -> Reference:
    """A polynomial's degree is an int, and any other an fmpq."""
    return (polynomial_reference if isinstance(n, int) else _reference)(
        name, norm, derivative, n, *parameters
    )


@lru_cache(maxsize=64)
def _reference(name: str, norm: str, derivative: int, n: Any, *parameters: fmpq) -> Reference:
    if norm != "standard":
        raise ValueError(f"norm={norm!r} needs a whole degree n that is not negative, got {shown(n)}")
    if derivative > limits.OTHER_DEGREE:
        raise ValueError(
            f"derivative must be at most {limits.OTHER_DEGREE} at a degree that is negative or not whole, "
            f"got {derivative}"
        )
    return AnyDegreeReference(name, n, parameters, norm, derivative)


class AnyDegreeReference(Reference):
    """The function solves the polynomials' equation, and so has their envelope."""

    def polynomial(self, order: int) -> Any:
        with precision(53):  # for the lock
            return self._recent.made(order, lambda: continued(self.name, self.n, self.parameters, order))

    def landmarks(self) -> Landmarks:
        """Those of the nearest polynomial below."""
        whole = Reference(self.name, max(0, int(self.n)), self.parameters, derivative=self.derivative)
        return whole.landmarks()

    def limit(self, direction: int) -> Any:
        """At x = direction·∞, for doubles: a ball, or `InfiniteValue`."""
        value = self.enclose(direction * _FAR, 60)
        function = self.polynomial(self.derivative)
        growth = function.growth(direction)
        if growth > 0 and not value.is_zero():
            raise InfiniteValue(f"{self.name} is infinite at an infinite x", function.sign_at_infinity(value))
        return value if growth == 0 else arb(0)

    def _envelope_of(self, order: int, x: Any, bits: int) -> arb:
        with precision(bits + 8):
            if self.normal_form(order)[1].is_singular(x):  # where the slope may be infinite
                return abs(self.polynomial(order).enclose(x, bits + 8)[0])
        return super()._envelope_of(order, x, bits)
