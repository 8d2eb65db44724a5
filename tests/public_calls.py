"""A call of every public entry point, on each backend and down each kind of path, and their exact results."""

import functools
import inspect

import mpmath
import numpy as np
from flint import acb, arb

import mpclassical as mc

LINE = np.arange(-20, 21) / 16  # beyond both ends, and long enough for the paths that take arrays
INSIDE = np.arange(-19, 20) / 20

POINTS = {
    "jacobi": [
        (10**6, "1/3", "1/4", "0.3"),
        (3000, 2.5, -0.5, 0.9999),
        (12, -3, 0.25, 0.5 + 2j),
        (400, 700, 90, -0.2),
    ],
    "laguerre": [(1000, 0.5, 4002), (10**5, 0.25, 1e-3), (2000, -7.5, -3 + 1j)],
    "gegenbauer": [(300, 1.5, 1.25)],
    "hermite": [(1001, 1e-200), (100, 50)],
    "hermite_e": [(30, 2.5)],
    "legendre": [(1001, 0), (2, 0.5773502691896257)],
    "chebyshev_t": [(10**9, 0.3)],
    "chebyshev_u": [(5, 0.5), (500, -1)],
    "besselj": [(0.25, 1e-3), (300, 301), (-2.5, 40), (1.5, 2 + 1j)],
    "assoc_legendre": [(300, -40, 0.25)],
    "sph_legendre": [(2000, 300, 1.0), (5, 2, 1e-200)],
    "sph_harm": [(20, -3, 1.0, 4.0)],
    "wigner_d": [(7.5, 0.5, -2.5, -1.0)],
    "zernike": [(40, 6, 0.75)],
}
EXPANSION_POINTS = {
    "laguerre_airy": (100, 0.25, 380),
    "laguerre_simple_bessel": (100, 0.25, 0.01),
    "laguerre_bessel": (100, 0.25, 30),
    "laguerre_large_alpha": (5, 1000, 100),
    "jacobi_elementary": (1000, "1/3", "1/4", "0.3"),
    "jacobi_bessel": (100, 0.5, 0.25, 0.99),
    "jacobi_large_beta": (5, 0.25, 1000, 0.999),
    "jacobi_large_parameters": (125, 90, 75, 0.1),
    "bessel_series": (0.25, 1.5),
    "bessel_debye": (100, 50),
    "bessel_hankel": (0.25, 50),
    "bessel_airy": (100, 101),
    "bessel_miller": (0.25, 1.5),
}
RULES = {
    "gauss_jacobi": (0.5, 0.25),
    "gauss_laguerre": (0.25,),
    "gauss_gegenbauer": (0.25,),
    "gauss_hermite": (),
    "gauss_hermite_e": (),
    "gauss_legendre": (),
}


def calls(dps=30):
    """Pairs of a public name and a call of it whose result does not depend on the caller's precision."""
    backends = [{}, {"dps": dps}, {"dps": dps, "backend": "arb"}]
    found = []

    def add(name, *arguments, **options):
        function = functools.reduce(getattr, name.split("."), mc)
        found.append((name, functools.partial(function, *arguments, **options)))

    for backend in backends:
        for family, points in POINTS.items():
            for point in points:
                add(family, *point, **backend)
            add("explain", family, *points[0], **backend)
        add("jacobi", 500, 0.5, 2, 0.3, norm="weighted", derivative=1, **backend)
        add("laguerre", 500, 0.5, 5000, norm="orthonormal", log=True, **backend)
        add("jacobi_zero_bounds", 50, "1/3", "1/4", **backend)
        for name, point in EXPANSION_POINTS.items():
            add(f"expansions.{name}", *point, terms=3, **backend)
        for name, parameters in RULES.items():
            add(name, 5, *parameters, **backend)
            add(name, 10**6, *parameters, index=[0, 1234], weights="scaled", **backend)
        add("gauss_jacobi", 6, 1, 2, ends="both", weights="probability", **backend)

    add("jacobi", 5000, 0.5, 0.25, LINE)
    add("jacobi", np.arange(41), 0.5, LINE, 0.3)
    add("laguerre", 300, 0.5, 1200 * LINE, log=True)
    add("hermite", 400, 40 * LINE, norm="weighted")
    add("legendre", 200, LINE + 0.25j)
    add("gegenbauer", 7, 1.5, [np.nan, np.inf, 5e-324, 1e308])
    add("besselj", [[0.25], [200]], 200 * abs(LINE))
    add("gauss_laguerre", 600)
    add("gauss_jacobi", 600, 0.5, 0.25)
    add("jacobi", 100, 0.5, 0.25, arb(0.3, 2**-30), dps=dps)
    add("laguerre", 10, arb(0.5, 2**-20), 3, dps=dps)
    add("besselj", 2, arb(3, 0.25), dps=dps)

    for name in ("jacobi_elementary", "laguerre_airy", "bessel_hankel"):
        add(f"expansions.{name}.truncation_error", *EXPANSION_POINTS[name], terms=3)
        add(f"expansions.{name}.enclose", *EXPANSION_POINTS[name], terms=3, dps=dps)
        add(f"expansions.{name}.terms_needed", *EXPANSION_POINTS[name], tolerance=1e-8)
        add(f"expansions.{name}.error_bound", *EXPANSION_POINTS[name])
        add(f"expansions.{name}.terms_for", *EXPANSION_POINTS[name], tolerance=1e-8)
    add("expansions.laguerre_simple_bessel.error_bound", 10, 0.25, (0, 0.5), terms=2)
    add("expansions.jacobi_elementary.error_bound", (1000, float("inf")), 0.25, 1, (0, 0.1), terms=1)

    add("oracle.table", "laguerre", n=100, alpha="1/3", x="0:400:3", hard=4, dps=dps)
    add("oracle.table", "besselj", nu=2.5, x=[0, 7], format="c")
    add("oracle.check", "chebyshev_t", {"n": 2, "x": INSIDE, "value": 2 * INSIDE**2 - 1})
    add("oracle.check", "legendre", [(2, "1/3", "-0.33333333333333333333")], dps=dps, inputs="decimal")
    add("oracle.check", "hermite", [(3, 0.3, -3.39, -3.38), (3, 0.3, -3.384, -3.38), (1, 1, 2, 2)])
    add("oracle.check", "hermite", [(300, 0.5, np.inf), (2, 1j, -6), (3, 1, np.nan)])
    add("oracle.audit", "chebyshev_u", second_kind, n=2, samples=8)
    add("oracle.rounded", "hermite", [3, 300, 1], [0.25, 0.25, 1e-44], dtype=np.float32)
    add("testing.assert_accurate", 2 * INSIDE**2 - 1, "chebyshev_t", 2, INSIDE)
    add("testing.assert_encloses", arb(-0.125, 2**-70), "legendre", 2, 0.5)
    return found


def second_kind(n, x):
    return 4 * x * x - 1


def exactly(result):
    """Every bit of a result, as plain data that no setting changes."""
    if isinstance(result, (acb, mpmath.mpc, complex)):
        return [exactly(result.real), exactly(result.imag)]
    if isinstance(result, arb):
        return [hex(int(number)) for part in (result.mid(), result.rad()) for number in part.man_exp()]
    if isinstance(result, mpmath.mpf):
        return [hex(int(number)) for number in result._mpf_]
    if isinstance(result, (np.ndarray, np.generic)):
        return exactly(result.tolist())
    if isinstance(result, (list, tuple)):
        return [exactly(item) for item in result]
    return result.to_json() if hasattr(result, "to_json") else str(result)


def public_functions():
    """Each public callable, under its name after "mc."."""
    found = {}
    for name in mc.__all__:
        item = getattr(mc, name)
        if inspect.ismodule(item):
            found |= {f"{name}.{member}": getattr(item, member) for member in item.__all__}
        elif not inspect.isclass(item):
            found[name] = item
    for name in mc.expansions.__all__:
        for method in ("truncation_error", "enclose", "terms_needed", "error_bound", "terms_for"):
            found[f"expansions.{name}.{method}"] = getattr(found[f"expansions.{name}"], method)
    return found
