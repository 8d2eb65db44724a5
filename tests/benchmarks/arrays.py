"""Arrays of doubles, on one thread: the time for each of 10^6 points."""

import math
import tracemalloc
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

import mpclassical as mc
from mpclassical.certify.references import reference
from tests.benchmarks.harness import Row, best_time
from tests.truth import error_in_eps

POINTS = 10**6
SMALL = {"jacobi": (1 / 3, 1 / 4), "laguerre": (1 / 3,), "hermite": ()}
LARGE = {"jacobi": (3000.5, 700.25), "laguerre": (3000.5,)}
SCIPY = {"jacobi": special.eval_jacobi, "laguerre": special.eval_genlaguerre, "hermite": special.eval_hermite}
SCIPY_STEPS = 10**7  # its time is in proportion to n and to the points, so at high degree it gets fewer
TARGETS = {"jacobi": (2, 15, 150), "laguerre": (1, 5, 50), "hermite": (0.7, 2.5, 25)}  # times as fast
CHECKED = 40  # points whose error is measured


class Measure(NamedTuple):
    seconds: float  # for each point
    error: float  # in eps·E


def rows():
    for name, targets in TARGETS.items():
        for n, faster in zip((10, 100, 1000), targets):
            yield against_scipy(name, n, "float64", faster)
    for name in SMALL:
        yield against_scipy(name, 10**6, "float64", 3000)
    yield from large_parameters("float64")
    yield from memory("float64")


def against_scipy(name, n, backend, faster):
    leading, norm = (n, *SMALL[name]), "standard" if name == "jacobi" else "weighted"
    ours = measured(name, leading, oscillating(name, leading), norm, backend)
    x = oscillating(name, leading, min(POINTS, SCIPY_STEPS // n))
    theirs = _measured(partial(SCIPY[name], *leading, x), name, leading, x, "standard")
    verdict = f"{theirs.error:,.0f}" if math.isfinite(theirs.error) else "values that are not finite"
    work = f"{name}{'' if name == 'jacobi' else ', weighted'}, n = {degree(n)}, against scipy"
    return Row(
        work, ours.seconds, theirs.seconds, faster, accuracy=f"{ours.error:.1f} eps·E against {verdict}"
    )


def large_parameters(backend):
    for name, parameters in LARGE.items():
        last_zero = reference(name, (10**4, *parameters)).landmarks()[1][1]
        x = evenly(-1, 1) if name == "jacobi" else evenly(0, 1.1 * last_zero)
        large, small = (
            measured(name, (10**4, *p), x, "weighted", backend) for p in (parameters, SMALL[name])
        )
        work = (
            f"{name}, weighted, n = 10^4, parameters {' and '.join(map(str, parameters))}, against small ones"
        )
        accuracy = f"{large.error:.1f} against {small.error:.1f} eps·E"
        yield Row(work, large.seconds, small.seconds, within=4, accuracy=accuracy)


def memory(backend):
    """The most that any family takes, with the points in order or not."""
    peaks = []
    for name, parameters in SMALL.items():
        x = oscillating(name, (1000, *parameters), 10**7)
        function = partial(getattr(mc, name), 1000, *parameters, norm="weighted", backend=backend)
        function(x[::1000])  # the set-up
        for points in (x, np.random.default_rng(0).permutation(x)):
            tracemalloc.start()
            size = function(points).nbytes
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
    yield Row(
        "peak memory for 10^7 points, against the result", max(peaks) / 1e6, size / 1e6, within=3, unit="MB"
    )


def oscillating(name, leading, count=POINTS):
    return evenly(*reference(name, leading).landmarks()[1], count)


def evenly(lower, upper, count=POINTS):
    return lower + (upper - lower) * (np.arange(count) + 0.5) / count


def degree(n):
    return str(n) if n <= 1000 else f"10^{round(math.log10(n))}"


def measured(name, leading, x, norm, backend):
    return _measured(
        partial(getattr(mc, name), *leading, x, norm=norm, backend=backend), name, leading, x, norm
    )


def _measured(work, name, leading, x, norm):
    with np.errstate(all="ignore"):
        values, seconds = work(), best_time(work, 15) / len(x)
    if not np.isfinite(values).all():
        return Measure(seconds, math.inf)
    checked = np.linspace(0, len(x) - 1, CHECKED).astype(int)
    return Measure(
        seconds, max(error_in_eps(name, leading, x[i].item(), values[i], norm=norm) for i in checked)
    )
