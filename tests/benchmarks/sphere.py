"""The sphere against scipy, with a fresh angle in each call."""

import numpy as np
from scipy import special

import mpclassical as mc
from tests.benchmarks.harness import Row, best_time, in_turns

RANDOM = np.random.default_rng(0)


def rows():
    n, m = np.arange(201)[:, None], np.arange(201)
    few = 5000  # scipy's cost is the same at each angle
    ours, peer = in_turns(
        timed(lambda theta: mc.sph_legendre(2000, 300, theta), 10**5),
        timed(lambda theta: special.sph_legendre_p(2000, 300, theta), few),
        rounds=3,
    )
    yield Row("`sph_legendre(2000, 300, θ)`, 10^5 angles", ours, peer * 10**5 / few, faster=50)
    ours, peer, table = in_turns(
        timed(lambda theta: mc.sph_legendre(n, m, theta)),
        timed(lambda theta: special.sph_legendre_p(n, m, theta)),
        timed(lambda theta: special.sph_legendre_p_all(200, 200, theta)),
    )
    yield Row("all n, m ≤ 200 at one angle, against `sph_legendre_p`", ours, peer, within=2)
    yield Row("the same, against `sph_legendre_p_all`", ours, table)
    ours, peer = in_turns(
        timed(lambda theta: mc.sph_legendre(10, 3, theta)),
        timed(lambda theta: special.sph_legendre_p(10, 3, theta)),
    )
    yield Row("one value, n = 10", ours, peer)


def timed(work, angles=None):
    def measure():
        theta = RANDOM.uniform(0, np.pi, angles)
        return best_time(lambda: work(theta), repeats=1)

    return measure
