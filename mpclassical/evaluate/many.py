"""A public function in doubles, for arrays of degrees and parameters.

A *row* is one degree with its parameters. Low degrees take the short way. The others are planned together,
on arrays, or where a row has many points each on its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from mpclassical.evaluate.single import Single, single
from mpclassical.selection import batch
from mpclassical.selection.grouping import labelled
from mpclassical.selection.short import Job
from mpclassical.selection.short_arrays import costs, many_rows


def over_rows(job: Job, backend: str, leading: Sequence[np.ndarray], x: np.ndarray) -> Sequence[np.ndarray]:
    """The parts at each point, flat."""
    parts = [part.reshape(-1) for part in many_rows(job, leading, (x.real, x.imag)[: job.point])]
    left = np.flatnonzero(unserved(parts))
    if not len(left):
        return parts
    shape, leading = np.broadcast(*leading, x).shape, np.broadcast_arrays(*leading)
    rows, x = (_at(array, shape, left) for array in (np.arange(leading[0].size).reshape(leading[0].shape), x))
    leading = [array.ravel() for array in leading]
    known = ~np.isnan(sum(leading))[rows] & ~np.isnan(x)
    for part, values in zip(parts, _planned(job, backend, leading, rows[known], x[known])):
        part[left] = np.nan
        part[left[known]] = values
    return parts


def unserved(parts: Sequence[np.ndarray]) -> Any:
    return np.isnan(parts).any(axis=0) if len(parts) > 1 else np.isnan(parts[0])


def _planned(
    job: Job, backend: str, leading: Sequence[np.ndarray], rows: np.ndarray, x: np.ndarray
) -> np.ndarray:
    """Point i has the row rows[i] and the argument x[i]."""
    results, cost = np.full((job.outputs, len(x)), np.nan), costs(job)
    together = batch.serves(job, leading)[rows]
    points, count = np.count_nonzero(together), np.count_nonzero(np.bincount(rows[together]))
    if not points or count * cost.plan(points / count) < cost.batch + points * cost.batch_point:
        together[:] = False
    else:
        results[:, together] = batch.by_expansions(job, [a[rows[together]] for a in leading], x[together])
    for row, own in _singles(job, leading, rows, np.flatnonzero(~together)):
        results[:, own] = row.everywhere(x[own], job.finish, backend)
    for row, own in _singles(job, leading, rows, np.flatnonzero(together & unserved(list(results)))):
        results[:, own] = row.unserved(x[own], job.finish)
    return results


def _singles(
    job: Job, leading: Sequence[np.ndarray], rows: np.ndarray, points: np.ndarray
) -> Iterator[tuple[Single, np.ndarray]]:
    for row, own in labelled(rows, points):
        yield (
            single(job.name, job.norm, job.derivative, job.chart, *(float(array[row]) for array in leading)),
            own,
        )


def _at(array: np.ndarray, shape: tuple[int, ...], places: np.ndarray) -> np.ndarray:
    whole = np.broadcast_to(array, shape)
    return whole.ravel() if len(places) == whole.size else whole.flat[places]
