"""The paper's expansions on arrays, with 4 terms, against scipy's `eval_jacobi` at n = 1000."""

import numpy as np
from flint import fmpq
from scipy.special import eval_jacobi

import mpclassical as mc
from mpclassical.certify.references import reference
from tests.benchmarks.harness import Row, best_time, in_turns

POINTS = 50_000
CHECKED = 100
CASES = {  # the leading arguments, the range that the expansion is made for, and the target
    "laguerre_airy": ((1000, 1 / 3), (1000, 4400), 1),
    "laguerre_simple_bessel": ((1000, 1 / 3), (0, 5), 1),
    "laguerre_bessel": ((1000, 1 / 3), (0, 1200), 1),
    "laguerre_large_alpha": ((340, 198.5), (0, 900), 1),
    "jacobi_elementary": ((1000, 1 / 3, 1 / 4), (-0.9, 0.9), 5),
    "jacobi_bessel": ((1000, 1 / 3, 1 / 4), (0, 1), 1),
    "jacobi_large_beta": ((10, 1 / 3, 1000), (0.95, 1), 1),
    "jacobi_large_parameters": ((125, 90, 75), (-0.7, 0.7), 1),
    "bessel_series": ((1 / 3,), (0, 1), None),
    "bessel_debye": ((1000,), (1500, 5000), None),
    "bessel_hankel": ((1 / 3,), (100, 1000), None),
    "bessel_airy": ((1000,), (500, 2000), None),
    "bessel_miller": ((10.5,), (0, 1), None),
}


def worst_error(expansion, leading, x, values):
    """Against the sums in balls, in eps·E, where the value is within the range of a double."""
    envelope = reference(expansion.function, [*map(_exact, leading)]).envelope
    pairs = [(p, v) for p, v in zip(x.tolist(), values.tolist()) if 1e-300 < abs(v) < np.inf]
    errors = (abs(expansion(*leading, p, dps=30, backend="arb") - v) / envelope(_exact(p)) for p, v in pairs)
    return max(map(float, errors)) * 2**52


def _exact(value):
    return value if isinstance(value, int) else fmpq(*value.as_integer_ratio())


def compare(name):
    """Each timed call has a degree or an order of its own, so that it pays for its set-up."""
    (first, *others), ends, faster = CASES[name]
    expansion, random = getattr(mc.expansions, name), np.random.default_rng(1)
    x, peers_x, shifts = random.uniform(*ends, POINTS), random.uniform(-1, 1, POINTS), iter(range(99))
    times = in_turns(
        lambda: best_time(lambda: expansion(first + next(shifts), *others, x), repeats=1),
        lambda: best_time(lambda: eval_jacobi(1000, 1 / 3, 1 / 4, peers_x), repeats=1),
        rounds=5,
    )
    error = worst_error(expansion, (first, *others), x[:CHECKED], expansion(first, *others, x)[:CHECKED])
    work = f"`{name}`, a point of {POINTS:,}"
    return Row(work, *(time / POINTS for time in times), faster=faster, accuracy=f"{error:.1f} eps·E")


def rows():
    return map(compare, CASES)
