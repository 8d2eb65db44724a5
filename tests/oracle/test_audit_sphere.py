"""Audits of the functions on the sphere and the disc."""

import json
import math
from fractions import Fraction

import mpmath
import pytest
from flint import fmpq, fmpq_poly

import mpclassical as mc


def wigner(j, m1, m2, beta):
    """Wigner's own sum."""
    with mpmath.workdps(60):
        f, cos, sin = mpmath.factorial, mpmath.cos(beta / 2), mpmath.sin(beta / 2)
        return mpmath.sqrt(f(j + m1) * f(j - m1) * f(j + m2) * f(j - m2)) * sum(
            (-1) ** int(m1 - m2 + k)
            * cos ** int(2 * j + m2 - m1 - 2 * k)
            * sin ** int(m1 - m2 + 2 * k)
            / (f(j + m2 - k) * f(k) * f(m1 - m2 + k) * f(j - m1 - k))
            for k in range(int(max(0, m2 - m1)), int(min(j + m2, j - m1)) + 1)
        )


def zernike(n, m, r):
    f = math.factorial
    terms = (
        (-1) ** k * f(n - k) * Fraction(r) ** (n - 2 * k) / (f(k) * f((n + m) // 2 - k) * f((n - m) // 2 - k))
        for k in range((n - m) // 2 + 1)
    )
    return sum(terms)


def associated(n, m, x):
    with mpmath.workdps(60):
        slope = fmpq_poly.legendre_p(n)
        for _ in range(m):
            slope = slope.derivative()
        value = slope(fmpq(*x.as_integer_ratio()))
        return (-mpmath.sqrt(1 - mpmath.mpf(x) ** 2)) ** m * int(value.p) / int(value.q)


def harmonic(n, m, theta, phi=None):
    with mpmath.workdps(60):
        value = mpmath.spherharm(n, m, theta, phi or 0, zeroprec=400)
    return value.real if phi is None else value


@pytest.mark.parametrize(
    "family, function, options, cases",
    [
        ("assoc_legendre", associated, {"n": 5}, 3),
        ("sph_legendre", harmonic, {"n": 4, "m": "-1,2", "within": (0, 3)}, 2),
        ("sph_harm", harmonic, {"n": 3, "within": (0, 3)}, 2),
        ("wigner_d", wigner, {"j": "1,5/2"}, 5),
        ("zernike", zernike, {"n": "7,8"}, 6),
    ],
)
def test_the_sphere_and_the_disc(family, function, options, cases):
    report = mc.oracle.audit(family, function, samples=10, **options)
    assert (report.rows, report.failed, report.undecided) == (10 * cases, 0, 0)
    assert mc.oracle.audit(family, lambda *point: -function(*point), samples=10, **options).failed > 5 * cases


def test_default_degrees_go_with_a_given_order():
    found = json.loads(mc.oracle.audit("wigner_d", wigner, m1="3/2", m2="-1/2", beta=1).to_json())
    assert list(found["degrees"]) == ["2.5", "99.5"]
