"""The functions on the sphere and the disc in doubles: a weighted Jacobi function, and then their factor."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mpclassical.evaluate import polynomials
from mpclassical.evaluate.call import Call
from mpclassical.evaluate.many import unserved
from mpclassical.evaluate.rounded import proven_at, proven_method, reference_at
from mpclassical.families.charts import Chart
from mpclassical.families.products import outside_segment
from mpclassical.families.table import COMPOSITES, FUNCTIONS
from mpclassical.selection.kernels import apart, joined, logarithm
from mpclassical.selection.products import reducing, scaled
from mpclassical.selection.short import COMPLEX, REAL, Job


def evaluate(call: Call) -> Any:
    """The value, or the pair of its sign and logarithm."""
    job = _job(call)
    parts = _fast(call, job)
    if len(left := np.flatnonzero(unserved(parts))):
        for part, values in zip(parts, proven_at(call, left, job.finish, job.point == COMPLEX)):
            part[left] = values
    return polynomials.shaped(parts, call, job)


def explain(call: Call) -> tuple[str, int]:
    if not unserved(_fast(call, _job(call))).any():
        return polynomials.explain(_weighted(call))
    reference = reference_at(call, call.arguments)
    return proven_method(reference, call.arguments[-1]) if reference else ("closed form", 0)


def _job(call: Call) -> Job:
    is_complex = COMPOSITES[call.function.name].turned or np.iscomplexobj(call.arguments[-1])
    return Job("jacobi", "standard", 0, logarithm if call.log else joined, COMPLEX if is_complex else REAL)


def _weighted(call: Call) -> Call:
    """The call of the weighted Jacobi function. Its degree is NaN where the function is 0."""
    row, chart = COMPOSITES[call.function.name], call.function.chart
    n, alpha, beta = row.product(call.arguments).jacobi
    t = call.arguments[row.indices]
    if chart is Chart.PLAIN and np.any(abs(t) > 1):
        raise outside_segment(row.name, np.ravel(t)[np.nanargmax(abs(t))])
    arguments: list[Any] = [np.where(n < 0, np.nan, n), *map(np.asarray, (alpha, beta, t))]
    shape = None if call.shape is None else np.broadcast(*arguments).shape
    return call._replace(
        function=FUNCTIONS["jacobi"].on(chart.unsigned),
        arguments=[array.item() for array in arguments] if shape is None else arguments,
        shape=shape,
        norm="weighted",
    )


def _fast(call: Call, job: Job) -> Sequence[np.ndarray]:
    """The parts, flat, with NaN where the fast methods do not serve."""
    row, weighted = COMPOSITES[call.function.name], _weighted(call)
    if np.iscomplexobj(weighted.arguments[-1]) or not math.prod(call.shape or ()):
        return list(np.full((job.outputs, math.prod(call.shape or ())), np.nan))
    parts = [part.reshape(weighted.shape or ()) for part in polynomials.finished(weighted, apart)]
    reduced = reducing(row.name)(*call.arguments[: row.indices])
    results = scaled(call.function, job, call.arguments, reduced, parts)
    return [np.reshape(part, -1) for part in (results if job.outputs > 1 else [results])]
