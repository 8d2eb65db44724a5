"""The polynomials in doubles where a degree is negative or not whole: the proven value, rounded."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from mpclassical.evaluate import polynomials
from mpclassical.evaluate.call import Call
from mpclassical.evaluate.rounded import proven_at
from mpclassical.selection.short import COMPLEX


def has_other_degree(call: Call) -> bool:
    n = call.arguments[0]
    return n < 0 or n % 1 > 0 if call.shape is None else bool(_is_other(n).any())


def evaluate(call: Call) -> Any:
    """The value, or the pair of its sign and logarithm."""
    job, (n, *others) = polynomials.job_of(call), call.arguments
    whole = np.where(_is_other(n), np.nan, n) if call.shape is not None else math.nan
    parts = polynomials.finished(call._replace(arguments=[whole, *others]), job.finish)
    places = np.flatnonzero(np.broadcast_to(_is_other(n), call.shape or ()))
    for part, values in zip(parts, proven_at(call, places, job.finish, job.point == COMPLEX)):
        part[places] = values
    return polynomials.shaped(parts, call, job)


def explain(call: Call) -> tuple[str, int]:
    evaluate(call)  # for its errors
    return "proven hypergeometric function", 0


def _is_other(n: np.ndarray) -> np.ndarray:
    return (n < 0) | (np.floor(n) < n)
