"""What the scoreboard audits: each function with its parameters and range, and each peer's way to call it."""

import math

import mpmath
import numpy as np
import scipy.special as sp
from numpy.polynomial import chebyshev, hermite, laguerre, legendre

DEGREES = (10, 100, 1000)

# Parameters that every peer takes, and ranges in which no value overflows.
CASES = {
    "legendre": ({}, (-1, 1)),
    "chebyshev_t": ({}, (-1, 1)),
    "gegenbauer": ({"alpha": "1/3"}, (-1, 1)),
    "jacobi": ({"alpha": "1/3", "beta": "1/4"}, (-1, 1)),
    "laguerre": ({"alpha": "2"}, (0, 1000)),
    "hermite": ({}, None),
    "besselj": ({}, (1e-12, math.inf)),  # GSL takes x > 0
    "assoc_legendre": ({"m": "5"}, (-1, 1)),
    "sph_legendre": ({"m": "5"}, (0, math.pi)),
    "gauss_legendre": ({}, None),
    "gauss_jacobi": ({"alpha": "1/3", "beta": "1/4"}, None),
    "gauss_laguerre": ({"alpha": "0"}, None),
    "gauss_hermite": ({}, None),
}


def degrees(peer, family):
    is_rule = family.startswith("gauss")
    is_short = family == "hermite" or peer == "libstdc++" or is_rule and peer in ("numpy", "mpmath")
    return DEGREES[:2] if is_short else DEGREES


def by_coefficients(evaluate):
    return lambda n, x: evaluate(x, np.eye(1, n + 1, n)[0])


def mpmath_rule(kind):
    return lambda n, *parameters: mpmath.gauss_quadrature(n, kind, *parameters)


def patient(function):
    """mpmath asks for more working precision, or for leave to return 0, by raising."""

    def call(*point):
        try:
            return function(*point)
        except mpmath.libmp.NoConvergence:
            return function(*point, maxprec=10**5, maxterms=10**6)
        except ValueError:
            return function(*point, zeroprec=1100)

    return call


IN_PYTHON = {
    "scipy": {
        "legendre": sp.eval_legendre,
        "chebyshev_t": sp.eval_chebyt,
        "gegenbauer": sp.eval_gegenbauer,
        "jacobi": sp.eval_jacobi,
        "laguerre": sp.eval_genlaguerre,
        "hermite": sp.eval_hermite,
        "besselj": sp.jv,
        "assoc_legendre": sp.assoc_legendre_p,
        "sph_legendre": sp.sph_legendre_p,
        "gauss_legendre": sp.roots_legendre,
        "gauss_jacobi": sp.roots_jacobi,
        "gauss_laguerre": sp.roots_genlaguerre,
        "gauss_hermite": sp.roots_hermite,
    },
    "numpy": {
        "legendre": by_coefficients(legendre.legval),
        "chebyshev_t": by_coefficients(chebyshev.chebval),
        "hermite": by_coefficients(hermite.hermval),
        "gauss_legendre": legendre.leggauss,
        "gauss_laguerre": lambda n, alpha: laguerre.laggauss(n),
        "gauss_hermite": hermite.hermgauss,
    },
    "mpmath": {
        "legendre": patient(mpmath.legendre),
        "chebyshev_t": patient(mpmath.chebyt),
        "gegenbauer": patient(mpmath.gegenbauer),
        "jacobi": patient(mpmath.jacobi),
        "laguerre": patient(mpmath.laguerre),
        "hermite": patient(mpmath.hermite),
        "besselj": patient(mpmath.besselj),
        "assoc_legendre": patient(mpmath.legenp),
        "sph_legendre": lambda n, m, theta: mpmath.spherharm(n, m, theta, 0).real,
        "gauss_legendre": mpmath_rule("legendre"),
        "gauss_jacobi": mpmath_rule("jacobi"),
        "gauss_laguerre": mpmath_rule("glaguerre"),
        "gauss_hermite": mpmath_rule("hermite"),
    },
}
IN_CPP = {"GSL": "gsl", "Boost.Math": "boost", "libstdc++": "std"}  # the prefixes of peers.cpp
