"""The factor of a function on the sphere or the disc, as kernels. It joins the weighted function's log."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from mpclassical import limits
from mpclassical.backends.kernel import Kernel, Routine, chain
from mpclassical.backends.protocol import Known
from mpclassical.families.charts import Chart
from mpclassical.families.table import COMPOSITES, Function
from mpclassical.selection.plan import ARRAY_DEGREE
from mpclassical.selection.short import Job, stages

_MOST_TURN = 2.0**44  # of mφ, whose whole turns come off in double-double
_ZERO_LOG = -1e300


@cache
def reducing(name: str) -> Routine:
    """Degree and orders ↦ Jacobi's degree and parameters, and the constant's sign and the halves of its log.

    The sign is 0 where the function is, and NaN for arguments that it does not take.
    """
    return _REDUCED[COMPOSITES[name].indices].bind(name)


def scaled(function: Function, job: Job, arguments: Sequence[Any], reduced: Sequence[Any], parts: Any) -> Any:
    """The job's parts, from what `reducing` gives and the parts of the weighted function `apart`."""
    row = COMPOSITES[function.name]
    turn = (arguments[1], arguments[-1]) if row.turned else ()
    return _scaling(function.chart, job)(*parts, *reduced[1:], arguments[row.indices], *turn)


@cache
def _scaling(chart: Chart, job: Job) -> Routine:
    return chain((_SCALED, _TURNED)[job.point - 1].bind(chart), stages(job).finish)


def _reduced(B: Any, name: str, n: Known, *orders: Known) -> tuple[Known, ...]:
    row = COMPOSITES[name]
    E, (jacobi, flips, square, pis) = B.extended, row.family(n, *orders)
    log = (square.log(E) - pis * E.log(E.pi)) / 2
    # A difference of log-gammas is no better than a phase.
    fine = (n >= 0) & (n <= (ARRAY_DEGREE if square.above else limits.DEGREE_FLOAT64))
    fine &= n * (2 if row.has_halves else 1) % 1 == 0
    for m in orders:
        fine &= (abs(m) <= limits.PARAMETER) & (m % 1 == n % 1)
    vanishes = jacobi.n < 0
    sign, log = B.where(vanishes, 0.0, 1 - 2 * (flips % 2)), E.where(vanishes, _ZERO_LOG, log)
    return *(B.where(vanishes, 0.0, part) for part in jacobi), B.where(fine, sign, math.nan), log.hi, log.lo


def _scaled(B: Any, chart: Chart, mantissa: Known, *parts: Known) -> tuple[Known, ...]:
    E, (*log, alpha, beta, sign, hi, lo, t) = B.extended, parts
    for negative, power in zip(chart.negative_roots(B, t), (alpha, beta)):
        sign = B.where(negative & (power % 2 == 1), -sign, sign)
    total = E.where(sign == 0, 0.0, E.pair(*log)) + E.pair(hi, lo)
    return B.where(sign == 0, abs(0 * t), mantissa * sign), 0.0, total.hi, total.lo


def _turned(B: Any, chart: Chart, *inputs: Known) -> tuple[Known, ...]:
    *real, m, phi = inputs
    mantissa, _, *log = _scaled(B, chart, *real)
    turn = B.extended.number(m) * phi
    sin, cos = B.sincos(turn)
    mantissa = B.where(abs(turn.hi) < _MOST_TURN, mantissa, math.nan)
    return mantissa * cos, 0.0, mantissa * sin, 0.0, *log


def _names(indices: int) -> list[str]:
    return [name for name, row in COMPOSITES.items() if row.indices == indices]


_REDUCED = {count: Kernel(_reduced, count, partial(_names, count)) for count in (2, 3)}
_SCALED, _TURNED = Kernel(_scaled, 9, lambda: Chart), Kernel(_turned, 11, lambda: [Chart.ANGLE])
