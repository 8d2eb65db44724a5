"""The kernels: threads, fresh parameters, Bessel functions, and the first call."""

import random
import subprocess
import sys
from functools import partial

import numpy as np
from scipy import special

import mpclassical as mc
from mpclassical.backends.threads import thread_count
from tests.benchmarks.arrays import SMALL, measured, oscillating
from tests.benchmarks.harness import Row, best_time, in_turns

FIRST_CALL = """
import time, numpy as np, mpclassical as mc
x = np.linspace(-1, 1, 10**6)
for n in (1000, 1001):
    start = time.perf_counter()
    mc.jacobi(n, 1 / 3, 1 / 4, x)
    print(time.perf_counter() - start)
"""


def rows():
    leading = (10**6, *SMALL["jacobi"])
    x = oscillating("jacobi", leading)
    alone, shared = (measured("jacobi", leading, x, "standard", backend) for backend in ("float64", "jit"))
    work, accuracy = "a point of jacobi, n = 10^6,", f"{alone.error:.1f} eps·E"
    cosine = best_time(lambda: np.cos(x), 15) / len(x)
    yield Row(f"{work} against `np.cos`", alone.seconds, cosine, accuracy=accuracy)
    yield Row(f"{work} on jit with {thread_count()} threads, against float64", shared.seconds, alone.seconds)
    yield from fresh_parameters()
    yield from bessel()
    runs = [subprocess.check_output([sys.executable, "-c", FIRST_CALL]).split() for _ in range(3)]
    first, second = np.array(runs, float).min(axis=0)
    yield Row("a process's first call, on 10^6 points, against its second", first, second)


def fresh_parameters():
    def calls(n, x):
        return best_time(lambda: [mc.jacobi(n, random.random(), 0.25, x) for _ in range(50)]) / 50

    for work, x in (("one value", 0.3), ("100 points", np.linspace(-1, 1, 100))):
        high, low = in_turns(partial(calls, 10**6, x), partial(calls, 10, x))
        yield Row(f"{work} of jacobi with fresh parameters, n = 10^6 against n = 10", high, low)


def bessel():
    """The slowest of several methods, each with fresh arguments."""
    lone = []
    for nu, x in [(0, 1), (3, 10), (40.5, 60), (2, 100), (100, 100), (1000, 500)]:
        points = [(nu, x + random.random()) for _ in range(500)]
        lone.append(_against_jv(lambda function, points=points: [function(*point) for point in points]))
    ours, theirs = max(lone, key=lambda times: times[0] / times[1])
    yield Row("one value of besselj, against scipy's jv", ours / 500, theirs / 500, within=5)
    orders = np.arange(2000)
    arrays = [_against_jv(lambda function, x=x: function(orders, x)) for x in (0.5, 10.0, 50.0, 1000.0)]
    ours, theirs = max(arrays, key=lambda times: times[0] / times[1])
    yield Row("besselj at 2000 orders and one x, against jv", ours, theirs, within=2)


def _against_jv(work):
    return in_turns(*(partial(best_time, partial(work, function)) for function in (mc.besselj, special.jv)))
