"""The error of a node or a weight: proven with balls, or estimated against our own rule in doubles.

The units are those of our own promise. A weight's error is relative. A node's is relative to its size, or
to the distance to its nearer neighbour if that is larger. Below the normal numbers both are absolute.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from mpclassical import limits
from mpclassical.backends.balls import precision
from mpclassical.backends.caller import restoring
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.judge.verdicts import UNDECIDED, true_text
from mpclassical.oracle.numbers.cells import as_ball
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.numbers.sizes import split
from mpclassical.oracle.rules.subject import TrueRule
from mpclassical.oracle.truth.settling import GUARD_BITS, bits_for

PARTS = ("node", "weight")

# Allowed for the error of our doubles, in their eps. The largest that has been measured is about half of it.
_OUR_ERROR = 8 * 2.0**-52
_EDGE_BITS = 64  # an interval's end is told from the true number down to this far below its radius
_SPARE_DIGITS = 4


class RuleJudge(Judge):
    @property
    def unit(self) -> str:
        return super().unit.removesuffix("·E")


class Measure(NamedTuple):
    problem: str
    error: float
    detail: float  # the error in ulps, or an interval's radius; or NaN
    expected: str


class Estimates(NamedTuple):
    ours: np.ndarray
    errors: np.ndarray
    ulps: np.ndarray
    doubts: np.ndarray  # how far off each of the errors may be


@restoring
def prove(
    rule: TrueRule, judge: Judge, task: tuple[np.ndarray, Mapping[str, Sequence[Any]]]
) -> dict[str, list[Measure]]:
    """For the nodes at these indices, with these columns of exact numbers."""
    indices, given = task
    radii = {part: given.get(f"{part}_radius", [None] * len(indices)) for part in PARTS}
    bits = judge.bits
    if len(given) > len(PARTS):
        needed = max(max(map(_bits_of, given[part], radii[part])) for part in PARTS)
        bits = min(needed, bits_for(limits.DPS)) + _EDGE_BITS
    nodes, weights, before, after = rule.entries(indices, bits)
    measure = functools.partial(_measure, judge)
    with precision(bits + GUARD_BITS):
        scales = map(_node_scale, nodes, before, after)
        return {
            "node": list(map(measure, given["node"], nodes, scales, radii["node"])),
            "weight": list(map(measure, given["weight"], weights, weights, radii["weight"])),
        }


def _node_scale(node: arb, before: arb, after: arb) -> arb:
    return abs(node).max(abs(node - before).min(abs(node - after)))


def _bits_of(middle: Any, radius: Any) -> int:
    with precision(FLOAT64.bits):
        spread = split(as_ball(middle))[1] - split(as_ball(radius))[1]
    return max(spread if radius != 0 else 0, FLOAT64.bits)


def _measure(judge: Judge, value: Any, truth: arb, scale: arb, radius: Any) -> Measure:
    kind = judge.dtype
    expected = true_text(truth, (judge.dps or kind.bits * 3 // 10) + _SPARE_DIGITS)
    if value != value or radius != radius:
        return Measure("NaN", math.inf, math.nan, expected)
    if value in (math.inf, -math.inf):
        overflows = value > 0 and truth > arb((1, kind.overflow_exponent)) * (1 - arb((1, -kind.bits - 1)))
        return Measure(*(("", 0.0) if overflows else ("infinite", math.inf)), math.nan, expected)
    gap = abs(as_ball(value) - truth)
    if judge.dps is None:
        unit = (scale * arb((1, 1 - kind.bits))).max(arb((1, kind.least_exponent)))
    else:
        unit = scale * arb(10) ** -judge.dps
    if radius is not None:
        if radius == math.inf or gap <= as_ball(radius):
            return Measure("", 0.0, _ratio(as_ball(radius), unit), expected)
        excess = gap - as_ball(radius)
        return Measure(
            *(("missed", _ratio(excess, unit)) if excess > 0 else (UNDECIDED, 0.0)), math.nan, expected
        )
    ulps = _ratio(gap.abs_lower(), _last_place(judge, as_ball(value), truth))
    error = _ratio(gap.abs_lower(), unit) if judge.ulps is None else ulps
    return Measure("inaccurate" if error > judge.tolerance else "", error, ulps, expected)


def _last_place(judge: Judge, value: arb, truth: arb) -> arb:
    """The true number's. At a power of the base, that on the value's side."""
    nudge = arb((1, GUARD_BITS // 4 - judge.bits))
    size = abs(truth).mid() * (1 - nudge if abs(value) < abs(truth) else 1 + nudge)
    if judge.dps is not None:
        return size if size.is_zero() else arb(10) ** (size.log_base(10).mid().floor() + 1 - judge.dps)
    least = judge.dtype.least_exponent
    return arb((1, least if size.is_zero() else max(split(size)[1] - judge.dtype.bits, least)))


def _ratio(size: arb, unit: arb) -> float:
    if size.mid() <= 0:
        return 0.0
    return float(size / unit.mid()) if unit.mid() > 0 and size.is_finite() else math.inf


def estimate(
    rule: TrueRule, judge: Judge, indices: np.ndarray, given: Mapping[str, np.ndarray]
) -> dict[str, Estimates]:
    """For a type that doubles hold."""
    kind = judge.dtype
    least = math.ldexp(1, kind.least_exponent)
    nodes, weights, before, after = rule.entries(indices, None)

    def of_part(values: np.ndarray, ours: np.ndarray, scales: np.ndarray) -> Estimates:
        overflows = (values == np.inf) & (ours >= np.ldexp(1.0, kind.overflow_exponent))
        gaps = np.where(overflows, 0, abs(values - ours))
        places = np.maximum(np.ldexp(1.0 * (ours != 0), np.frexp(ours)[1] - kind.bits), least)
        units = np.maximum(scales * 2.0 ** (1 - kind.bits), least) if judge.ulps is None else places
        errors, ulps = (np.nan_to_num(gaps / unit, nan=np.inf, posinf=np.inf) for unit in (units, places))
        doubts = np.where(overflows | (ours == 0) & (scales == 0), 0, np.maximum(scales, 2.0**-1022) / units)
        return Estimates(ours, errors, ulps, doubts * _OUR_ERROR)

    with np.errstate(all="ignore"):
        spacings = np.minimum(abs(nodes - before), abs(nodes - after))
        return {
            "node": of_part(given["node"], nodes, np.maximum(abs(nodes), spacings)),
            "weight": of_part(given["weight"], weights, weights),
        }
