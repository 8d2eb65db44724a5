"""Verdicts summed up in bounded memory. Tallies add, and their sum does not depend on how rows were cut."""

from __future__ import annotations

import bisect
import itertools
import math
import operator
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from mpclassical.oracle.judge.verdicts import UNDECIDED, Finding, Verdicts

WORST_ROWS = 10
_RANK = operator.attrgetter("rank")
_LEAST_COUNTED = 1e-300  # smaller sizes count as 0


@dataclass
class Spread:
    """The largest of many sizes, and their median to three digits."""

    sizes: np.ndarray = field(default_factory=lambda: np.zeros(0))  # rounded, and ascending
    counts: np.ndarray = field(default_factory=lambda: np.zeros(0))
    largest_finite: float = 0.0

    def add(self, sizes: np.ndarray) -> None:
        """NaN stands for a row that has no size."""
        finite = sizes[np.isfinite(sizes)]
        unit = 10.0 ** (np.floor(np.log10(np.maximum(finite, _LEAST_COUNTED))) - 2)
        with np.errstate(over="ignore"):
            rounded = np.concatenate([np.nan_to_num(np.rint(finite / unit) * unit), sizes[sizes == math.inf]])
        different, counts = np.unique(rounded, return_counts=True)
        self.merge(Spread(different, counts, float(finite.max(initial=0))))

    def merge(self, other: Spread) -> None:
        self.sizes, places = np.unique(np.concatenate([self.sizes, other.sizes]), return_inverse=True)
        self.counts = np.bincount(places, np.concatenate([self.counts, other.counts]))
        self.largest_finite = max(self.largest_finite, other.largest_finite)

    def __bool__(self) -> bool:
        return bool(len(self.sizes))

    @property
    def infinite(self) -> int:
        return int(self.counts[self.sizes == math.inf].sum())

    @property
    def largest(self) -> float:
        return math.inf if self.infinite else self.largest_finite

    @property
    def median(self) -> float:
        if not self:
            return 0.0
        size = self.sizes[np.searchsorted(np.cumsum(self.counts), self.counts.sum() / 2)]
        return min(float(f"{size:.2e}"), self.largest)


@dataclass
class Tally:
    problems: Counter[str] = field(default_factory=Counter)  # "" counts the good rows
    errors: Spread = field(default_factory=Spread)
    details: Spread = field(default_factory=Spread)
    inputs: set[str] = field(default_factory=set)
    examples: dict[str, list[Finding]] = field(default_factory=dict)  # the worst rows with each problem
    error_map: dict[tuple[float, float], float] = field(default_factory=dict)  # the worst finite in each cell
    infinite_cells: set[tuple[float, float]] = field(default_factory=set)

    def add(self, verdicts: Verdicts, where: np.ndarray | None = None) -> None:
        """All the rows, or those that `where` marks."""
        rows = np.arange(len(verdicts.lines)) if where is None else np.flatnonzero(where)
        problems = verdicts.problems[rows]
        for problem in set(problems.tolist()):
            alike = rows[problems == problem]
            self.problems[problem] += len(alike)
            errors = verdicts.errors[alike]
            alike = alike[errors >= np.sort(errors)[-WORST_ROWS:][0]]
            for row in alike[np.argsort(-verdicts.errors[alike], kind="stable")[:WORST_ROWS]].tolist():
                self._keep(verdicts.finding(row))
        rows = rows[problems != UNDECIDED]
        self.inputs.update(verdicts.inputs)
        self.errors.add(verdicts.errors[rows])
        self.details.add(verdicts.details[rows])
        if verdicts.marks is not None:
            self._draw(*verdicts.marks[:, rows])

    def _draw(self, degrees: np.ndarray, places: np.ndarray, sizes: np.ndarray) -> None:
        for degree in np.unique(degrees).tolist():
            columns, which = np.unique(places[degrees == degree], return_inverse=True)
            here, worst = sizes[degrees == degree], np.full(len(columns), -1.0)
            np.maximum.at(worst, which, np.where(here < math.inf, here, -1.0))
            self.infinite_cells.update((degree, place) for place in columns[which[here == math.inf]].tolist())
            for place, size in zip(columns.tolist(), worst.tolist()):
                self._mark((degree, place), size)

    def merge(self, other: Tally) -> None:
        self.problems.update(other.problems)
        self.errors.merge(other.errors)
        self.details.merge(other.details)
        self.inputs |= other.inputs
        self.infinite_cells |= other.infinite_cells
        for row in itertools.chain.from_iterable(other.examples.values()):
            self._keep(row)
        for cell, error in other.error_map.items():
            self._mark(cell, error)

    def _mark(self, cell: tuple[float, float], error: float) -> None:
        if error > self.error_map.get(cell, -1.0):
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
