"""The jit backend: the time for each of 10^6 points, on all cores unless a row says otherwise."""

import os
import subprocess
import sys
import tempfile

import numba
import numpy as np

from tests.benchmarks.arrays import SMALL, against_scipy, large_parameters, measured, memory, oscillating
from tests.benchmarks.harness import Row, best_time

TARGETS = {"jacobi": (2, 10, 100), "laguerre": (1, 3, 25), "hermite": (1, 3, 25)}
FIRST_CALL = """
import sys, time, numpy as np, mpclassical as mc
start = time.perf_counter()
mc.jacobi(1000, 1 / 3, 1 / 4, np.linspace(-1, 1, 10**6), backend=sys.argv[1])
print(time.perf_counter() - start)
"""


def rows():
    for name, targets in TARGETS.items():
        for n, faster in zip((10, 100, 1000), targets):
            yield against_scipy(name, n, "jit", faster)
    yield from against_cosine()
    yield from large_parameters("jit")
    yield from memory("jit")
    yield from first_calls()


def against_cosine():
    """np.cos is faster on points in order, which spare it mispredicted branches."""
    leading, threads = (10**6, *SMALL["jacobi"]), numba.get_num_threads()
    x = oscillating("jacobi", leading)
    for order, points in (("in order", x), ("shuffled", np.random.default_rng(0).permutation(x))):
        numba.set_num_threads(1)
        try:
            ours = measured("jacobi", leading, points, "standard", "jit")
        finally:
            numba.set_num_threads(threads)
        cosine = best_time(lambda points=points: np.cos(points), 15) / len(x)
        work = f"jacobi on one thread, n = 10^6, points {order}, against `np.cos`"
        yield Row(work, ours.seconds, cosine, within=3, accuracy=f"{ours.error:.1f} eps·E")


def first_calls():
    """Each is a whole call in a new process. The import of numba is part of it."""
    with tempfile.TemporaryDirectory() as cache:
        compiling = first_call("jit", cache)
        cached, plain = (min(first_call(backend, cache) for _ in range(3)) for backend in ("jit", "float64"))
    yield Row("a whole first call, which compiles the Jacobi kernels, against float64's", compiling, plain)
    yield Row("a whole first call, with the kernels on disk, against float64's", cached, plain)


def first_call(backend, cache):
    command, environment = (
        [sys.executable, "-c", FIRST_CALL, backend],
        {**os.environ, "NUMBA_CACHE_DIR": cache},
    )
    return float(subprocess.run(command, env=environment, check=True, capture_output=True).stdout)
