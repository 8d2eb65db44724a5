"""The polynomials in doubles: the fast methods, and the proven path for the points that they leave."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from mpclassical.evaluate.call import Call
from mpclassical.evaluate.many import over_rows, unserved
from mpclassical.evaluate.single import Single, single
from mpclassical.selection.kernels import Finish, joined, logarithm
from mpclassical.selection.short import COMPLEX, REAL, Job, stages
from mpclassical.selection.short_arrays import one_row
from mpclassical.selection.unplanned import LEAST_UNPLANNED


def evaluate(call: Call) -> Any:
    """The value, or the pair of its sign and logarithm."""
    job = job_of(call)
    if call.shape is None and not call.log and job.point == REAL:
        return np.float64(_lone(job, call)[0])
    return shaped(finished(call, job.finish), call, job)


def finished(call: Call, finish: Finish) -> Sequence[np.ndarray]:
    """The parts that the finish gives at each point, flat."""
    job = job_of(call)._replace(finish=finish)
    return [np.array([part]) for part in _lone(job, call)] if call.shape is None else _over_arrays(job, call)


def shaped(parts: Sequence[np.ndarray], call: Call, job: Job) -> Any:
    result, shape = _assembled(parts, call.log, job.point == COMPLEX), call.shape or ()
    return tuple(part.reshape(shape)[()] for part in result) if call.log else result.reshape(shape)[()]


def explain(call: Call) -> tuple[str, int]:
    job, (*leading, x) = job_of(call), call.arguments
    if _short(job, call.arguments) and job.derivative <= leading[0] + job.has_slope:
        steps = int(stages(job).row(*leading, 0.0)[0])
        if not (job.expands and steps >= LEAST_UNPLANNED and _expanded(job, call.arguments)):
            return "three-term recurrence", steps
    row = _row(job, leading)
    return ("closed form", 0) if row is None else row.explain(x)


def _expanded(job: Job, arguments: Sequence[float]) -> bool:
    way = stages(job._replace(finish=joined).without_steps)
    return not math.isnan(way.from_row(*way.row(*arguments)))


def job_of(call: Call) -> Job:
    point = COMPLEX if np.iscomplexobj(call.arguments[-1]) else REAL
    finish = logarithm if call.log else joined
    return Job(call.function.name, call.norm, call.derivative, finish, point, call.function.chart)


def _row(job: Job, leading: Sequence[float]) -> Single | None:
    """None if the degree or a parameter is NaN."""
    return (
        None if math.isnan(sum(leading)) else single(job.name, job.norm, job.derivative, job.chart, *leading)
    )


def _short(job: Job, arguments: Sequence[Any]) -> Sequence[float] | None:
    """The parts at a lone point, if the short way serves it."""
    *leading, x = arguments
    parts = one_row(job, leading, (x.real, x.imag)[: job.point], 1)
    parts = (parts,) if isinstance(parts, float) else parts
    return None if parts is None or any(map(math.isnan, parts)) else parts


def _lone(job: Job, call: Call) -> Sequence[float]:
    if parts := _short(job, call.arguments):
        return parts
    *leading, x = call.arguments
    if (row := _row(job, leading)) is None:
        return [math.nan] * job.outputs
    parts = row.at(x, job.finish)
    return row.proven(x, job.finish) if math.isnan(parts[0]) else parts


def _over_arrays(job: Job, call: Call) -> Sequence[np.ndarray]:
    """The parts, flat."""
    *leading, x = call.arguments
    if not math.prod(call.shape or ()):
        return list(np.empty((job.outputs, 0)))
    if any(array.size > 1 for array in leading):
        return over_rows(job, call.backend, leading, x)
    leading, x = [array.item() for array in leading], x.ravel()
    if math.isnan(sum(leading)):
        return list(np.full((job.outputs, len(x)), np.nan))
    row = partial(single, job.name, job.norm, job.derivative, job.chart, *leading)
    parts = one_row(job, leading, (x.real, x.imag)[: job.point], len(x))
    if parts is None:
        return row().everywhere(x, job.finish, call.backend)
    parts = parts if isinstance(parts, tuple) else (parts,)
    if len(left := np.flatnonzero(unserved(parts))):
        for part, values in zip(parts, row().everywhere(x[left], job.finish, call.backend)):
            part[left] = values
    return parts


def _assembled(parts: Sequence[np.ndarray], log: bool, is_complex: bool) -> Any:
    value = parts[0]
    if is_complex:
        value = np.empty(len(value), complex)
        value.real, value.imag = parts[:2]
    if not log:
        return value
    with np.errstate(all="ignore"):
        size = np.where(np.isnan(value), np.nan, parts[-1])
        zero = (value == 0) | (size == -np.inf)
        return np.where(zero, 0, value / abs(value) if is_complex else np.sign(value)), np.where(
            zero, -np.inf, size
        )
