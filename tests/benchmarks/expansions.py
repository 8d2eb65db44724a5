"""A map of the terms needed, against one enclosure and one sum at each of its points."""

import numpy as np

import mpclassical as mc
from tests.benchmarks.harness import Row, best_time

SIDE = 50
DEGREES = np.linspace(10, 1000, SIDE).astype(int)[:, None]
KAPPAS = DEGREES + 2 / 3
MAPS = [
    ("jacobi_elementary", (1 / 3, 1 / 4), np.linspace(-0.99, 0.99, SIDE)),
    ("jacobi_bessel", (1 / 3, 1 / 4), np.linspace(0, 0.999, SIDE)),
    ("laguerre_airy", (1 / 3,), 4 * KAPPAS * np.linspace(0.2, 2, SIDE)),
    ("laguerre_large_alpha", (50.5,), 4 * KAPPAS * np.linspace(0.01, 0.5, SIDE)),
]


def rows():
    for name, parameters, x in MAPS:
        yield _row(getattr(mc.expansions, name), (DEGREES, *parameters, x))


def _row(expansion, points):
    def enclosures_and_sums():
        getattr(mc, expansion.function)(*points, dps=50, backend="arb")
        expansion(*points, dps=50, backend="arb")

    counts = []
    ours = best_time(lambda: counts.append(expansion.terms_needed(*points)), repeats=2)
    return Row(
        f"`{expansion.name}.terms_needed` at {SIDE**2} points, against their 50-digit enclosures and sums",
        ours,
        best_time(enclosures_and_sums, repeats=2),
        within=2,
        accuracy=f"proven; no count suffices at {list(counts[0].flat).count(None)} points",
    )
