"""Complex points in doubles."""

from functools import partial
from itertools import count

import numpy as np
from scipy import special

import mpclassical as mc
from tests.benchmarks.harness import Row, best_time, in_turns

_FRESH = count(1)


def rows():
    rng = np.random.default_rng(0)
    x, heights = rng.uniform(-1, 1, 1000), rng.uniform(-1, 1, 1000)
    for name, leading, real, height in (
        ("jacobi", (1 / 3, 1 / 4), x, 1e-4),
        ("laguerre", (1 / 3,), 2e6 * (x + 1), 1.0),
        ("hermite", (), 1400 * x, 0.1),
    ):
        works = [
            partial(getattr(mc, name), 10**6, *leading, at) for at in (real + 1j * height * heights, real)
        ]
        times = in_turns(*(partial(best_time, work) for work in works))
        yield Row(f"{name}, n = 10^6, 1000 complex points against 1000 real ones", *times, within=30)
    for name, peer, leading, points in (
        ("jacobi", special.eval_jacobi, (1 / 3, 1 / 4), x + 0.1j * heights),
        ("laguerre", special.eval_genlaguerre, (1 / 3,), 100 * (x + 1 + 0.1j * heights)),
    ):
        times = in_turns(*(partial(fresh_time, f, leading, points[:200]) for f in (getattr(mc, name), peer)))
        yield Row(f"{name}, n = 1000, 200 complex points, fresh parameters, against scipy", *times, within=2)


def fresh_time(function, leading, x):
    return best_time(lambda: function(1000, leading[0] + next(_FRESH) * 1e-9, *leading[1:], x))
