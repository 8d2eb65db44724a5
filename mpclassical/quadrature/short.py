"""Short rules in doubles, with no plan: the eigenvalues of Jacobi's matrix start Newton's method on the
recurrence in double-doubles, whose last slope gives the weight (Golub and Welsch 1969, for the start).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mpclassical.arguments.exact import exact_double
from mpclassical.backends.kernel import Kernel, Routine, chain, is_compiled
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Known, Scaled
from mpclassical.families import Family, Jacobi, Laguerre
from mpclassical.formulas.recurrence import State, resumed

_MOST_ZEROS = 280  # the work grows as n², and here meets that of a plan
_HALVED = 30  # above this a symmetric rule repays the change to half the degree
_LEAST_PARAMETER = -1 + 2.0**-24  # nearer to −1, the recurrence loses digits of the first zero
_MOST_STEPS = 4  # two are the rule: one reaches the zero, and one finds the slope there
_SETTLED = 2.0**-58  # the most that the last step may change the slope by
_LEAST_SIGMA = 2.0**-40  # a double-double's y does not tell a smaller distance from the end well enough
_NEAR = 2.0**-10  # of the spacing: a zero that near to an eigenvalue is its own


class _Iterate(NamedTuple):
    """y, and what was found where the step to it started."""

    y: Pair
    slope: Pair  # σ·dp/dy over 2^twos
    twos: Known
    change: Known


def serves(family: Family) -> bool:
    """On numpy a plan is quicker at every degree."""
    return (
        0 < family.n <= _MOST_ZEROS
        and is_compiled()
        and min(map(float, family.parameters)) > _LEAST_PARAMETER
    )


def fill(results: Sequence[np.ndarray], family: Family, ranks: np.ndarray, charted: Routine) -> None:
    """Nodes and weights of the zeros with these ranks. A node is NaN where Newton's method fails."""
    kind: Any = type(family)
    parameters = [float(p) for p in family.parameters]
    guesses = _eigenvalues(kind, family.n, parameters)[ranks]
    lows = [float(p - exact_double(high)) for p, high in zip(family.parameters, parameters)]
    chain(_routines(kind)[1], charted).into(results, [guesses, family.n, *parameters, *lows])


def _eigenvalues(kind: Any, n: int, parameters: list[float]) -> np.ndarray:
    """The zeros in y, ascending, to about eps of the largest."""
    if n > _HALVED and parameters == [parameters[0]] * 2:  # as in families/reduction.py
        squares = _eigenvalues(kind, n // 2, [parameters[0], n % 2 - 0.5]) / 2
        y = squares / (1 + np.sqrt(1 - squares))
        return np.concatenate((y, [1.0] * (n % 2), 2 - y[::-1]))
    matrix = np.zeros(n * n + n)
    _routines(kind)[0].into([matrix[:: n + 1], matrix[n :: n + 1]], [np.arange(float(n)), *parameters])
    return np.linalg.eigvalsh(matrix[: n * n].reshape(n, n))


@cache
def _routines(kind: type[Family]) -> tuple[Routine, Routine]:
    return _MATRIX[kind].bind(kind), _ZERO[kind].bind(kind)


def _column(B: Any, kind: type[Family], k: Known, *parameters: Known) -> tuple[Known, Known]:
    """The diagonal entry of the matrix, and the one below it."""
    family = kind(0, *parameters)
    a, b = B.merged(k > 0, family.step(k)[:2], family.first_step())
    following, _, c = family.step(k + 1)
    return b / a, B.sqrt(c / (a * following))


def _zero(B: Any, kind: type[Family], guess: Known, n: Known, *halves: Known) -> tuple[Known, ...]:
    """As `bulk.zero_parts`. The halves are the parameters' high parts, then their low ones."""
    family = kind(n, *map(B.extended.pair, halves[: len(halves) // 2], halves[len(halves) // 2 :]))
    E, (a, b, c) = B.extended, family.weight()
    is_jacobi = kind is Jacobi
    start = State(E.number(1), E.number(0), 0.0)

    def newton(y: Pair) -> _Iterate:
        value, previous, twos = resumed(B, family, y, start, 0.0)
        slope = family.slope(y, value, previous)
        step = -B.number(value) * B.number(family.normal_form(y)[0]) / slope.hi
        # The logarithmic derivative of σ·p′ is below this.
        bend = (B.number(a) + 2) / y.hi + ((B.number(b) + 2) / (2 - y).hi if is_jacobi else 1)
        return _Iterate(y + step, slope, twos, abs(step * bend))

    def unless_settled(last: _Iterate, _: Known) -> _Iterate:
        unsettled = ~(last.change < _SETTLED)
        return B.somewhere(unsettled).either(lambda: B.merged(unsettled, newton(last.y), last), last)

    first = _Iterate(E.number(guess), E.number(0), 0.0, 1 + 0 * guess)
    y, slope, twos, change = B.counted(unless_settled, first, _MOST_STEPS)
    log_weight = E.xlogy(a, y) + (E.xlogy(b, 2 - y) if is_jacobi else y * c)
    log = family.lifted(E).log_norm(E) - log_weight - E.ln2 * (2 * twos)
    wronskian = 2 * family.lifted(E).kappa if is_jacobi else 1
    sigma = family.normal_form(y)[0]
    spacing = B.join(Scaled(sigma * wronskian / (slope * slope), log))
    settled = (change < _SETTLED) & (abs(y.hi - guess) < _NEAR * spacing) & (sigma.hi > _LEAST_SIGMA)
    return y.hi, y.lo, spacing, B.where(settled, 1.0, math.nan)


_MATRIX = {Jacobi: Kernel(_column, 3, lambda: [Jacobi]), Laguerre: Kernel(_column, 2, lambda: [Laguerre])}
_ZERO = {Jacobi: Kernel(_zero, 6, lambda: [Jacobi]), Laguerre: Kernel(_zero, 4, lambda: [Laguerre])}
