"""The audit of a function that returns a Gauss rule."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical import limits
from mpclassical.oracle.auditing.bench import Bench
from mpclassical.oracle.auditing.cases import cases
from mpclassical.oracle.auditing.report import RuleAuditReport
from mpclassical.oracle.calling.guard import Guard
from mpclassical.oracle.calling.trials import Trial
from mpclassical.oracle.files.objects import portable_result
from mpclassical.oracle.judge.tally import Tally
from mpclassical.oracle.judge.verdicts import UNDECIDED, Failure, Finding, Verdicts
from mpclassical.oracle.numbers.cells import parts
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.rules.errors import PARTS, RuleJudge
from mpclassical.oracle.rules.judging import RuleTally, RuleTrial, places_in_rule, read_numbers
from mpclassical.oracle.rules.subject import RuleSubject, TrueRule
from mpclassical.oracle.workers.jobs import Workers
from mpclassical.output.progress import progress

_SIZES = "2,3,5,10,30,100,300,1000"  # from 2, which a Lobatto rule needs


def audit_rule(
    family: str, judge: RuleJudge, bench: Bench, grid: Mapping[str, Any], team: Workers
) -> RuleAuditReport:
    kind = bench.argument_type
    subject: Any = RuleSubject.read(family, "double" if kind == FLOAT64 else kind.name, grid)
    subject.require_known(grid)
    rules = [subject.rule(case) for case in cases(subject.names, grid, bench.integers, 1, {"n": _SIZES})]
    if (total := sum(rule.n for rule in rules)) > limits.FILE_ROWS:
        raise ValueError(f"the rules have {total:,} nodes, and at most {limits.FILE_ROWS:,} are allowed")
    tally = RuleTally()
    by_degree: dict[Any, Tally] = defaultdict(Tally)
    with bench.caller(_read_rule, team) as (caller, team), progress(total=total, unit="nodes") as bar:
        for part, rule in zip(team.map(_Attempt(judge, bench.described, caller), rules), rules):
            tally.merge(part)
            by_degree[rule.n].merge(part.whole)
            bar.update(rule.n)
    return RuleAuditReport(
        subject,
        judge,
        tally.whole,
        bench.code.title,
        _bench=bench.described,
        _drawn=subject,
        _by_degree=dict(by_degree),
        _parts=tally,
    )


def _read_rule(result: Any, arguments: Mapping[str, Any]) -> list[Any]:
    try:
        nodes, weights = result
        columns = [_portable(nodes, "a node"), _portable(weights, "a weight")]
    except (TypeError, ValueError) as error:
        raise TypeError(f"the result must be a pair of real nodes and weights ({error})") from None
    if {len(column) for column in columns} != {arguments["n"]}:
        raise ValueError(f"it gave {len(columns[0])} nodes and {len(columns[1])} weights")
    return columns


def _portable(column: Any, name: str) -> Any:
    if isinstance(column, np.ndarray) and column.ndim == 1 and column.dtype.char in "efd":
        return np.array(column, float)
    cells = [portable_result(cell, name) for cell in column]
    if any(len(parts(cell)) > 1 for cell in cells):
        raise TypeError(f"{name} is complex")
    return cells


@dataclass(frozen=True)
class _Attempt:
    judge: RuleJudge
    bench: Bench
    caller: Trial | Guard

    def __call__(self, rule: TrueRule) -> RuleTally:
        (result,) = self.caller.results([self.bench.arguments({"n": fmpq(rule.n), **rule.parameters}, ["n"])])
        if isinstance(result, Failure):
            return _failed(rule, result)
        as_written = self.judge.dps is not None
        given = {
            name: read_numbers(cells, name, self.judge, as_written) for name, cells in zip(PARTS, result)
        }
        trial = RuleTrial(rule, self.judge, given, places_in_rule(given["node"]), np.arange(rule.n) + 1)
        return trial.tally(Workers(), show_progress=False)


def _failed(rule: TrueRule, failure: Failure) -> RuleTally:
    """A call without a result counts as one row."""
    error = 0.0 if failure.problem == UNDECIDED else math.inf
    finding = Finding(1, rule.arguments, {}, "", failure.problem, error, None, failure.reason)
    columns = np.array([1]), np.array([failure.problem], object), np.array([error]), np.array([np.nan])
    tally = RuleTally()
    marks = np.array([[rule.n], [0.5], [error]])
    tally.whole.add(Verdicts(*columns, lambda _: finding, {rule.subject.inputs}, marks))
    return tally
