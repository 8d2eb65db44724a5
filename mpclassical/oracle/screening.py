"""The bulk of a large check, in arrays: doubles of ordinary size that share a degree and parameters.

Each still gets its own proven enclosure. The worst rows of a batch, and all that are unusual in any way,
are left to the `Judge`.
"""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from mpclassical.backends.balls import precision
from mpclassical.oracle.batches import ROW_ERRORS
from mpclassical.oracle.envelopes import LEAST_BATCH, headrooms
from mpclassical.oracle.judging import Judge
from mpclassical.oracle.reading.numbers import read_double
from mpclassical.oracle.reading.rows import Row
from mpclassical.oracle.regions import map_degree, map_places
from mpclassical.oracle.subject import Subject, exact
from mpclassical.oracle.tally import WORST_ROWS, Tally

_ORDINARY = 2.0**900  # within this and its reciprocal, a value's error neither overflows nor underflows
_BORDERLINE = 1e-4  # of the tolerance: more than an estimated envelope can be off


def screen(subject: Subject, judge: Judge, column: str, rows: Sequence[Row], tally: Tally) -> list[Row]:
    """Add most rows to the tally, and return the others in order."""
    batches = defaultdict(list)
    leading = operator.itemgetter(*subject.names[:-1])
    for row in rows:
        batches[leading(row[1]), subject.inputs_of(row[1])].append(row)
    left = []
    for batch in batches.values():
        try:
            left += _screen(subject, judge, column, batch, tally) if len(batch) >= LEAST_BATCH else batch
        except ROW_ERRORS:  # the judge will say which row is at fault
            left += batch
    return sorted(left, key=operator.itemgetter(0))


def _screen(subject: Subject, judge: Judge, column: str, rows: list[Row], tally: Tally) -> list[Row]:
    sample = subject.point(rows[0][1])
    if sample.inputs != "double" and not all(isinstance(cells["x"], float) for _, cells in rows):
        return rows
    xs, values = (np.array([_double(cells[name]) for _, cells in rows]) for name in ("x", column))
    if not np.isfinite(xs).all():
        return rows
    ratios = headrooms(subject, sample, xs)
    if np.isnan(ratios).all():
        return rows
    heads, tails, radii = _true_values(sample.reference, xs, judge.bits)
    with np.errstate(all="ignore"):
        gaps = np.maximum(abs(values - heads - tails) - radii, 0)
        errors, ulps = gaps / (np.finfo(float).eps * abs(heads) * ratios), gaps / np.spacing(abs(heads))
        done = np.isfinite(errors + ulps) & (abs(heads) < _ORDINARY) & (abs(heads) > 1 / _ORDINARY)
        done &= abs(errors - judge.tolerance) > _BORDERLINE * judge.tolerance
    done[np.argsort(np.where(done, -errors, 1), kind="stable")[:WORST_ROWS]] = False

    errors = errors[done]
    tally.problems.update("inaccurate" if error > judge.tolerance else "" for error in errors.tolist())
    tally.errors.add_all(errors)
    tally.details.add_all(ulps[done])
    degree = map_degree(sample)
    for place, error in zip(map_places(subject.family, sample, xs[done]).tolist(), errors.tolist()):
        tally.mark((degree, place), error)
    return [rows[index] for index in np.flatnonzero(~done)]


def _true_values(reference: Any, xs: np.ndarray, bits: int) -> np.ndarray:
    """Each as the sum of two doubles, with its radius."""
    balls = [reference.enclose(x, bits) for x in [exact(x) for x in xs.tolist()]]
    with precision(2 * bits):
        return np.array([(head := float(ball), float(ball - head), float(ball.rad())) for ball in balls]).T


def _double(cell: Any) -> float:
    """NaN for all but a double or its text."""
    number = read_double(cell, "") if isinstance(cell, str) else cell
    return number if isinstance(number, float) else math.nan
