"""Expected values from outside the code under test, and ways to compare with them."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import acb, arb, ctx, fmpq, fmpq_poly

from mpclassical.arguments.exact import read_number
from mpclassical.certify.references import reference

EPS = 2.0**-52
X = fmpq_poly([0, 1])


def rational(value):
    return value if isinstance(value, fmpq) else fmpq(*Fraction(value).as_integer_ratio())


def binomials(top, count):
    """C(top, k) for k = 0 … count."""
    values = [fmpq(1)]
    for k in range(count):
        values.append(values[-1] * (top - k) / (k + 1))
    return values


def exact_polynomial(name, n, *parameters):
    """The polynomial with rational coefficients, by formulas that the library does not use."""
    parameters = [rational(p) for p in parameters]
    if name == "jacobi":  # DLMF 18.5.8
        left, right = binomials(n + parameters[0], n), binomials(n + parameters[1], n)
        total, power = fmpq_poly([0]), fmpq_poly([1])
        for k in range(n + 1):
            total = total * (X - 1) / 2 + left[k] * right[n - k] * power
            power *= (X + 1) / 2
        return total
    if name == "laguerre":  # Leibniz's rule on Rodrigues' formula
        tops = binomials(n + parameters[0], n)
        return fmpq_poly([(-1) ** k * tops[n - k] / math.factorial(k) for k in range(n + 1)])
    previous, current = fmpq_poly([0]), fmpq_poly([1])
    for k in range(n):  # DLMF table 18.9.1
        a, c = _RECURRENCES[name](k, *parameters)
        previous, current = current, a * X * current - c * previous
    return current


_RECURRENCES = {
    "gegenbauer": lambda k, order: (2 * (k + order) / (k + 1), (k + 2 * order - 1) / (k + 1)),
    "legendre": lambda k: (fmpq(2 * k + 1, k + 1), fmpq(k, k + 1)),
    "chebyshev_t": lambda k: (2 if k else 1, 1),
    "chebyshev_u": lambda k: (2, 1),
    "hermite": lambda k: (2, 2 * k),
    "hermite_e": lambda k: (1, k),
}


def complex_value(polynomial, real, imag):
    """The exact real and imaginary part."""
    re, im = fmpq(0), fmpq(0)
    for c in reversed(polynomial.coeffs()):
        re, im = re * real - im * imag + c, re * imag + im * real
    return re, im


def holds(ball, value):
    """Whether a finite real ball contains a rational, decided exactly."""
    return ball.is_finite() and abs(ball.mid().fmpq() - value) <= ball.rad().fmpq()


def agree(first, second, bits):
    """Whether two balls overlap and both have this relative accuracy."""
    narrow = all(
        ball.is_zero() or ball.is_finite() and ball.rel_accuracy_bits() >= bits for ball in (first, second)
    )
    return narrow and first.overlaps(second)


@lru_cache(maxsize=8)
def _proven(name, leading, x, **options):
    point, truth = read_number(x, "x"), reference(name, leading, **options)
    return acb(truth.enclose(point, 70)), truth.envelope(point)


def error_in_eps(name, leading, x, value=None, signed_log=None, **options):
    """The error of a double, or of a (sign, log) pair, in eps·E beyond what the promise allows besides."""
    true, envelope = _proven(name, tuple(leading), x, **options)
    with ctx.workprec(256):
        if signed_log is not None:
            sign, log = signed_log
            if sign == 0:
                got, allowed = acb(0), 0
            else:
                got = acb(complex(sign)) * arb(float(log)).exp()
                allowed = abs(got).max(abs(true)) * arb(float(np.spacing(abs(log)))).expm1()
        elif np.isinf(value):
            parts = [(value.real, true.real), (value.imag, true.imag)]
            fine = all(part * math.copysign(1, got) > 1.79e308 for got, part in parts if math.isinf(got))
            return 0.0 if fine else math.inf
        else:
            got, allowed = acb(complex(value)), arb(2) ** -1074
        excess = abs(got - true) - allowed
        if not excess.is_finite():
            return math.inf
        return float(excess / envelope) / EPS if excess > 0 else 0.0
