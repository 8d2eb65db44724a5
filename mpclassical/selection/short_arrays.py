"""The short way over arrays, as far as it is the cheapest. NaN marks the points that it leaves.

`leading` is the degree and the parameters, and `point` the inputs that the job's kind of point has.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mpclassical.backends.kernel import is_compiled
from mpclassical.families.reduction import has_parity
from mpclassical.selection.rows import variables_of
from mpclassical.selection.selector import LEAST_DEGREE
from mpclassical.selection.short import COMPLEX, MOST_STEPS, Job, Stages, stages, with_slope
from mpclassical.selection.unplanned import LEAST_UNPLANNED

_SLAB = 2**15  # rows at a time: each takes 17 doubles
_BATCH_DEGREE = 2 * (LEAST_DEGREE + 4)  # from here on `batch.serves` every row that the recurrence does
_NEARLY = 1.2  # at this much of the least cost the short way does all, which spares the sorting of the rest
_COMPLEX_STEPS = 64  # below this a plan leaves half of the complex points to the recurrence anyway
_EXPANDED = 3000  # from this many points in a row, a plan is quicker than a set-up at each
_PROOFS = 5000, 300  # microseconds for the proven path's set-up, and for each of its points


class Costs(NamedTuple):
    """Measured, in microseconds. A poor figure costs only time."""

    step: float  # of the recurrence, at each point
    least_step: float  # however few the points are
    table_step: float  # at each column of a table
    block: float  # the calls for one block of a table
    table_point: float  # what each of its points costs beyond the steps
    method: float = 120  # to plan one method for one row
    methods: int = 8  # that many points need
    batch: float = 5000  # to plan on arrays for many rows,
    batch_point: float = 2  # and each of their points

    def plan(self, points: float) -> float:
        return self.method * min(points, self.methods)

    def steps(self, points: float) -> float:
        return max(self.least_step, self.step * points)


_COMPILED, _ON_NUMPY = (
    Costs(0.006, 0.025, 0.006, 40, 0.05),
    Costs(0.4, 400, 0.06, 800, 0.1, method=500, batch_point=3),
)


def costs(job: Job) -> Costs:
    real = _COMPILED if is_compiled() else _ON_NUMPY
    if job.point != COMPLEX:
        return real
    steps = {"step": 2 * real.step, "least_step": 2 * real.least_step}
    return real._replace(**steps, method=500, methods=2, batch=math.inf)


def most_steps(job: Job, points: int) -> int:
    """Up to which reduced degree one row with so many points is quicker without a plan."""
    cost = costs(job)
    least = _COMPLEX_STEPS if job.point == COMPLEX else 0
    return min(max(int(cost.plan(points) / cost.steps(points)), least), MOST_STEPS)


def one_row(job: Job, leading: Sequence[float], point: Sequence[Any], points: int) -> Any:
    """The parts, or a lone one bare, as a routine gives them. None if the row has a better way."""
    if job.has_slope:
        return with_slope(job, partial(one_row, leading=leading, point=point, points=points), leading, point)
    way = stages(job)
    if not way.row.compiled and job.point != COMPLEX:
        return None
    *row, _ = way.row(*leading, 0.0)
    if math.isnan(row[1]):
        return None
    if row[0] <= most_steps(job, points):
        return way.from_row(*row, *point)
    if not job.expands or points > _EXPANDED or row[0] < LEAST_UNPLANNED:
        return None
    parts = stages(job.without_steps).from_row(*row, *point)
    if points > 1:
        flat = [part.reshape(-1) for part in (parts if isinstance(parts, tuple) else [parts])]
        if row[0] <= most_steps(job, max(1, len(left := np.flatnonzero(np.isnan(flat[0]))))):
            way.from_row.into(flat, [*row, point[0].ravel()], left)
    return parts


def before_proofs(job: Job, leading: Sequence[float], x: np.ndarray) -> Any:
    """The parts at complex points that a plan has left. None if it is quicker to prove them."""
    way = stages(job)
    *row, _ = way.row(*leading, 0.0)
    quicker = row[0] * costs(job).steps(len(x)) < _PROOFS[0] + _PROOFS[1] * len(x)
    return way.from_row(*row, x.real, x.imag) if quicker and not math.isnan(row[1]) else None


def many_rows(job: Job, leading: Sequence[np.ndarray], point: Sequence[np.ndarray]) -> Sequence[np.ndarray]:
    """The parts, in the shape that all arguments broadcast to."""
    n, *parameters = leading
    shape, columns = np.broadcast(*leading, *point).shape, np.broadcast(*parameters, *point)
    # Even and odd degrees may be reduced to different families, and then need a run each.
    runs = 1 + bool(np.any(has_parity(job.name, parameters)))
    rows = np.broadcast(*leading).size
    reach, width = _cheapest(job, n, runs, rows, math.prod(shape), columns.size)
    expanded = job.expands and math.prod(shape) <= _EXPANDED * rows and np.any(n > reach)

    def apart(job: Job, chosen: np.ndarray) -> np.ndarray:
        results = np.empty((job.outputs, *shape))
        arrays = np.where(chosen, n, np.nan), *parameters, *point
        _apart(stages(job), [_padded(array, len(shape)) for array in arrays], len(leading), results)
        return results

    def compute(job: Job) -> Any:
        return np.where(n > reach, apart(job.without_steps, n > reach), low(job)) if expanded else low(job)

    def low(job: Job) -> np.ndarray:
        if reach < 0:
            return np.full((job.outputs, *shape), np.nan)
        if not width:
            return apart(job, n <= reach)
        degrees, places = np.unique(np.where(n <= reach, n, np.inf), return_inverse=True)
        table = np.full((job.outputs, len(degrees), *(size for size in columns.shape if size != 1)), np.nan)
        served = degrees[degrees <= reach]
        own_parameters, own_point = (_squeezed(group, columns.shape) for group in (parameters, point))
        for run in range(runs):
            chosen = np.flatnonzero(served % runs == run)
            _shared(stages(job), degrees, chosen, width, own_parameters, own_point, table)
        places = places.reshape(n.shape) * columns.size + np.arange(columns.size).reshape(columns.shape)
        return table.reshape(job.outputs, -1).take(places, axis=1)

    parts = with_slope(job, compute, leading, point) if job.has_slope else compute(job)
    return [parts] if job.has_slope and not isinstance(parts, tuple) else parts


def _cheapest(job: Job, n: np.ndarray, runs: int, rows: int, points: int, columns: int) -> tuple[float, int]:
    """The highest degree to serve, and how many degrees a table takes at a time: 0 for no table.

    A *column* is all arguments but the degree. Its degrees can share one run of the recurrence.
    """
    cost, share = costs(job), 0.5 if variables_of(job.name)[0].squared else 1
    degrees = np.sort(n[n <= MOST_STEPS / share])
    if not len(degrees):
        return -1, 0
    distinct = np.cumsum(np.diff(degrees, prepend=-1) > 0)
    steps = degrees * share
    apart = np.maximum(np.cumsum(steps) * (cost.step * points / n.size), steps * cost.least_step)
    stepping, calling = (steps + 1) * (runs * columns * cost.table_step), distinct * cost.block
    shared = stepping + 2 * np.sqrt(stepping * calling) + steps * (runs * cost.least_step)
    shared += (distinct * columns + points) * cost.table_point
    planned = cost.plan(points / rows) * rows / n.size
    left = n.size - np.arange(len(degrees) + 1)
    batched = cost.batch + left * (cost.batch_point * points / n.size)
    low = np.searchsorted(degrees, _BATCH_DEGREE + job.derivative)
    total = np.where(left > n.size - low, left * planned, np.minimum(left * planned, batched))
    total[1:] += np.minimum(apart, shared)
    if job.point == COMPLEX:
        total[: np.searchsorted(steps, _COMPLEX_STEPS, "right")] = np.inf
    last = len(degrees) - 1 if total[-1] <= _NEARLY * total.min() else int(total.argmin()) - 1
    if last < 0:
        return -1, 0
    return degrees[last], math.ceil(math.sqrt(calling[last] / stepping[last])) * (shared[last] < apart[last])


def _apart(way: Stages, arrays: Sequence[np.ndarray], leading: int, results: np.ndarray) -> None:
    """A run for each point. The arrays have as many axes as each result."""
    rows = np.broadcast(*arrays[:leading])
    if rows.size <= _SLAB:
        way.from_row.into(list(results), [*way.row(*arrays[:leading], 0.0)[:-1], *arrays[leading:]])
        return
    axis = int(np.argmax(rows.shape))
    halves = [np.array_split(a, 2, axis) if a.shape[axis] > 1 else (a, a) for a in arrays]
    for result, *parts in zip(np.array_split(results, 2, axis + 1), *halves):
        _apart(way, parts, leading, result)


def _shared(
    way: Stages,
    degrees: np.ndarray,
    places: np.ndarray,
    width: int,
    parameters: Sequence[np.ndarray],
    point: Sequence[np.ndarray],
    table: np.ndarray,
) -> None:
    """Fill these places of the table, `width` at a time. Each goes on from the one `width` before it."""
    # On numpy the bare functions broadcast as late as may be, so all x share the recurrence's coefficients.
    row, place, resume, finish = (
        routine if routine.compiled else routine.stages[0]
        for routine in (way.row, way.place, way.resume, way.finish)
    )
    progress: Sequence[Any] = way.start
    for start in range(0, len(places), width):
        block = places.take(range(start, start + width), mode="clip")
        n = degrees[block].reshape(-1, *[1] * (table.ndim - 2))
        with np.errstate(all="ignore"):
            ended = resume(*place(*row(n, *parameters, 0.0)[:-1], *point), *progress)
            parts, progress = finish(*ended[: -len(progress)]), ended[-len(progress) :]
        for sheet, part in zip(table, parts if isinstance(parts, tuple) else [parts]):
            sheet[block] = part


def _squeezed(arrays: Sequence[np.ndarray], shape: tuple[int, ...]) -> list[np.ndarray]:
    """Without the axes on which their common shape has the length 1: a kernel is slow along a last one."""
    axes = tuple(axis for axis, length in enumerate(shape) if length == 1)
    return [_padded(array, len(shape)).squeeze(axes) for array in arrays]


def _padded(array: np.ndarray, axes: int) -> np.ndarray:
    return np.reshape(array, (1,) * (axes - np.ndim(array)) + np.shape(array))
