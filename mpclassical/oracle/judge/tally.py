"""Verdicts summed up in bounded memory. Tallies add, and their sum does not depend on how rows were cut."""

from __future__ import annotations

import bisect
import itertools
import math
import operator
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mpclassical.backends.balls import precision
from mpclassical.oracle.judge.judging import DOUBLE_BITS, UNDECIDED, Verdict
from mpclassical.oracle.numbers.cells import parts
from mpclassical.oracle.truth.subject import Point, spelled
from mpclassical.output.digits import decimal_ball, joined

WORST_ROWS = 10
_LEAST_SHOWN_DIGITS = 20
_MOST_SHOWN_DIGITS = 60
_RANK = operator.attrgetter("rank")


@dataclass(frozen=True)
class Finding:
    """One row, as text that can be pasted."""

    line: int
    arguments: dict[str, str]
    results: dict[str, str]
    expected: str
    problem: str
    error: float
    detail: float | None
    reason: str = ""

    @property
    def rank(self) -> tuple[int, float, int]:
        return rank(self.problem, self.error, self.line)


def rank(problem: str, error: float, line: int) -> tuple[int, float, int]:
    """Sorts the worst first: failures, then undecided rows, then the rest."""
    return {"": 2, UNDECIDED: 1}.get(problem, 0), -error, line


def finding(line: int, point: Point, results: Mapping[str, Any], verdict: Verdict) -> Finding:
    arguments = {name: spelled(number) for name, number in point.arguments.items()}
    texts = {name: _result_text(cell) for name, cell in results.items()}
    expected = "" if verdict.truth is None else _true_text(verdict.truth, max(map(len, texts.values())))
    return Finding(
        line, arguments, texts, expected, verdict.problem, verdict.error, verdict.detail, verdict.reason
    )


def _true_text(truth: Any, given_length: int) -> str:
    """About as long as the result beside it, but with no digit that is not known."""
    with precision(DOUBLE_BITS):
        known = truth.rel_accuracy_bits() * 3 // 10
        digits = max(1, min(known, max(given_length, _LEAST_SHOWN_DIGITS), _MOST_SHOWN_DIGITS))
        return joined(["0" if part.contains(0) else decimal_ball(part, digits)[0] for part in parts(truth)])


def _result_text(cell: Any) -> str:
    text = spelled(cell)
    if len(text) <= 2 * _MOST_SHOWN_DIGITS:
        return text
    return f"{text[:_MOST_SHOWN_DIGITS]}...{text[-20:]}"


@dataclass
class Spread:
    """The largest of many sizes, and their median to three digits."""

    counts: Counter[float] = field(default_factory=Counter)
    largest_finite: float = 0.0

    def add(self, size: float) -> None:
        self.counts[float(f"{size:.2e}")] += 1
        if self.largest_finite < size < math.inf:
            self.largest_finite = size

    def add_all(self, finite_sizes: np.ndarray) -> None:
        self.counts.update(map(float, map("{:.2e}".format, finite_sizes.tolist())))
        self.largest_finite = float(finite_sizes.max(initial=self.largest_finite))

    def merge(self, other: Spread) -> None:
        self.counts.update(other.counts)
        self.largest_finite = max(self.largest_finite, other.largest_finite)

    @property
    def infinite(self) -> int:
        return self.counts[math.inf]

    @property
    def largest(self) -> float:
        return math.inf if self.infinite else self.largest_finite

    @property
    def median(self) -> float:
        remaining = self.counts.total() / 2
        for size in sorted(self.counts):
            remaining -= self.counts[size]
            if remaining <= 0:
                return min(size, self.largest)
        return 0.0


@dataclass
class Tally:
    problems: Counter[str] = field(default_factory=Counter)  # "" counts the good rows
    errors: Spread = field(default_factory=Spread)
    details: Spread = field(default_factory=Spread)
    inputs: set[str] = field(default_factory=set)
    examples: dict[str, list[Finding]] = field(default_factory=dict)  # the worst rows with each problem
    error_map: dict[tuple[float, float], float] = field(default_factory=dict)  # the worst finite in each cell
    infinite_cells: set[tuple[float, float]] = field(default_factory=set)

    def add(self, line: int, point: Point, results: Mapping[str, Any], verdict: Verdict) -> None:
        self.problems[verdict.problem] += 1
        self.inputs.add(point.inputs)
        if verdict.problem != UNDECIDED:
            self.errors.add(verdict.error)
        if verdict.detail is not None:
            self.details.add(verdict.detail)
        kept = self.examples.get(verdict.problem, [])
        if len(kept) < WORST_ROWS or rank(verdict.problem, verdict.error, line) < kept[-1].rank:
            self._keep(finding(line, point, results, verdict))

    def merge(self, other: Tally) -> None:
        self.problems.update(other.problems)
        self.errors.merge(other.errors)
        self.details.merge(other.details)
        self.inputs |= other.inputs
        self.infinite_cells |= other.infinite_cells
        for row in itertools.chain.from_iterable(other.examples.values()):
            self._keep(row)
        for cell, error in other.error_map.items():
            self.mark(cell, error)

    def mark(self, cell: tuple[float, float], error: float) -> None:
        if error == math.inf:
            self.infinite_cells.add(cell)
        elif error > self.error_map.get(cell, -1.0):
            self.error_map[cell] = error

    @property
    def rows(self) -> int:
        return self.problems.total()

    @property
    def failed(self) -> int:
        return self.rows - self.problems[""] - self.problems[UNDECIDED]

    def worst_rows(self, count: int = WORST_ROWS) -> list[Finding]:
        """The worst of each problem, so that NaNs do not hide the rest, and then the next worst."""
        leaders = self.worst_of_each_problem()
        rest = [row for rows in self.examples.values() for row in rows if row not in leaders]
        return sorted((leaders + sorted(rest, key=_RANK))[:count], key=_RANK)

    def worst_of_each_problem(self) -> list[Finding]:
        """Or, if there is no problem, the worst of the good rows."""
        leaders = [rows[0] for problem, rows in self.examples.items() if problem]
        return sorted(leaders, key=_RANK) or self.examples[""][:1]

    def _keep(self, row: Finding) -> None:
        kept = self.examples.setdefault(row.problem, [])
        bisect.insort(kept, row, key=_RANK)
        del kept[WORST_ROWS:]
