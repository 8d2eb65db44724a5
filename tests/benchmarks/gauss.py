"""Gauss rules.

Every call of ours starts with no plan kept from an earlier one; only compiled kernels are reused.
The errors are the largest of a node and of a weight, on a sample, against the proven rule.
"""

import tracemalloc

import fastgl
import mpmath
import numpy as np
from flint import arb, ctx
from scipy import special

import mpclassical as mc
from mpclassical.quadrature import doubles
from tests.benchmarks.harness import Row, best_time
from tests.quadrature.measures import errors_in_eps, gauss, spread

JACOBI, LAGUERRE = (1 / 3, 1 / 4), (1 / 3,)


def timed(work, repeats=7, budget=2.0):
    """The best time, and the result."""
    latest = {}

    def run():
        latest.clear()
        doubles._half.cache_clear()
        latest["result"] = work()

    with np.errstate(all="ignore"):
        return best_time(run, repeats, budget), latest["result"]


def errors(name, n, parameters, rule):
    if not np.isfinite(rule).all():
        return "not finite"
    in_range = np.flatnonzero(rule[1] > 1e-300)
    indices = sorted({*spread(n), *in_range[spread(len(in_range), 2)].tolist()})
    node, weight = errors_in_eps(name, n, parameters, indices, *(part[indices] for part in rule))
    return f"{node:.2g} and {weight:.2g} eps"


def against_scipy(name, n, parameters, peer, faster):
    ours, rule = timed(lambda: gauss(name, n, *parameters))
    theirs, peer_rule = timed(lambda: peer(n, *parameters))
    accuracy = f"{errors(name, n, parameters, rule)}; scipy: {errors(name, n, parameters, peer_rule)}"
    work = f"Gauss–{name.title()}, n = 10^{len(str(n)) - 1}, against scipy"
    return Row(work, ours, theirs, faster=faster, accuracy=accuracy)


def against_fastgl(backend, within):
    n = 10**6
    mc.gauss_jacobi(n, *JACOBI, backend=backend)
    ours, rule = timed(lambda: mc.gauss_jacobi(n, *JACOBI, backend=backend), 15)
    theirs, peer_rule = timed(lambda: fastgl.roots_legendre(n), 15)
    accuracy = f"{errors('jacobi', n, JACOBI, rule)}; fastgl: {errors('legendre', n, (), peer_rule)}"
    work = f"{backend} Gauss–Jacobi, n = 10^6, against fastgl's Gauss–Legendre"
    return Row(work, ours, theirs, within=within, accuracy=accuracy)


def growth():
    n = 10**7
    shorter, _ = timed(lambda: mc.gauss_jacobi(n // 10, *JACOBI), 5, budget=40)
    longer, rule = timed(lambda: mc.gauss_jacobi(n, *JACOBI), 5, budget=40)
    accuracy = errors("jacobi", n, JACOBI, rule)
    yield Row("Gauss–Jacobi, n = 10^7, against n = 10^6", longer, shorter, within=12, accuracy=accuracy)
    tracemalloc.start()
    output = sum(part.nbytes for part in mc.gauss_jacobi(n, *JACOBI))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield Row("its peak memory, against its output", peak / 1e6, output / 1e6, within=4, unit="MB")


def against_mpmath():
    n, digits = 100, 50
    ours, rule = timed(lambda: mc.gauss_jacobi(n, *JACOBI, dps=digits))
    with mpmath.workdps(digits):
        theirs, peer_rule = timed(lambda: mpmath.mp.gauss_quadrature(n, "jacobi", *map(mpmath.mpf, JACOBI)))
    truth = mc.gauss_jacobi(n, *JACOBI, dps=2 * digits, backend="arb")

    def error(rule):
        with ctx.workdps(2 * digits):
            return max(float(abs(arb(a) / b - 1)) for pair in zip(rule, truth) for a, b in zip(*pair))

    accuracy = f"{error(rule):.0e}; mpmath: {error(peer_rule):.0e}"
    return Row("Gauss–Jacobi, n = 100, 50 digits, against mpmath", ours, theirs, faster=3, accuracy=accuracy)


def rows():
    yield against_scipy("jacobi", 10**4, JACOBI, special.roots_jacobi, 50)
    yield against_scipy("laguerre", 10**4, LAGUERRE, special.roots_genlaguerre, 50)
    yield against_scipy("hermite", 10**6, (), special.roots_hermite, 3)
    yield against_scipy("jacobi", 100, JACOBI, special.roots_jacobi, None)
    yield against_fastgl("float64", 15)
    yield against_fastgl("jit", 2)
    yield from growth()
    yield against_mpmath()
