"""Arrays of high degrees: the set-up itself runs on arrays, so that none is done for each degree.

NaN marks the points that are left to the proven path.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from mpclassical import limits
from mpclassical.arguments.exact import exact_double
from mpclassical.backends.float64 import BLOCK, Float64
from mpclassical.backends.pair import Pair
from mpclassical.families.factor import Factor
from mpclassical.families.reduction import Reduction, has_parity, reduce
from mpclassical.formulas.recurrence import LEAST_PARAMETER
from mpclassical.selection.grouping import labelled
from mpclassical.selection.kernels import evaluate
from mpclassical.selection.plan import ARRAY_DEGREE
from mpclassical.selection.regions import PROVEN, classify
from mpclassical.selection.rows import TINY
from mpclassical.selection.selector import LEAST_DEGREE, Selector, has_small_parameters
from mpclassical.selection.short import REAL, Job, with_slope
from mpclassical.selection.target import Target

_CHUNK = 4 * BLOCK  # the coefficients of a chunk's points take some hundred arrays
_NO_PARITY = 2


def serves(job: Job, leading: Sequence[np.ndarray]) -> np.ndarray:
    """The rows whose set-up can run on arrays."""
    n, *parameters = leading
    fine = (n <= ARRAY_DEGREE) & (job.derivative <= limits.PARAMETER) & (job.point == REAL)
    if job.name == "gegenbauer":  # (λ)_k may have one negative factor, and no zero one
        fine &= (parameters[0] > LEAST_PARAMETER) & (abs(parameters[0]) > TINY)
    lost = sum(np.where(p > -0.5, 0, p - 1) for p in parameters)  # of the oscillating range
    return fine & ((n - min(job.derivative, limits.DEGREE_FLOAT64)) / 2 + lost >= LEAST_DEGREE)


def by_expansions(job: Job, leading: Sequence[np.ndarray], x: np.ndarray) -> Any:
    """The parts. Each point has its own degree and parameters."""
    if job.has_slope:
        return with_slope(job, partial(by_expansions, leading=leading, x=x), leading, [x])
    B, (n, *parameters) = Float64(), leading
    results = np.full((job.outputs, len(x)), np.nan)
    shared = [exact_double(p[0]) if np.all(p == p[0]) else None for p in parameters]

    def targets(parity: int | None, points: np.ndarray) -> Target:
        lifted = [Pair(p[points]) for p in parameters] if None in shared else shared
        return _target(job, Pair(n[points]), lifted, parity)

    parities = np.where(has_parity(job.name, parameters), n % 2, _NO_PARITY).astype(np.int8)
    with B.scope():
        for parity, points in labelled(parities, np.arange(len(x))):
            own = partial(targets, None if parity == _NO_PARITY else parity)
            small = has_small_parameters(own(points).reduction.family.lifted(B))
            for _, places in labelled(
                np.broadcast_to(small, len(points)).view(np.int8), np.arange(len(points))
            ):
                for chunk in np.split(points[places], range(_CHUNK, len(places), _CHUNK)):
                    _fill(job, own, chunk, x, results)
    return results


def _fill(
    job: Job, targets: Callable[[np.ndarray], Target], points: np.ndarray, x: np.ndarray, results: np.ndarray
) -> None:
    """For points of one parity, which all have small parameters, or none."""
    B = Float64()
    selector = Selector(B, targets(points))
    codes = classify(B, selector.regions, x[points])[0]
    for code in map(int, np.unique(codes)):
        if selector.canonical(code) != PROVEN:
            chosen = points[codes == code]
            method = Selector(B, targets(chosen)).method(code)
            results[:, chosen] = evaluate(B, method._replace(finish=job.finish), x[chosen])


def _target(job: Job, n: Pair, parameters: Sequence[Any], parity: int | None) -> Target:
    def reduced(order: int) -> Reduction:
        reduction = reduce(job.name, n, parameters, order, parity).on(job.chart)
        if job.name != "gegenbauer":
            return reduction
        negative = Pair(1.0 * (Pair.of(parameters[0]).hi < 0))  # the first factor of (λ)_k
        return reduction._replace(factor=reduction.factor.times(Factor(flips=negative)))

    reduction = reduced(job.derivative)
    normed = None if job.norm == "standard" else reduced(0) if job.derivative else reduction
    return Target(reduction, normed, job.norm == "weighted")
