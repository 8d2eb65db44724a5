"""The integrand whose residue at 0 is the polynomial, and bounds on it along a segment."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball
from mpclassical.families.jacobi import Jacobi
from mpclassical.families.laguerre import Laguerre

# Beyond this |x - 1| the two branch points of Jacobi's integrand draw together, so it is transformed.
_FAR_FROM_INTERVAL = 4


class Factor(NamedTuple):
    """(1 - z/point)^exponent, or z^exponent for the point 0."""

    point: acb
    exponent: fmpq


class Integrand:
    """f(z) = exp(-rate·z) times its factors, of which the first is the pole z^(-n-1).

    Its logarithmic derivative f'/f is `numerator` over the product of (z - point).
    """

    def __init__(self, factors: Sequence[Factor], rate: acb) -> None:
        self.factors = tuple(factors)
        self.rate = rate
        numerator, denominator = acb_poly([-rate]), acb_poly([1])
        for point, exponent in factors:
            linear = acb_poly([-point, 1])
            numerator = numerator * linear + denominator * acb(exponent)
            denominator *= linear
        self.numerator = numerator

    def log_change(self, start: acb, end: acb) -> acb:
        """log f(end) - log f(start), continued along the segment between them."""
        change = self.rate * (start - end)
        for point, exponent in self.factors:
            change += ((end - point) / (start - point)).log() * exponent
        return change

    def local_equation(self, centre: acb, step: acb) -> tuple[list[acb], list[acb]]:
        """r and q, three coefficients each, with (1 + u·q(u))·g' = r(u)·g for g(u) = f(centre + step·u)."""
        scale, denominator = step, acb_poly([1])
        for point, _ in self.factors:
            inverse = 1 / (centre - point)
            scale *= inverse
            denominator *= acb_poly([1, step * inverse])
        numerator = self.numerator(acb_poly([centre, step])) * scale
        return [numerator[k] for k in range(3)], [denominator[k] for k in range(1, 4)]

    def rise(self, start: acb, end: acb) -> arb:
        """An upper bound of log|f| - log|f(start)| on the segment, or +inf.

        With z = (start + end·t)/(1 + t) the slope of log|f| is a quotient of two real polynomials
        in t > 0, which is at most the largest quotient of their coefficients.
        """
        z, one = acb_poly([start, end]), acb_poly([1, 1])
        above = (z * self.numerator[2] + one * self.numerator[1]) * z + one * one * self.numerator[0]
        below = one ** (3 - len(self.factors))
        for point, _ in self.factors:
            below *= acb_poly([start - point, end - point])
        conjugate = acb_poly([coefficient.conjugate() for coefficient in below.coeffs()])
        slopes, weights = above * one * conjugate * (end - start), below * conjugate
        largest = arb(0)
        for k in range(7):
            weight = weights[k].real
            if not weight > 0:
                return arb("inf")
            largest = largest.max((slopes[k].real / weight).upper())
        return largest


def integrand_of(family: Jacobi | Laguerre, x: Any) -> tuple[acb, Integrand]:
    """c and f such that the polynomial at the exact point x is c^n times the residue of f at 0.

    The variable is chosen so that no branch point is inside the unit circle or close to the other.
    """
    n = family.n
    pole = Factor(acb(0), fmpq(-n - 1))
    first = n + family.alpha
    if isinstance(family, Laguerre):
        rate = acb(ball(x))
        if abs(rate) > 1:
            return rate, Integrand([pole, Factor(-rate, first)], acb(1))
        return acb(1), Integrand([pole, Factor(acb(-1), first)], rate)

    second = n + family.beta
    a, b = acb(ball((x + 1) / 2)), acb(ball((x - 1) / 2))
    point = x if isinstance(x, Gaussian) else Gaussian(x, 0)  # exact, so every precision chooses alike
    if (point - 1).norm() > _FAR_FROM_INTERVAL**2:  # Pfaff's transformation
        a, b, first, second = -b, acb(1), n - 1 - first - second, first
    elif point.real < 0:
        a, b, first, second = b, a, second, first
    factors = [pole, Factor(acb(-1), first)]
    if not b.is_zero():
        factors.append(Factor(-a / b, second))
    return a, Integrand(factors, acb(0))
