"""A public function in doubles, for arrays of degrees and parameters.

A *row* is one degree with its parameters, a *column* one x. Each point of the result has one of each.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical import limits
from mpclassical.backends.float64 import BLOCK
from mpclassical.backends.machines import machine
from mpclassical.backends.pair import Pair
from mpclassical.evaluate.single import Single, single
from mpclassical.families.factor import Factor
from mpclassical.families.reduction import Reduction, base_family, has_parity, reduce
from mpclassical.selection.batch import by_expansions, by_recurrence
from mpclassical.selection.kernels import Finish, apart, with_weight_slope
from mpclassical.selection.plan import ARRAY_DEGREE, LEAST_PARAMETER, outputs
from mpclassical.selection.selector import LEAST_DEGREE, has_small_parameters
from mpclassical.selection.target import Target

_OWN_PLAN = 4000  # from this many points in a row, a plan of its own is the faster
_STEPS_PER_POINT = 60  # a point costs about this many steps of one column's recurrence by the expansions,
_STEPS_PER_PROOF = 4000  # and this many by the proven path
_STEP_OVERHEAD = 2000  # numpy's calls for one step cost as much as this many columns
_RECURRENCE_DEGREE = 10**5  # the recurrence's error, n³·2^−104/(α + 1) at worst, is negligible up to here


class Many:
    """Results are the parts that a `Finish` gives, with NaN where the fast methods do not serve."""

    def __init__(
        self, name: str, norm: str, derivative: int, n: np.ndarray, parameters: Sequence[np.ndarray]
    ) -> None:
        self.name, self.norm, self.derivative, self.n, self.parameters = name, norm, derivative, n, parameters
        self.known = ~np.isnan(n + sum(parameters))
        self._uniform = all(np.all(p == p[0]) for p in parameters)
        least = LEAST_PARAMETER + 0.5 * (name == "gegenbauer")
        self._recurs = np.all(
            [self.known, *(p > least for p in parameters)], axis=0
        )  # the recurrence is safe

    def row(self, index: int) -> Single:
        return single(
            self.name,
            self.norm,
            self.derivative,
            float(self.n[index]),
            *(float(p[index]) for p in self.parameters),
        )

    def over(
        self, rows: np.ndarray, x: np.ndarray, columns: np.ndarray, finish: Finish, backend: str
    ) -> np.ndarray:
        """Point i has the row rows[i] and the argument x[columns[i]]."""
        B, is_complex = machine("float64"), x.dtype.kind == "c"
        results = np.full((outputs(finish, is_complex), len(rows)), np.nan)
        with B.scope():
            together = self._batched(is_complex) & (is_complex or len(rows) < _OWN_PLAN * len(self.n))
            if not is_complex:
                for row, points in groups(rows, np.flatnonzero((self.known & ~together)[rows])):
                    results[:, points] = self.row(row).over(x[columns[points]], finish, backend)
            if together.any():
                rest = slice(None) if together.all() else np.flatnonzero(together[rows])
                results[:, rest] = self._together(B, rows[rest], x, columns[rest], finish)
        return results

    def _batched(self, is_complex: bool) -> np.ndarray:
        """The rows whose set-up can run on arrays."""
        fine = self.known & (self.n <= ARRAY_DEGREE) & (self.derivative <= limits.PARAMETER)
        if self.name == "gegenbauer":  # (λ)_k may have one negative factor, and no zero one
            fine &= (self.parameters[0] > LEAST_PARAMETER) & (abs(self.parameters[0]) > 1e-200)
        degree = (self.n - self.derivative) / 2 + sum(np.minimum(p - 1, 0) for p in self.parameters)
        return fine & (self._recurs | (degree > LEAST_DEGREE) & (not is_complex))

    def _together(self, B: Any, rows: np.ndarray, x: np.ndarray, columns: np.ndarray, finish: Finish) -> Any:
        if self.norm != "weighted" or not self.derivative:
            return self._of_order(self.derivative, rows, x, columns, finish)
        value, derivative = (self._of_order(order, rows, x, columns, apart) for order in (0, 1))
        slope = base_family(self.name, Pair(self.n[rows]), self._lifted(rows)).weight_slope(Pair(x[columns]))
        return finish(B, with_weight_slope(B, slope, list(value), list(derivative)))

    def _of_order(
        self, order: int, rows: np.ndarray, x: np.ndarray, columns: np.ndarray, finish: Finish
    ) -> np.ndarray:
        parts = outputs(finish, x.dtype.kind == "c")
        results = np.empty((parts, len(rows)))
        kinds = np.where(self.n < order, 3, np.where(has_parity(self.name, self.parameters), self.n % 2, 2))
        for kind, points in groups(np.nan_to_num(kinds).astype(np.int8)[rows], np.arange(len(rows))):
            if kind == 3:  # the derivative is 0, and its logarithm follows the mantissa's parts
                results[:, points] = abs(0 * x[columns[points]])
                results[1 + (x.dtype.kind == "c") :][:1, points] = -1e300
            else:
                targets = partial(self._target, order, None if kind == 2 else kind)
                results[:, points] = self._of_kind(targets, rows[points], x, columns[points], finish)
        return results

    def _of_kind(
        self, targets: Any, rows: np.ndarray, x: np.ndarray, columns: np.ndarray, finish: Finish
    ) -> Any:
        is_complex = x.dtype.kind == "c"
        B = machine("float64")
        family = targets(np.arange(len(self.n))).reduction.family.lifted(B)
        degrees = np.where(self._recurs, family.n, np.inf)[rows]  # what the recurrence would have to reach
        reach = _recurrence_reach(degrees, len(x) if self._uniform else None, is_complex)
        if self._uniform and degrees.max() <= reach and len(x) <= BLOCK:
            return by_recurrence(targets, rows[:1], x, rows, columns, finish)
        results = np.full((outputs(finish, is_complex), len(rows)), np.nan)
        low = np.flatnonzero(degrees <= reach)
        if self._uniform and len(x) <= BLOCK and len(low):
            results[:, low] = by_recurrence(targets, rows[:1], x, rows[low], columns[low], finish)
        else:
            for points in np.split(low, range(BLOCK, len(low), BLOCK)) if len(low) else ():
                own = np.arange(len(points))
                results[:, points] = by_recurrence(
                    targets, rows[points], x[columns[points]], rows[points], own, finish
                )
        if not is_complex:
            small = np.broadcast_to(has_small_parameters(family), self.n.shape).astype(np.int8)
            for _, points in groups(small[rows], np.flatnonzero(degrees > reach)):
                results[:, points] = by_expansions(targets, rows[points], x[columns[points]], finish)
        return results

    def _lifted(self, rows: np.ndarray) -> list[Any]:
        if self._uniform:
            return [fmpq(*p[0].as_integer_ratio()) for p in self.parameters]
        return [Pair(p[rows]) for p in self.parameters]

    def _target(self, order: int, parity: int | None, rows: np.ndarray) -> Target:
        def reduced(order: int) -> Reduction:
            reduction = reduce(self.name, Pair(self.n[rows]), self._lifted(rows), order, parity)
            if self.name != "gegenbauer":
                return reduction
            negative = (self.parameters[0][rows] < 0) & (self.n[rows] > 0)  # the first factor of (λ)_k
            return reduction._replace(factor=reduction.factor.times(Factor(flips=Pair(1.0 * negative))))

        reduction = reduced(order)
        return Target(
            reduction,
            None if self.norm == "standard" else reduced(0) if order else reduction,
            self.norm == "weighted",
        )


def _recurrence_reach(degrees: np.ndarray, columns: int | None, is_complex: bool) -> int:
    """The degree up to which the recurrence serves: the one that makes the whole job cheapest.

    `columns` is how many runs all the points share, or None if each point has its own.
    """
    capped = np.minimum(degrees, _RECURRENCE_DEGREE + 1).astype(np.intp)
    served = np.cumsum(np.bincount(capped)[: _RECURRENCE_DEGREE + 1])
    runs: Any = columns
    if columns is None or columns > BLOCK:
        runs = served * (1 if columns else 3)  # a run with its own parameters costs more
    cost = np.arange(len(served)) * (runs + _STEP_OVERHEAD)
    saving = served * (_STEPS_PER_PROOF if is_complex else _STEPS_PER_POINT) - cost
    return max(LEAST_DEGREE - 1, int(saving.argmax()))


def groups(labels: np.ndarray, points: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each label that the points have, with those points."""
    labels = labels[points]
    if len(points) and labels.min() == labels.max():
        yield int(labels[0]), points
    elif len(points):
        order = np.argsort(labels, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
            yield int(labels[members[0]]), points[members]
