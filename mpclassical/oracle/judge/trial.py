"""What judging values and judging intervals share: the units, and a block's way to its verdicts."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb

from mpclassical.arguments.exact import nearest_double, shown
from mpclassical.errors import AccuracyError
from mpclassical.oracle.judge.verdicts import UNDECIDED, Failure, Finding, Verdicts, shown_cells
from mpclassical.oracle.numbers.cells import Scaled, beyond_limit, parts, read_rounded
from mpclassical.oracle.numbers.columns import Column, for_each
from mpclassical.oracle.numbers.dtypes import FLOAT64, number_type
from mpclassical.oracle.numbers.sizes import Sizes, split
from mpclassical.oracle.truth.enclosures import Truth
from mpclassical.oracle.truth.regions import map_degree, map_places
from mpclassical.oracle.truth.settling import GUARD_BITS, bits_for
from mpclassical.oracle.truth.subject import Points, checked_dps

_USUAL_TOLERANCE = 16
CLOSE = 2.0**-40  # far more than the relative error of a size


@dataclass(frozen=True)
class Criterion:
    """Errors are in eps·E, or with `dps` in 10^-dps·E. With `ulps` they are in ulps, up to so many."""

    tolerance: float = _USUAL_TOLERANCE
    dps: int | None = None
    dtype: Any = None
    ulps: float | None = None

    def __post_init__(self) -> None:
        tolerance = _read_limit(self.tolerance, "tolerance")
        ulps = None if self.ulps is None else _read_limit(self.ulps, "ulps")
        if ulps is not None and tolerance not in (_USUAL_TOLERANCE, ulps):
            raise ValueError("give either tolerance or ulps, not both")
        object.__setattr__(self, "tolerance", tolerance if ulps is None else ulps)
        object.__setattr__(self, "ulps", ulps)
        object.__setattr__(self, "dps", None if self.dps is None else checked_dps(self.dps))
        object.__setattr__(self, "dtype", number_type(self.dtype))

    @property
    def unit(self) -> str:
        if self.ulps is not None:
            return "ulps"
        return "eps·E" if self.dps is None else f"10^-{self.dps}·E"

    @property
    def bits(self) -> int:
        return max(self.dtype.bits, FLOAT64.bits) + GUARD_BITS if self.dps is None else bits_for(self.dps)


def _read_limit(given: Any, name: str) -> float:
    limit = read_rounded(given, name)
    if not isinstance(limit, float) or not 0 <= limit < math.inf:
        raise ValueError(f"{name} must be a finite number, 0 or more, got {shown(given)}")
    return limit


class Trial:
    """One block. Doubles are compared with double-doubles in arrays, and all else with balls of arb."""

    truth: Truth
    errors: np.ndarray
    details: np.ndarray

    def __init__(self, judge: Criterion, points: Points, results: Mapping[str, Column]) -> None:
        self.judge, self.points, self.results = judge, points, results
        self.problems = np.full(len(points.x), "", object)
        self.reasons: dict[int, str] = {}

    def verdicts(self, lines: np.ndarray) -> Verdicts:
        def finding(row: int) -> Finding:
            cells = {name: column[row] for name, column in self.results.items()}
            cells = {name: cell for name, cell in cells.items() if not isinstance(cell, Failure)}
            point, truth = self.points[row], None if row in self.reasons else self.truth.balls.get(row)
            if truth is None and row not in self.reasons:  # a double-double has too few digits to show
                truth = point.reference.enclose(point.x, self.judge.bits)
            texts = shown_cells(point, cells, truth, self.judge.dtype)
            detail = None if np.isnan(self.details[row]) else float(self.details[row])
            verdict: Any = self.problems[row], float(self.errors[row]), detail, self.reasons.get(row, "")
            return Finding(int(lines[row]), *texts, *verdict)

        share = self.truth.size().over(self.truth.envelope)
        share[list(self.reasons)] = np.nan
        return Verdicts(
            lines, self.problems, self.errors, self.details, finding, self.points.inputs, self._marks(), share
        )

    def _marks(self) -> np.ndarray:
        x = self.points.x.doubles.copy()
        for row, number in self.points.x.others.items():
            x[row] = nearest_double(parts(number)[0])
        drawn = self.errors if len(self.results) == 1 else np.where(self.problems == "", self.details, np.inf)
        marks = np.array([x, x, drawn])
        for sample, rows in self.points.groups():
            marks[0, rows] = map_degree(sample)
            marks[1, rows] = map_places(self.points.subject.family, sample, x[rows])
        return marks

    def _each(self, rows: np.ndarray, work: Callable[[int], Any]) -> None:
        """Do the marked rows one by one."""

        def attempt(row: int) -> None:
            try:
                work(row)
            except AccuracyError as error:
                self._rule(row, UNDECIDED, 0.0, str(error))

        for_each(np.flatnonzero(rows).tolist(), attempt)

    def _rule(self, row: int, problem: str, error: float = math.inf, reason: str | None = None) -> None:
        """A verdict that needs no measuring."""
        self.problems[row], self.errors[row], self.details[row] = problem, error, math.nan
        if reason is not None:
            self.reasons[row] = reason

    def _unit(self) -> Sizes:
        """eps·E, or 10^-dps·E."""
        dps, kind = self.judge.dps, self.judge.dtype
        return self.truth.envelope.times(
            Sizes(*split(arb((1, 1 - kind.bits)) if dps is None else arb(10) ** -dps))
        )

    def _check_range(self, row: int, numbers: Sequence[Any], name: str) -> None:
        """A result may pass the limit on exponents only where the function itself leaves the doubles."""
        for number in numbers:
            if isinstance(number, Scaled):
                envelope = self.truth.envelope[row]
                if not (envelope > sys.float_info.max or 0 < envelope < math.ulp(0)):
                    raise beyond_limit(number, name)
