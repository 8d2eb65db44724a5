"""The search for a function's worst points."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical import limits
from mpclassical.arguments.exact import nearest_double, shown
from mpclassical.arguments.options import read_count
from mpclassical.families.table import FUNCTIONS
from mpclassical.oracle.auditing.bench import Bench
from mpclassical.oracle.auditing.cases import cases
from mpclassical.oracle.auditing.report import AuditReport
from mpclassical.oracle.calling.guard import Guard
from mpclassical.oracle.calling.trials import Trial
from mpclassical.oracle.files.objects import portable_result
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.judge.likeness import likely_type
from mpclassical.oracle.judge.tally import Tally
from mpclassical.oracle.numbers.cells import read_exact
from mpclassical.oracle.numbers.dtypes import NumberType
from mpclassical.oracle.points.grids import Axis
from mpclassical.oracle.points.hard_points import HardPoints, is_within
from mpclassical.oracle.truth.regions import REGIONS, map_places
from mpclassical.oracle.truth.subject import Subject, exact
from mpclassical.oracle.workers.jobs import Workers
from mpclassical.output.progress import progress

_SEARCH_ROUNDS = 4  # together they take half of the samples
_LEADS = 3  # the worst points so far, whose neighbours each round tries
_ZERO_SHARE = 2.0**-20  # a value this far below its envelope is next to a zero


def audit_function(
    subject: Subject,
    judge: Judge,
    bench: Bench,
    grid: Mapping[str, Any],
    sampling: tuple[Any, ...],
    team: Workers,
) -> AuditReport:
    """`sampling` is the number of samples, the seed and the range."""
    for name in grid.keys() - set(subject.names):
        raise ValueError(f"{subject.family} takes {', '.join(subject.names)}, and no {name}")
    guide = _guide(subject)
    variable, within = guide.names[-1], _read_range(sampling[2])
    if variable in bench.integers:
        raise ValueError(f"the signature must give {variable} as float, double or long double")
    xs = Axis(grid[variable], variable) if variable in grid else None
    samples = len(xs) if xs else read_count(sampling[0], "samples", 1, limits.FILE_ROWS)
    chosen = cases([name for name in subject.names if name != variable], grid, bench.integers, samples)
    if subject.names[0] not in grid:  # default degrees that do not go with a given order are left out
        chosen = [case for case in chosen if _has_orders_in_range(subject, case)] or chosen
    seed = read_count(sampling[1], "seed", 0, 2**64)
    whole = Tally()
    by_region: dict[str, Tally] = defaultdict(Tally)
    by_degree: dict[Any, Tally] = defaultdict(Tally)
    with (
        bench.caller(_read_value, team) as (caller, team),
        progress(total=len(chosen) * samples, unit="points") as bar,
    ):
        search = _Search(
            subject, guide, judge, bench.described, caller, xs and list(xs), samples, seed, within
        )
        for degree, regions in team.map(search, enumerate(chosen)):
            for region, part in regions.items():
                for tally in (whole, by_region[region], by_degree[degree]):
                    tally.merge(part)
                bar.update(part.rows)
    return AuditReport(
        subject,
        judge,
        whole,
        bench.code.title,
        _bench=bench.described,
        _drawn=guide,
        _likely_type=_likely_type(subject, judge, whole),
        _by_region={region: by_region[region] for region in REGIONS if region in by_region},
        _by_degree=dict(by_degree),
    )


def _likely_type(subject: Subject, judge: Judge, tally: Tally) -> NumberType | None:
    rows = [row.arguments | row.results for row in tally.examples.get("inaccurate", ()) if not row.reason]
    if not rows or judge.dps is not None:
        return None
    cells = {name: [row[name] for row in rows] for name in rows[0]}
    passed = [value for row in tally.examples.get("", ()) for value in row.results.values()]
    return likely_type(subject, judge, cells["value"] + passed, cells, "value")


def _guide(subject: Subject) -> Subject:
    """The real function whose last argument is searched: of a spherical harmonic, its factor in θ."""
    family = FUNCTIONS[subject.family].family
    rows = [row for row in FUNCTIONS.values() if row.family is family]
    return replace(subject, family=min(rows, key=lambda row: len(row.names)).name)


def _has_orders_in_range(subject: Subject, case: Mapping[str, Any]) -> bool:
    degree = case[subject.names[0]]
    orders = [exact(case[name]) for name in subject.discrete[1:]]
    return all(
        isinstance(order, fmpq) and abs(order) <= degree and (degree - order).q == 1 for order in orders
    )


def _read_range(within: Any) -> tuple[Any, Any] | None:
    if within is None:
        return None
    bounds = within.split(":") if isinstance(within, str) else within
    if isinstance(bounds, (list, tuple, np.ndarray)) and len(bounds) == 2:
        low, high = (read_exact(bound, "within") for bound in bounds)
        is_real = all(
            isinstance(bound, fmpq) or bound == end for bound, end in ((low, -math.inf), (high, math.inf))
        )
        if is_real and (low == -math.inf or is_within(low, (low, high))):
            return low, high
    raise ValueError(f"within must be two real numbers LO:HI or (lo, hi), with lo ≤ hi, got {shown(within)}")


def _read_value(result: Any, _: Any) -> Any:
    is_lone = isinstance(result, np.ndarray) and result.size == 1
    return portable_result(result.flat[0] if is_lone else result, "the result")


@dataclass(frozen=True)
class _Search:
    subject: Subject
    guide: Subject
    judge: Judge
    bench: Bench
    caller: Trial | Guard
    points: Any  # a list, instead of a search
    samples: int
    seed: int
    within: tuple[Any, Any] | None

    def __call__(self, task: tuple[int, dict[str, Any]]) -> tuple[Any, dict[str, Tally]]:
        """The degree of one case, and its tallies by region."""
        index, case = task
        variable = self.guide.names[-1]
        sample = self.guide.point({**case, variable: 0})
        *leading, _ = sample.arguments.values()
        sampler = HardPoints(self.guide, leading, self.seed, within=self.within)
        tallies: dict[str, Tally] = defaultdict(Tally)
        errors: dict[Any, float] = {}

        def attempt(xs: list[Any]) -> None:
            points = self.subject.points(
                {**{name: [cell] * len(xs) for name, cell in case.items()}, variable: xs}
            )
            rows = [points[row].arguments for row in range(len(xs))]
            values = self.caller.results([self.bench.arguments(row, self.subject.discrete) for row in rows])
            lines = index * self.samples + len(errors) + 1 + np.arange(len(xs))
            verdicts = self.judge(points, {"value": values}, lines)
            places = np.array([nearest_double(row[variable]) for row in rows])
            verdicts.marks[1] = map_places(self.guide.family, sample, places)
            regions = np.array(list(map(sampler.land.region, places, verdicts.share < _ZERO_SHARE)))
            for region in set(regions.tolist()):
                tallies[region].add(verdicts, regions == region)
            is_measured = np.isin(verdicts.problems, ("", "inaccurate")) & np.isfinite(verdicts.errors)
            errors.update(zip(xs, np.where(is_measured, verdicts.errors, -1).tolist()))  # a NaN is no lead

        attempt(self._given(case) if self.points else sampler.survey(self.samples - self.samples // 2))
        for rounds_left in range(0 if self.points else _SEARCH_ROUNDS, 0, -1):
            leads = heapq.nlargest(_LEADS, errors, key=errors.__getitem__)
            if near := sampler.around(leads, (self.samples - len(errors)) // rounds_left, errors):
                attempt(near)
        return leading[0], dict(tallies)

    def _given(self, case: Mapping[str, Any]) -> list[Any]:
        variable = self.guide.names[-1]
        for x in self.points:
            self.guide.point({**case, variable: x}).real_x  # noqa: B018, it refuses a complex one
        if kept := [exact(x) for x in self.points if is_within(x, self.within)]:
            return kept
        raise ValueError(f"no value of {variable} is within the range")
