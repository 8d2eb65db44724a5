"""Taylor models: functions on an interval as one more backend (docs/proofs/taylor-models.md).

A model is a polynomial in s with balls for coefficients. For each s in [−1, 1], the function's value is the
polynomial's for some choice of numbers in those balls. So what is cut off goes into the constant's radius.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import factorial
from typing import Any

from flint import arb, arb_poly, fmpq

from mpclassical.backends.balls import Balls, plus_minus
from mpclassical.backends.protocol import Loops

Coefficients = Callable[[arb, int], Sequence[arb]]  # (c, count) ↦ g(c), g′(c), g″(c)/2, …
Largest = Callable[[arb, arb, int], arb]  # (a, b, k) ↦ a bound on |g^(k)|/k! between a and b


def spread(polynomial: arb_poly) -> arb:
    """A ball that holds its values on [−1, 1]."""
    return polynomial(arb(0, 1))


class Model:
    """It mixes with balls and exact numbers, which are constant functions."""

    __slots__ = ("backend", "polynomial")

    def __init__(self, backend: Models, polynomial: arb_poly) -> None:
        self.backend, self.polynomial = backend, polynomial

    def __add__(self, other: Any) -> Model:
        return Model(self.backend, self.polynomial + _operand(other))

    def __mul__(self, other: Any) -> Model:
        product, order = self.polynomial * _operand(other), self.backend.order
        if product.length() > order:
            product = product.truncate(order) + plus_minus(spread(product.right_shift(order)))
        self.backend.work += 1 + min(
            self.polynomial.length(), other.polynomial.length() if isinstance(other, Model) else 0
        )
        return Model(self.backend, product)

    def __truediv__(self, other: Any) -> Model:
        return self * (other.reciprocal() if isinstance(other, Model) else 1 / arb(other))

    def __rtruediv__(self, other: Any) -> Model:
        return self.reciprocal() * other

    def __neg__(self) -> Model:
        return Model(self.backend, -self.polynomial)

    def __sub__(self, other: Any) -> Model:
        return self + -other

    def __rsub__(self, other: Any) -> Model:
        return -self + other

    def __abs__(self) -> Model:
        hull = spread(self.polynomial)
        return self if hull > 0 else -self if hull < 0 else self.backend.model(plus_minus(hull))

    def mid(self) -> Model:
        return Model(self.backend, arb_poly([c.mid() for c in self.polynomial.coeffs()]))

    def reciprocal(self) -> Model:
        """Newton's iteration finds a q, and 1/f = q/(1 − e) with e = 1 − f·q."""
        B = self.backend
        q = arb_poly([1 / B.centre(self)])
        for halvings in range(B.order.bit_length(), -1, -1):
            length = -(-B.order >> halvings)
            q = (q * (2 - (self.polynomial.truncate(length) * q).truncate(length))).truncate(length)
        guess = Model(B, q).mid()
        miss = B.hull(1 - self * guess).abs_upper()
        B.work += 3 * B.order
        return guess * (1 + plus_minus(miss / (1 - miss)) if miss < 1 else arb("nan"))

    __radd__ = __add__
    __rmul__ = __mul__


def _operand(other: Any) -> Any:
    return other.polynomial if isinstance(other, Model) else arb(other)


class Models(Loops):
    """Polynomials of `order` coefficients, on balls of `working` bits, for an accuracy of `bits`."""

    def __init__(self, order: int, bits: int, working: int) -> None:
        self.order, self.bits, self.balls, self.extended = order, bits, Balls(working), self
        self.work = 0  # about the coefficients of all products so far

    def scope(self) -> Any:
        return self.balls.scope()

    pi, ln2 = Balls.pi, Balls.ln2

    def number(self, value: Any) -> Any:
        return value if isinstance(value, Model) else arb(value)

    def model(self, value: Any, slope: Any = 0) -> Model:
        return value if isinstance(value, Model) else Model(self, arb_poly([value, slope]))

    def hull(self, value: Any) -> arb:
        return spread(self.model(value).polynomial)

    def centre(self, value: Any) -> arb:
        """An exact number near the value at s = 0."""
        return self.model(value).polynomial[0].mid()

    def polyval(self, polynomial: Any, x: Any) -> Model:
        """A set-up holds the polynomials of balls."""
        coefficients = polynomial.coeffs() or [0] if isinstance(polynomial, arb_poly) else polynomial
        return self.model(super().polyval(coefficients, x))

    def composed(self, x: Any, coefficients: Coefficients, largest: Largest) -> Model:
        """g(x), by Taylor's formula about x's centre with Lagrange's remainder."""
        centre = self.centre(x)
        offset = self.model(x) - centre
        reach = self.hull(offset).abs_upper()
        if not (centre.is_finite() and reach.is_finite()):
            return self.model(arb("nan"))
        rest = largest((centre - reach).lower(), (centre + reach).upper(), self.order) * reach**self.order
        if not rest.is_finite():
            return self.model(arb("nan"))
        return self.polyval(coefficients(centre, self.order), offset) + plus_minus(rest)

    def power(self, x: Any, exponent: fmpq) -> Model:
        return self._monotone(x, lambda c, k: _binomial(exponent, k) * c ** arb(exponent - k), above=0)

    def sqrt(self, x: Any) -> Model:
        return self.power(x, fmpq(1, 2))

    def cbrt(self, x: Any) -> Model:
        return self.power(x, fmpq(1, 3))

    def exp(self, x: Any) -> Model:
        return self._monotone(x, lambda c, k: c.exp() / factorial(k))

    def log(self, x: Any) -> Model:
        return self._monotone(x, lambda c, k: -((-1 / c) ** k) / k if k else c.log(), above=0)

    def lgamma(self, x: Any) -> Model:
        def coefficient(c: arb, k: int) -> arb:
            return (-1) ** k * arb(k).zeta(c) / k if k > 1 else c.digamma() if k else c.lgamma()

        return self._monotone(x, coefficient, above=0)

    def xlogy(self, power: Any, base: Any) -> Model:
        return self.log(abs(base)) * power

    def sincos(self, angle: Any) -> tuple[Model, Model]:
        def turned(quarters: int) -> Model:
            def coefficients(c: arb, count: int) -> list[arb]:
                sin, cos = c.sin_cos()
                return [(sin, cos, -sin, -cos)[(k + quarters) % 4] / factorial(k) for k in range(count)]

            return self.composed(angle, coefficients, lambda a, b, k: 1 / arb(factorial(k)))

        return turned(0), turned(1)

    def atan2(self, y: Any, x: Any) -> Model:
        """The angle at the centre, and the arctangent's series for the rest."""
        s, c = self.centre(y), self.centre(x)
        along = self.model(x * c + y * s)
        if not (self.hull(along) > 0 and (self.hull(y) >= 0 or self.hull(x) > 0)):
            return self.model(arb("nan"))
        tangent = (y * c - x * s) / along
        odd = [arb((-1) ** k) / (2 * k + 1) for k in range(self.order // 2)]
        rest = self.hull(tangent).abs_upper() ** (2 * len(odd) + 1) / (2 * len(odd) + 1)
        return tangent * self.polyval(odd, tangent * tangent) + arb.atan2(s, c) + plus_minus(rest)

    def maximum(self, a: Any, b: Any) -> Any:
        return (a + b + abs(self.model(a - b))) / 2

    def _monotone(self, x: Any, coefficient: Callable[[arb, int], arb], above: int | None = None) -> Model:
        """For a g whose high derivatives are monotone in size wherever x is above this."""

        def largest(a: arb, b: arb, k: int) -> arb:
            if above is not None and not a > above:
                return arb("nan")
            return abs(coefficient(a, k)).max(abs(coefficient(b, k)))

        return self.composed(x, lambda c, count: [coefficient(c, k) for k in range(count)], largest)


def _binomial(top: fmpq, k: int) -> arb:
    return arb(top - k + 1).rising(k) / factorial(k)
