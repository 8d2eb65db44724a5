"""Low degrees, and the Bessel function."""

import statistics

import numpy as np
from scipy import special

import mpclassical as mc
from tests.benchmarks import enclosures
from tests.benchmarks.calls import ALPHA, BETA, SHARES, per_call, sampled_error
from tests.benchmarks.harness import Row, best_time


def rows():
    x = np.linspace(-1, 1, 10**5)
    for work, name, peer, arguments in [
        ("jacobi, n = 10, real array", "jacobi", special.eval_jacobi, (10, ALPHA, BETA, x)),
        ("jacobi, n = 10, complex array", "jacobi", special.eval_jacobi, (10, ALPHA, BETA, x + 0.5j)),
        ("hermite, n = 100, real array", "hermite", special.eval_hermite, (100, 14 * x)),
        ("besselj, ν = 1/3, x up to 200", "besselj", special.jv, (ALPHA, 100 * x + 101)),
    ]:
        functions = getattr(mc, name), peer
        times = [best_time(lambda f=f, a=arguments: f(*a)) / len(x) for f in functions]
        errors = [sampled_error(name, arguments, f) for f in functions]
        yield Row(f"{work}, against scipy", *times, accuracy="{:.1f} against {:.0f} eps·E".format(*errors))
    for n in (10, 1000):
        times = [
            per_call(lambda x, f=f, n=n: f(n, ALPHA, BETA, x), (2 * SHARES - 1).tolist())
            for f in (mc.jacobi, special.eval_jacobi)
        ]
        yield Row(f"one jacobi value, n = {n}, against scipy", *times)
    theirs = statistics.median(
        enclosures.arb_time("jacobi", 10, x) for x in enclosures.points("jacobi", 10, 21)
    )
    yield Row("jacobi at 50 digits, n = 10, against Arb", enclosures.our_time("jacobi", 10), theirs)
    times = [best_time(lambda f=f: f(20, ALPHA, BETA)) for f in (mc.gauss_jacobi, special.roots_jacobi)]
    yield Row("Gauss–Jacobi, n = 20, against scipy", *times)
