"""Correctly rounded doubles, against scipy's inexact ones."""

from unittest import mock

import numpy as np
from scipy.special import eval_jacobi

import mpclassical as mc
from mpclassical.oracle import rounding
from tests.benchmarks.harness import Row, best_time, in_turns

POINTS = 10**5
PEER_STEPS = 10**8  # scipy's time is degree times points, so at high degree it is timed on fewer points
SHARES = [
    ("jacobi", (10, 1 / 3, 0.25), -1, 1),
    ("jacobi", (100, 1 / 3, 0.25), -1, 1),
    ("jacobi", (10**6, 1 / 3, 0.25), -1, 1),
    ("jacobi", (1000, 3000.5, 700.25), -0.96, 0.43),
    ("laguerre", (1000, 0.5), 0, 4003),
    ("hermite", (10**4,), -141.4, 141.4),
]


def against_scipy(rng, n, **target):
    """Each call has new parameters, so that it pays for its set-up."""
    x, count = rng.uniform(-1, 1, POINTS), min(POINTS, PEER_STEPS // n)
    ours, peer = in_turns(
        lambda: best_time(lambda: mc.oracle.rounded("jacobi", n, rng.uniform(0.3, 0.4), 0.25, x), 1),
        lambda: best_time(lambda: eval_jacobi(n, 1 / 3, 0.25, x[:count]), 1) * POINTS / count,
        rounds=5,
    )
    together = mc.oracle.rounded("jacobi", n, 1 / 3, 0.25, x)[:500]
    differing = sum(together != [mc.oracle.rounded("jacobi", n, 1 / 3, 0.25, point) for point in x[:500]])
    work = f"`rounded`, Jacobi, n = {n:,}, 10^5 points, against `eval_jacobi`"
    return Row(work, ours, peer, accuracy=f"{differing} of 500 differ from arb's", **target)


def left_to_arb(rng, name, leading, low, high):
    with mock.patch.object(rounding, "_rounded_point", wraps=rounding._rounded_point) as by_arb:
        mc.oracle.rounded(name, *leading, rng.uniform(low, high, POINTS), norm="weighted")
    return by_arb.call_count


def rows():
    rng = np.random.default_rng(0)
    yield against_scipy(rng, 10, within=30)
    yield against_scipy(rng, 1000, within=1)
    yield against_scipy(rng, 10**6, faster=1000)
    most = max(left_to_arb(rng, *case) for case in SHARES)
    work = (
        "points that go to arb, of 10^5 over the oscillating range: the most of six polynomials, against 100"
    )
    yield Row(work, max(most, 1), POINTS / 1000, within=1, unit="points")
