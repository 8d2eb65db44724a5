"""Lone points, set-up, and arrays of degrees."""

import itertools
import subprocess
import sys

import numpy as np
from scipy import special

import mpclassical as mc
from tests.benchmarks.harness import Row, best_time
from tests.truth import error_in_eps

ALPHA, BETA, DEGREE = 1 / 3, 1 / 4, 10**4
SHARES = np.linspace(0.005, 0.995, 200)  # of the oscillating range


def rows():
    yield from lone_points()
    yield from first_calls()
    yield from arrays_of_degrees()
    ours, numpy = (
        best_time(lambda name=name: subprocess.run([sys.executable, "-c", f"import {name}"], check=True), 9)
        for name in ("mpclassical", "numpy")
    )
    yield Row("`import mpclassical` against `import numpy`, each in a new process", ours, numpy, within=3)


def lone_points():
    for name, peer, leading, points, within in [
        ("jacobi", special.eval_jacobi, (DEGREE, ALPHA, BETA), 2 * SHARES - 1, 1),
        ("laguerre", special.eval_genlaguerre, (DEGREE, ALPHA), 4 * DEGREE * SHARES, 3),
        ("hermite", special.eval_hermite, (DEGREE,), (2 * DEGREE) ** 0.5 * (2 * SHARES - 1), 3),
    ]:
        function, points = getattr(mc, name), points.tolist()
        norm = "standard" if name == "jacobi" else "weighted"
        ours = per_call(lambda x, f=function, a=leading, norm=norm: f(*a, x, norm=norm), points)
        theirs = per_call(lambda x, f=peer, a=leading: f(*a, x), points)
        error = max(
            error_in_eps(name, leading, x, function(*leading, x, norm=norm), norm=norm) for x in points
        )
        work = f"one {name} value, n = 10^4, against scipy"
        yield Row(work, ours, theirs, within=within, accuracy=f"{error:.1f} eps·E")


def first_calls():
    points, fresh = (2 * SHARES - 1).tolist(), itertools.count(1)
    repeated = per_call(lambda x: mc.jacobi(DEGREE, ALPHA, BETA, x), points)
    degree = per_call(lambda x: mc.jacobi(DEGREE + next(fresh), ALPHA, BETA, x), points)
    parameters = per_call(lambda x: mc.jacobi(DEGREE, ALPHA + next(fresh) * 1e-4, BETA + x / 8, x), points)
    yield Row("jacobi with a new n, against a repeated call", degree, repeated, within=20)
    yield Row("jacobi with new α and β, against a repeated call", parameters, repeated, within=300)


def arrays_of_degrees():
    n, x = np.arange(100_000), np.linspace(-1, 1, 1000)
    for work, name, peer, arguments, faster in [
        ("`legendre(np.arange(100_000), 0.3)`", "legendre", special.eval_legendre, (n, 0.3), 50),
        (
            "jacobi, 1000 degrees × 1000 points,",
            "jacobi",
            special.eval_jacobi,
            (n[:1000, None], ALPHA, BETA, x),
            10,
        ),
    ]:
        functions = (getattr(mc, name), peer)
        times = [best_time(lambda f=f, a=arguments: f(*a)) for f in functions]
        errors = [sampled_error(name, arguments, f) for f in functions]
        yield Row(
            f"{work} against scipy", *times, faster, accuracy="{:.1f} against {:.0f} eps·E".format(*errors)
        )


def per_call(function, points):
    return best_time(lambda: [function(x) for x in points], 15) / len(points)


def sampled_error(name, arguments, function):
    values = function(*arguments)
    columns = [np.broadcast_to(argument, values.shape).ravel() for argument in arguments]
    points = [
        ([column[i].item() for column in columns], values.flat[i])
        for i in np.random.default_rng(0).integers(values.size, size=100)
    ]
    return max(error_in_eps(name, point[:-1], point[-1], value) for point, value in points)
