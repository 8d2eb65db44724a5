"""The picture of cost against degree, for one Jacobi polynomial."""

import statistics

import mpmath
import numpy as np
from scipy import special

import mpclassical as mc
from mpclassical.output.plotting import new_figure, save_figure
from tests.benchmarks import enclosures
from tests.benchmarks.harness import best_time

ALPHA, BETA = 1 / 3, 1 / 4
DEGREES = [round(10 ** (k / 2)) for k in range(19)]  # 1 to 10^9
LONE_POINTS = np.linspace(-0.99, 0.99, 21).tolist()


def in_arrays(n, **options):
    x = np.linspace(-1, 1, 10**6)
    return best_time(lambda: mc.jacobi(n, ALPHA, BETA, x, **options), 4, budget=60) / len(x)


def scipy_in_arrays(n):
    x = np.linspace(-1, 1, max(3, min(10**6, 10**7 // n)))
    return best_time(lambda: special.eval_jacobi(n, ALPHA, BETA, x), 3) / len(x)


def alone(function, n):
    return statistics.median(best_time(lambda x=x: function(n, ALPHA, BETA, x)) for x in LONE_POINTS)


def by_arb(n):
    return statistics.median(enclosures.arb_time("jacobi", n, x) for x in enclosures.points("jacobi", n, 3))


def by_mpmath(n):
    with mpmath.workdps(enclosures.DPS):
        alpha, beta, x = (1 / mpmath.mpf(k) for k in (3, 4, 7))
        return best_time(lambda: mpmath.jacobi(n, alpha, beta, x), 3)


# Each curve has its label, its cost at a degree, the largest degree tried, and its style.
PANELS = {
    "doubles, in an array of 10⁶": [
        ("mpclassical", in_arrays, 10**9, "C0o-"),
        ("mpclassical, jit", lambda n: in_arrays(n, backend="jit"), 10**9, "C2o-"),
        ("scipy", scipy_in_arrays, 10**6, "C3s--"),
    ],
    "one double": [
        ("mpclassical", lambda n: alone(mc.jacobi, n), 10**9, "C0o-"),
        ("scipy", lambda n: alone(special.eval_jacobi, n), 10**6, "C3s--"),
    ],
    "50 digits": [
        ("mpclassical, proven", lambda n: enclosures.our_time("jacobi", n), 10**9, "C0o-"),
        ("Arb, proven", by_arb, 10**4, "C3s--"),
        ("mpmath", by_mpmath, 10**4, "C1^--"),
    ],
}


def draw(path):
    figure = new_figure(figsize=(10, 3.8))
    panels = figure.subplots(1, len(PANELS), sharey=True)
    for axes, (title, curves) in zip(panels, PANELS.items()):
        for label, cost, largest, style in curves:
            degrees = [n for n in DEGREES if n <= largest]
            axes.loglog(degrees, [cost(n) for n in degrees], style, markersize=3, label=label)
        axes.set(title=title, xlabel="degree n")
        axes.grid(alpha=0.3)
        axes.legend(loc="upper right")
    panels[0].set(ylabel="seconds for each point", ylim=(1e-9, 1e4))
    figure.suptitle("The Jacobi polynomial with α = 1/3, β = 1/4, on [−1, 1]")
    save_figure(figure, path)
