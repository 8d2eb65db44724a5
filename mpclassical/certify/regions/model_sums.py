"""What a `Formula` needs beyond elementary functions, on Taylor models (docs/proofs/taylor-models.md)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import factorial
from typing import Any

from flint import arb, fmpq

from mpclassical.arguments.exact import dyadic
from mpclassical.backends.balls import plus_minus
from mpclassical.certify.ranges.boxes import Box
from mpclassical.certify.ranges.equation import pearson
from mpclassical.certify.ranges.polynomial import PolynomialRange
from mpclassical.certify.ranges.values import Values
from mpclassical.certify.regions.models import Model, Models
from mpclassical.certify.sums.backends import BallSums, certified_root, entire_bessel
from mpclassical.families.reduction import base_family

_ROUGH_BITS = 32  # of a remainder's size


class ModelSums(Models):
    """See `Summing`."""

    edge_gap = 2  # what a model cuts off does not cancel where the closed forms do

    def either(self, key: Any, negative: Callable[..., Any], otherwise: Callable[..., Any], *of: Any) -> Any:
        """Where the key changes sign, each part holds both forms."""
        hull = self.hull(key)
        if hull < 0 or hull >= 0:
            return (negative if hull < 0 else otherwise)(*of)
        return [a + plus_minus(self.hull(a - b)) for a, b in zip(negative(*of), otherwise(*of))]

    def checked(self, value: Any, size: Any) -> Any:
        return value

    def root(self, function: Any, target: Any, start: Any) -> Model:
        """Each of Newton's steps doubles the number of right coefficients."""
        y = self.model(BallSums(self.balls.bits).root(function, self.centre(target), start)).mid()
        for _ in range(self.order.bit_length()):
            value, slope = function(self, y)
            y = (y - (value - target) / slope).mid()
        return certified_root(self, function, target, y)

    def airy_pair(self, T: Any) -> tuple[Model, Model, int]:
        def derivative(shift: int) -> Model:
            def coefficients(c: arb, count: int) -> list[arb]:
                d = list(c.airy()[:2])
                for k in range(count + shift - 2):  # from Ai″ = T·Ai
                    d.append(c * d[k] + k * d[k - 1])
                return [d[k + shift] / factorial(k) for k in range(count)]

            return self.composed(T, coefficients, lambda a, b, k: coefficients(a.union(b), k + 1)[k])

        return derivative(0), derivative(1), 0

    def bessel_pair(self, nu: fmpq, square: Any) -> tuple[Model, Model, int]:
        """With f_μ(η²) = J_μ(η)/(η/2)^μ, f_μ′ = −f_(μ+1)/4 and f_(μ−1) = μ·f_μ − η²·f_(μ+1)/4."""

        def entire(order: fmpq) -> Model:
            def coefficients(c: arb, count: int) -> list[arb]:
                f = _entire_bessel(self.balls.bits, order + count, c)[::-1]
                for k in range(count, 0, -1):
                    f.append((order + k) * f[-1] - c * f[-2] / 4)
                return [f[-1 - k] / ((-4) ** k * factorial(k)) for k in range(count)]

            def largest(a: arb, b: arb, k: int) -> arb:
                return _largest_bessel(order + k, a, b) / (4**k * factorial(k))

            return self.composed(square, coefficients, largest)

        return entire(nu), entire(nu + 1), 0

    def laguerre_pair(self, n: int, alpha: fmpq, z: Any) -> tuple[Any, Any, int]:
        return (
            self.classical("laguerre", (n, alpha), z),
            n and self.classical("laguerre", (n - 1, alpha), z),
            0,
        )

    def classical(self, name: str, leading: Sequence[Any], x: Any, derivative: int = 0) -> Model:
        """A classical polynomial. Its differential equation leads down from two high derivatives."""
        n, *parameters = leading

        def coefficients(c: arb, count: int) -> list[arb]:
            top, values = min(n, count + derivative), Values(name, n, parameters, False, self.balls.bits)
            d = [values.at(k, dyadic(c)) for k in (top + 1, top)]
            sigma, omega, eigenvalue = pearson(base_family(name, n, parameters))
            tau = sigma.derivative() + 2 * omega
            for k in range(top - 1, derivative - 1, -1):
                rate = eigenvalue + k * tau[1] + k * (k - 1) * sigma[2]
                d.append(-(sigma(c) * d[-2] + (tau + k * sigma.derivative())(c) * d[-1]) / rate)
            return (
                [value / factorial(k) for k, value in enumerate(d[::-1][:count])]
                if derivative <= n
                else [arb(0)]
            )

        def largest(a: arb, b: arb, k: int) -> arb:
            if k + derivative > n:
                return arb(0)
            box = Box((dyadic(a) + dyadic(b)) / 2, (dyadic(b) - dyadic(a)) / 2)
            values = Values(name, n, parameters, False, _ROUGH_BITS)
            return PolynomialRange(values, k + derivative).over(box)[0] / factorial(k)

        return self.model(self.composed(x, coefficients, largest))


def _entire_bessel(bits: int, mu: fmpq, square: arb) -> list[arb]:
    *pair, log = entire_bessel(BallSums(bits), mu, square)
    return [value * log.exp() for value in pair]


def _largest_bessel(mu: fmpq, a: arb, b: arb) -> arb:
    """A bound on |f_μ| between a and b: it is positive and falls up to μ², and |J_μ| ≤ 1 beyond."""
    turning = arb(mu * mu)
    beyond = arb(0) if b < turning else (a.max(turning) / 4) ** arb(-mu / 2)
    return beyond if a > turning else beyond.max(abs(_entire_bessel(_ROUGH_BITS, mu, a)[0]))
