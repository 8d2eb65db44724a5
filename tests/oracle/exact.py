"""Expected values from exact rational arithmetic and FLINT, independent of the package."""

import math
from fractions import Fraction

from flint import fmpq, fmpq_poly

EPS = 2.0**-52


def _at(polynomial, x):
    value = polynomial(fmpq(*Fraction(x).as_integer_ratio()))
    return Fraction(int(value.p), int(value.q))


def legendre(n, x):
    return _at(fmpq_poly.legendre_p(n), x)


def legendre_envelope(n, x):
    """E from its definition, for -1 < x < 1."""
    p, slope = float(legendre(n, x)), float(_at(fmpq_poly.legendre_p(n).derivative(), x))
    w, k = 1 - x * x, n * (n + 1)
    q = k / w + 1 / w**2
    q1 = 2 * k * x / w**2 + 4 * x / w**3
    q2 = 2 * k / w**2 + (8 * k * x * x + 4) / w**3 + 24 * x * x / w**4
    scale = max(abs(q) + abs(q1) ** (2 / 3) + abs(q2) ** 0.5, 1 / (4 * (1 - abs(x)) ** 2))
    return math.sqrt(p * p + (slope - p * x / w) ** 2 / scale)


def jacobi(n, alpha, beta, x):
    """DLMF 18.5.8."""
    alpha, beta, x = map(Fraction, (alpha, beta, x))

    def binomial(top, k):
        return math.prod((top - i for i in range(k)), start=Fraction(1)) / math.factorial(k)

    return sum(
        binomial(n + alpha, k) * binomial(n + beta, n - k) * ((x - 1) / 2) ** (n - k) * ((x + 1) / 2) ** k
        for k in range(n + 1)
    )


def hermite(n, x):
    previous, value = 0, Fraction(1)
    for k in range(n):
        previous, value = value, 2 * Fraction(x) * value - 2 * k * previous
    return value
