"""The factor of a function on the sphere or the disc, as kernels. It joins the weighted function's log."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from mpclassical.backends.kernel import Kernel, Routine, chain
from mpclassical.backends.protocol import Known
from mpclassical.families.products import Product
from mpclassical.families.table import COMPOSITES
from mpclassical.selection.plan import ARRAY_DEGREE
from mpclassical.selection.short import Job, stages

_MOST_TURN = 2.0**44  # of mφ, whose whole turns come off in double-double
_ZERO_LOG = -1e300


@cache
def constant(family: Callable[..., Product], inputs: int) -> Routine:
    """Degree and orders ↦ the constant's sign, which is 0 if the function is, and the halves of its log."""
    return _CONSTANT[inputs].bind(family)


@cache
def scaling(job: Job) -> Routine:
    """The weighted function `apart`, the constant, and for a complex result m and φ ↦ the job's parts."""
    return chain((_SCALED, _TURNED)[job.point - 1].bind(), stages(job).finish)


def _constant(B: Any, family: Callable[..., Product], *leading: Known) -> tuple[Known, ...]:
    E, (jacobi, flips, square, pis) = B.extended, family(*leading)
    log = (square.log(E) - pis * E.log(E.pi)) / 2
    # A difference of log-gammas is no better than a phase.
    sign = B.where(leading[0] > (ARRAY_DEGREE if square.above else math.inf), math.nan, 1 - 2 * (flips % 2))
    log = E.where(jacobi.n < 0, _ZERO_LOG, log)
    return B.where(jacobi.n < 0, 0.0, sign), log.hi, log.lo


def _scaled(B: Any, _: None, mantissa: Known, *parts: Known) -> tuple[Known, ...]:
    E, (*log, sign, hi, lo) = B.extended, parts
    total = E.where(sign == 0, 0.0, E.pair(*log)) + E.pair(hi, lo)
    return B.where(sign == 0, 0.0, mantissa * sign), 0.0, total.hi, total.lo


def _turned(B: Any, _: None, *inputs: Known) -> tuple[Known, ...]:
    *real, m, phi = inputs
    mantissa, _, *log = _scaled(B, None, *real)
    turn = B.extended.number(m) * phi
    sin, cos = B.sincos(turn)
    mantissa = B.where(abs(turn.hi) < _MOST_TURN, mantissa, math.nan)
    return mantissa * cos, 0.0, mantissa * sin, 0.0, *log


def _families(inputs: int) -> list[Callable[..., Product]]:
    return list(dict.fromkeys(row.family for row in COMPOSITES.values() if row.indices == inputs))


_CONSTANT = {count: Kernel(_constant, count, partial(_families, count)) for count in (2, 3)}
_SCALED, _TURNED = Kernel(_scaled, 6), Kernel(_turned, 8)
