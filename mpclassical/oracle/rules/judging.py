"""The verdicts on the nodes and weights of one rule.

A proof costs about a millisecond a node. So a long rule is first compared with our own rule in doubles, and
only some rows are proven: the worst, a sample, and those whose verdict that comparison leaves in doubt.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mpclassical import limits
from mpclassical.arguments.exact import nearest_double
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.judge.tally import WORST_ROWS, Tally
from mpclassical.oracle.judge.verdicts import UNDECIDED, Finding, Verdicts, result_text
from mpclassical.oracle.numbers.cells import as_ball, parts, read_exact, read_rounded
from mpclassical.oracle.numbers.columns import Column, Numbers, plain_doubles, read_column
from mpclassical.oracle.rules.errors import PARTS, Estimates, estimate, prove
from mpclassical.oracle.rules.subject import TrueRule
from mpclassical.oracle.workers.jobs import Workers
from mpclassical.output.progress import progress

_ALL_PROVEN = 2000  # a rule of up to so many rows is proven whole; and so many doubts, once it has failed
_SAMPLE = 100
_TASK_ROWS = 200
_MAP_COLUMNS = 100
_UNPROVEN = "too near the tolerance to judge without a proof, and there are too many such nodes"


@dataclass
class RuleTally:
    """Each row counts once in `whole`, by the worse of its node and its weight."""

    whole: Tally = field(default_factory=Tally)
    by_part: dict[str, Tally] = field(default_factory=lambda: {part: Tally() for part in PARTS})
    estimated: int = 0  # rows whose verdict rests on our doubles

    def merge(self, other: RuleTally) -> None:
        self.whole.merge(other.whole)
        for part in PARTS:
            self.by_part[part].merge(other.by_part[part])
        self.estimated += other.estimated


def read_numbers(cells: Column, name: str, judge: Judge, as_written: bool) -> Numbers:
    def read(_: int, cell: Any) -> Any:
        rounds = not as_written and isinstance(cell, (str, float, np.floating))
        number = read_rounded(cell, name, judge.dtype) if rounds else read_exact(cell, name)
        if len(parts(number)) > 1:
            raise ValueError(f"{name} must be real, got a complex number")
        return number

    return read_column(cells, read, plain_doubles(cells, None if as_written else judge.dtype))


def places_in_rule(nodes: Numbers) -> np.ndarray:
    """The index of each row of a whole rule, which descends if more of its steps go down than up."""
    with np.errstate(all="ignore"):
        steps = np.diff(_doubles(nodes))
    places = np.arange(len(nodes))
    return places[::-1] if (steps < 0).sum() > (steps > 0).sum() else places


def _doubles(numbers: Numbers) -> np.ndarray:
    doubles = numbers.doubles.copy()
    for row, number in numbers.others.items():
        doubles[row] = float(as_ball(number)) if hasattr(number, "power") else nearest_double(number)
    return doubles


class _Part:
    """What is known of the nodes, or of the weights."""

    def __init__(self, count: int) -> None:
        self.problems = np.full(count, UNDECIDED, object)
        self.errors, self.details = np.zeros(count), np.full(count, np.nan)
        self.ours = np.full(count, np.nan)
        self.expected: dict[int, str] = {}

    def adopt(self, estimates: Estimates, values: np.ndarray, tolerance: float) -> None:
        self.ours, self.errors = estimates.ours, estimates.errors
        self.details = np.where(np.isfinite(values), estimates.ulps, np.nan)
        self.problems[:] = ""
        self.problems[self.errors > tolerance] = "inaccurate"
        self.problems[(self.errors > tolerance) & np.isinf(values)] = "infinite"
        self.problems[np.isnan(values)] = "NaN"
        self.problems[abs(self.errors - tolerance) < estimates.doubts] = UNDECIDED

    @property
    def severity(self) -> np.ndarray:
        return np.where(self.problems == "", 0, np.where(self.problems == UNDECIDED, 1, 2))


@dataclass
class RuleTrial:
    rule: TrueRule
    judge: Judge
    given: Mapping[str, Numbers]  # node and weight, and perhaps their radii
    indices: np.ndarray
    lines: np.ndarray

    def tally(self, team: Workers, show_progress: bool) -> RuleTally:
        count = len(self.indices)
        self._parts = {part: _Part(count) for part in PARTS}
        self._proven = np.zeros(count, bool)
        most = limits.RULE_NODES
        if count > _ALL_PROVEN and self._can_estimate():
            self._prove(self._screen(), team, False)
            if any((part.severity == 2)[self._proven].any() for part in self._parts.values()):
                most = _ALL_PROVEN
        nodes, weights = self._parts.values()
        doubtful = np.flatnonzero((np.maximum(nodes.severity, weights.severity) == 1) & ~self._proven)
        worst_first = np.argsort(-np.maximum(nodes.errors, weights.errors)[doubtful], kind="stable")
        self._prove(doubtful[worst_first[:most]], team, show_progress)
        return self._summed()

    def _can_estimate(self) -> bool:
        in_doubles = self.judge.dps is None and not self.judge.dtype.is_wide and len(self.given) == len(PARTS)
        return in_doubles and self.rule.is_served_in_doubles

    def _screen(self) -> np.ndarray:
        """Estimate every row, and give those to prove in any case."""
        doubles = {name: _doubles(self.given[name]) for name in PARTS}
        chosen = [np.linspace(0, len(self.indices) - 1, _SAMPLE).astype(int)]
        for name, estimates in estimate(self.rule, self.judge, self.indices, doubles).items():
            self._parts[name].adopt(estimates, doubles[name], self.judge.tolerance)
            for errors in (estimates.errors, np.where(estimates.errors < np.inf, estimates.errors, 0)):
                chosen.append(np.argpartition(-errors, 2 * WORST_ROWS)[: 2 * WORST_ROWS])
        return np.unique(np.concatenate(chosen))

    def _prove(self, rows: np.ndarray, team: Workers, show_progress: bool) -> None:
        # Mirror images go together, since in a symmetric rule they share their proof.
        from_end = np.minimum(self.indices[rows], self.rule.n - 1 - self.indices[rows])
        rows = rows[np.argsort(from_end, kind="stable")]
        batches = [rows[start : start + _TASK_ROWS] for start in range(0, len(rows), _TASK_ROWS)]
        tasks = (
            (
                self.indices[batch],
                {name: [column[row] for row in batch.tolist()] for name, column in self.given.items()},
            )
            for batch in batches
        )
        outcomes = team.map(functools.partial(prove, self.rule, self.judge), tasks)
        with progress(total=len(rows), unit="nodes", show=show_progress) as bar:
            for measures, batch in zip(outcomes, batches):
                for name, part in self._parts.items():
                    part.problems[batch], part.errors[batch], part.details[batch], texts = zip(
                        *measures[name]
                    )
                    part.expected.update(zip(batch.tolist(), texts))
                bar.update(len(batch))
        self._proven[rows] = True

    def _summed(self) -> RuleTally:
        nodes, weights = self._parts.values()
        node_severity, weight_severity = nodes.severity, weights.severity
        is_node = np.where(
            node_severity == weight_severity, nodes.errors > weights.errors, node_severity > weight_severity
        )
        decided = np.maximum(node_severity, weight_severity) != 1
        tally = RuleTally(estimated=int((decided & ~self._proven).sum()))
        tally.whole.add(self._verdicts(is_node, drawn=True))
        for part in PARTS:
            tally.by_part[part].add(self._verdicts(np.full(len(is_node), part == "node"), drawn=False))
        return tally

    def _verdicts(self, is_node: np.ndarray, drawn: bool) -> Verdicts:
        """On the node in these rows, and on the weight in the others."""
        nodes, weights = self._parts.values()
        problems = np.where(is_node, nodes.problems, weights.problems)
        errors = np.where(is_node, nodes.errors, weights.errors)
        details = np.where(is_node, nodes.details, weights.details)

        def finding(row: int) -> Finding:
            name = "node" if is_node[row] else "weight"
            part = self._parts[name]
            return Finding(
                int(self.lines[row]),
                self.rule.arguments | {"index": str(self.indices[row])},
                {
                    key: result_text(cells[row], self.judge.dtype)
                    for key, cells in self.given.items()
                    if name in key
                },
                part.expected.get(row, repr(float(part.ours[row]))),
                problems[row],
                float(errors[row]),
                None if np.isnan(details[row]) else float(details[row]),
                _UNPROVEN if problems[row] == UNDECIDED and not self._proven[row] else "",
            )

        marks = None
        if drawn:
            n = float(self.rule.n)  # numpy 1 makes an array of objects from a large int
            places = np.rint((self.indices.astype(float) + 0.5) / n * _MAP_COLUMNS) / _MAP_COLUMNS
            sizes = errors if len(self.given) == len(PARTS) else np.where(problems == "", details, np.inf)
            marks = np.array([np.full(len(places), float(f"{n:.1e}")), places, sizes])
        return Verdicts(self.lines, problems, errors, details, finding, {self.rule.subject.inputs}, marks)
