"""The envelope of many points at once, from doubles.

A proven E costs two more enclosures, though a unit of error needs only a few digits. E/|p| depends on p only
through p′/p, which the float64 path gives, and the enclosure supplies |p| with its norm.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical import functions
from mpclassical.backends.balls import precision
from mpclassical.errors import AccuracyError
from mpclassical.oracle.judge.judging import DOUBLE_BITS
from mpclassical.oracle.truth.subject import Point, Subject, exact

LEAST_BATCH = 32  # fewer points do not repay the float64 path's set-up
_MOST_CANCELLATION = 2.0**20  # next to a zero of p; it leaves the ratio about 25 good bits
_LARGEST_LOG = 2.0**30  # an ulp of the logarithm is a relative error in p′/p
_AGREEMENT = 2.0**-16  # asked of the one point in each batch that is also proven


def estimate_envelopes(subject: Subject, points: Sequence[Point]) -> None:
    """Give a `headroom` to the points that come in batches, where doubles can be trusted with it."""
    batches = defaultdict(list)
    for point in points:
        if isinstance(point.arguments["x"], float):
            batches[tuple(point.arguments.values())[:-1]].append(point)
    for batch in batches.values():
        if len(batch) >= LEAST_BATCH:
            ratios = headrooms(subject, batch[0], np.array([point.arguments["x"] for point in batch]))
            for point, ratio in zip(batch, ratios.tolist()):
                point.headroom = None if math.isnan(ratio) else ratio


def headrooms(subject: Subject, sample: Point, x: np.ndarray) -> np.ndarray:
    """E/|value| at each x, for the degree and parameters of the sample; NaN where doubles cannot give it."""
    unknown = np.full(x.shape, np.nan)
    if subject.family == "besselj" or (subject.norm == "weighted" and subject.derivative):
        return unknown
    try:
        ratios = _estimate(subject, sample, x)
        largest = np.nanargmax(ratios)  # too large an E would excuse errors
        return ratios if _agrees(sample.reference, exact(x[largest]), ratios[largest]) else unknown
    except (ValueError, AccuracyError):  # all are NaN, or a row is at fault, which the proven path will name
        return unknown


def _estimate(subject: Subject, sample: Point, x: np.ndarray) -> np.ndarray:
    *leading, _ = sample.arguments.values()
    function = getattr(functions, subject.family)
    value, slope = (function(*leading, x, derivative=subject.derivative + k, log=True) for k in (0, 1))
    with np.errstate(all="ignore"):
        ratios = sample.reference.headrooms(x, value.sign * slope.sign * np.exp(slope.log - value.log))
        return np.where((ratios < _MOST_CANCELLATION) & (abs(value.log) < _LARGEST_LOG), ratios, np.nan)


def _agrees(reference: Any, x: fmpq, ratio: float) -> bool:
    value, envelope = reference.enclose(x, DOUBLE_BITS), reference.envelope(x)
    with precision(DOUBLE_BITS):
        return bool(abs(abs(value) * ratio / envelope - 1) < _AGREEMENT)
