"""Ai, Bi and their derivatives in doubles near the origin, by a Taylor step from a table made by flint."""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from flint import arb

from mpclassical.backends.balls import precision
from mpclassical.backends.protocol import Machine, Number

REACH = 11  # the table covers |T| ≤ REACH, where the phase or decay is 24
_STEPS = 8  # nodes for each unit of T
_TERMS = 13  # (√REACH/(2·_STEPS))^k/k! is below 2^−56 from here on


def airy_ai(B: Machine, T: Number) -> tuple[Number, Number]:
    """Ai(T) and Ai′(T), for an extended T with |T| ≤ REACH; NaN beyond the table."""
    return _stepped(B, T, *_table()[:2])


def airy_bi(B: Machine, T: Number) -> tuple[Number, Number]:
    """Bi(T) and Bi′(T), likewise."""
    return _stepped(B, T, *_table()[2:])


@cache
def _table() -> tuple[np.ndarray, ...]:
    with precision(80):
        rows = [(arb(k) / _STEPS).airy() for k in range(-REACH * _STEPS, REACH * _STEPS + 1)]
    return tuple(np.array([float(value) for value in column]) for column in zip(*rows))


def _stepped(B: Machine, T: Number, values: np.ndarray, slopes: np.ndarray) -> tuple[Number, Number]:
    """From f″ = T·f, the Taylor coefficients obey k(k−1)·c_k = node·c_(k−2) + c_(k−3)."""
    steps = B.rint(B.number(T) * _STEPS)
    node = steps * (1 / _STEPS)
    h = B.where(abs(node) <= REACH, B.number(T - node), math.nan)  # `take` would clip the index
    c = [B.take(values, steps + REACH * _STEPS), B.take(slopes, steps + REACH * _STEPS)]
    c.append(node * c[0] * 0.5)
    for k in range(3, _TERMS):
        c.append((node * c[k - 2] + c[k - 3]) * (1 / (k * (k - 1))))
    value, slope = c[-1], c[-1]
    for coefficient in c[-2:0:-1]:  # Horner's rule, with its derivative
        value = value * h + coefficient
        slope = slope * h + value
    return value * h + c[0], slope
