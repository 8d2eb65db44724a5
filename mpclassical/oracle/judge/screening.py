"""The bulk of a large check, in arrays: results of ordinary size that share a degree and parameters.

Each still gets its own proven enclosure. The worst rows of a batch, and all that are unusual in any way,
are left to the `Judge`.
"""

from __future__ import annotations

import math
import operator
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical.backends.balls import precision
from mpclassical.oracle.files.rows import Row
from mpclassical.oracle.judge.batches import ROW_ERRORS
from mpclassical.oracle.judge.envelopes import LEAST_BATCH, headrooms
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.judge.tally import WORST_ROWS, Tally
from mpclassical.oracle.numbers.cells import read_double
from mpclassical.oracle.truth.regions import map_degree, map_places
from mpclassical.oracle.truth.settling import GUARD_BITS
from mpclassical.oracle.truth.subject import Subject, exact

_ORDINARY = 2.0**900  # within this and its reciprocal, a value's error neither overflows nor underflows
_BORDERLINE = 1e-4  # of the tolerance: more than an estimated envelope can be off
_EPS = 2.0**-52
_INTERVAL_BITS = 400
_NARROWEST = 2.0**-350  # an interval, relative to its ends
_SHORT_DECIMAL = re.compile(r"-?\d{1,120}(?:\.\d{1,120})?(?:[eE][+-]?\d{1,3})?", re.ASCII)

Cells = Mapping[str, list[Any]]  # by column
Measures = tuple[
    np.ndarray, np.ndarray, np.ndarray
]  # |true value|, error and detail; NaN defers to the judge


def screen(
    subject: Subject, judge: Judge, columns: Sequence[str], rows: Sequence[Row], tally: Tally
) -> list[Row]:
    """Add most rows to the tally, and return the others in order."""
    batches = defaultdict(list)
    leading = operator.itemgetter(*subject.names[:-1])
    for row in rows:
        batches[leading(row[1]), subject.inputs_of(row[1])].append(row)
    left = []
    for batch in batches.values():
        try:
            left += _screen(subject, judge, columns, batch, tally) if len(batch) >= LEAST_BATCH else batch
        except ROW_ERRORS:  # the judge will say which row is at fault
            left += batch
    return sorted(left, key=operator.itemgetter(0))


def _screen(
    subject: Subject, judge: Judge, columns: Sequence[str], rows: list[Row], tally: Tally
) -> list[Row]:
    sample = subject.point(rows[0][1])
    if sample.inputs != "double" and not all(isinstance(cells["x"], float) for _, cells in rows):
        return rows
    xs = np.array([_double(cells["x"]) for _, cells in rows])
    if not np.isfinite(xs).all():
        return rows
    ratios = headrooms(subject, sample, xs)
    if np.isnan(ratios).all():
        return rows
    results = {name: [cells[name] for _, cells in rows] for name in columns}
    with np.errstate(all="ignore"):
        measure = _values if len(columns) == 1 else _intervals
        sizes, errors, details = measure(sample.reference, judge, xs, ratios, results)
        done = np.isfinite(errors + details) & (sizes < _ORDINARY) & (sizes > 1 / _ORDINARY)
    done[np.argsort(np.where(done, -errors, 1), kind="stable")[:WORST_ROWS]] = False

    errors, details = errors[done], details[done]
    tally.problems.update("inaccurate" if error > judge.tolerance else "" for error in errors.tolist())
    tally.errors.add_all(errors)
    tally.details.add_all(details)
    degree, drawn = map_degree(sample), errors if len(columns) == 1 else details
    for place, size in zip(map_places(subject.family, sample, xs[done]).tolist(), drawn.tolist()):
        tally.mark((degree, place), size)
    return [rows[index] for index in np.flatnonzero(~done)]


def _values(reference: Any, judge: Judge, xs: np.ndarray, ratios: np.ndarray, results: Cells) -> Measures:
    values = np.array([_double(cell) for cell in next(iter(results.values()))])
    heads, tails, radii = _true_values(reference, xs, judge.bits)
    sizes, gaps = abs(heads), np.maximum(abs(values - heads - tails) - radii, 0)
    errors = gaps / (_EPS * sizes * ratios)
    errors[abs(errors - judge.tolerance) <= _BORDERLINE * judge.tolerance] = np.nan
    return sizes, errors, gaps / np.spacing(sizes)


def _intervals(reference: Any, judge: Judge, xs: np.ndarray, ratios: np.ndarray, results: Cells) -> Measures:
    """Only an interval that is proven to hold the whole enclosure gets a size."""
    sizes, radii = np.full((2, len(xs)), np.nan)
    with precision(_INTERVAL_BITS):
        for index, (x, *cells) in enumerate(zip(xs.tolist(), *results.values())):
            first, second = map(_ball, cells)
            lower, upper = (first - second, first + second) if "radius" in results else (first, second)
            end, radius = abs(float(upper)), float(upper - lower) / 2
            if end * _NARROWEST < radius < math.inf and radius > 1 / _ORDINARY:
                bits = max(judge.bits, GUARD_BITS + math.frexp(end / radius)[1])
                truth = reference.enclose(exact(x), bits)
                if lower <= truth and truth <= upper:
                    sizes[index], radii[index] = abs(float(truth)), radius
    return sizes, np.zeros(len(xs)), radii / (_EPS * sizes * ratios)


def _true_values(reference: Any, xs: np.ndarray, bits: int) -> np.ndarray:
    """Each as the sum of two doubles, with its radius."""
    balls = [reference.enclose(x, bits) for x in [exact(x) for x in xs.tolist()]]
    with precision(2 * bits):
        return np.array([(head := float(ball), float(ball - head), float(ball.rad())) for ball in balls]).T


def _double(cell: Any) -> float:
    """NaN for all but a double or its text."""
    number = read_double(cell, "") if isinstance(cell, str) else cell
    return number if isinstance(number, float) else math.nan


def _ball(cell: Any) -> arb:
    """A ball that holds the number as it is written; NaN for all but the plainest."""
    is_plain = _SHORT_DECIMAL.fullmatch(cell) if isinstance(cell, str) else isinstance(cell, (float, fmpq))
    return arb(cell if is_plain else math.nan)
