"""`audit`: call an implementation, and search for the points where it is worst."""

from __future__ import annotations

import heapq
import pickle
import pkgutil
import re
import sys
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np

from mpclassical import limits
from mpclassical.arguments.exact import shown
from mpclassical.arguments.options import read_count
from mpclassical.backends.caller import restoring
from mpclassical.oracle.auditing.report import AuditReport
from mpclassical.oracle.files.objects import portable_result
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.judge.tally import Tally
from mpclassical.oracle.judge.verdicts import Failure
from mpclassical.oracle.numbers.cells import read_argument
from mpclassical.oracle.points.grids import combinations, count_rows, read_axes
from mpclassical.oracle.points.hard_points import HardPoints
from mpclassical.oracle.truth.subject import Point, Subject
from mpclassical.oracle.workers.jobs import workers
from mpclassical.oracle.workers.processes import Processes
from mpclassical.output.progress import progress

_DEFAULTS = {
    "n": "0,1,2,5,10,30,100,300,1000,3000,10000",
    "alpha": "1/3,5/2",
    "beta": "1/4",
    "nu": "0,1/3,1,5/2,10,30,100,300,1000",
}
_SEARCH_ROUNDS = 4  # together they take half of the samples
_LEADS = 3  # the worst points so far, whose neighbours each round tries
_ZERO_SHARE = 2.0**-20  # a value this far below its envelope is next to a zero
_REASON_LENGTH = 200


@restoring
def audit(
    family: str,
    function: Callable[..., Any] | str,
    *,
    n: Any = None,
    alpha: Any = None,
    beta: Any = None,
    nu: Any = None,
    x: Any = None,
    samples: int = 300,
    seed: int = 0,
    tolerance: float = 16,
    dps: int | None = None,
    norm: str = "standard",
    derivative: int = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> AuditReport:
    """Search for the points where an implementation is least accurate, and report them by region.

    Parameters
    ----------
    family : str
        The name of a polynomial of this package, or "besselj".
    function : callable, or "module:function"
        It is called with the family's arguments, one point at a time: n as an int, the others as floats.
        An exception in it is a finding. In other processes it must pickle, or be given by name.
    n, alpha, beta, nu : optional
        The values to combine, as for `table`. By default degrees from 0 to 10^4, alpha 1/3 and 5/2,
        beta 1/4, and orders from 0 to 1000.
    x : optional
        Try these points, instead of searching.
    samples : int
        The points to try for each combination.
    seed : int
        Chooses them.
    tolerance, dps, norm, derivative, jobs, executor, scheduler : optional
        As for `check`. They say what the function should return, and are not passed to it.

    Returns
    -------
    report
        Like that of `check`, with the errors by region and by degree, and a reproducer for the worst points.

    Examples
    --------
    >>> import math
    >>> import mpclassical as mc
    >>> report = mc.oracle.audit("chebyshev_t", lambda n, x: math.cos(n * math.acos(x)), n=1000, samples=40)
    >>> report.rows, report.failed > 0
    (40, True)
    """
    subject, judge = Subject(family, norm, derivative, "double"), Judge(tolerance, dps)
    _resolve(function)
    axes = read_axes(subject, {"n": n, "alpha": alpha, "beta": beta, "nu": nu, "x": x}, _DEFAULTS)
    xs, leading = axes.pop("x", None), list(axes.values())
    samples = len(xs) if xs else read_count(samples, "samples", 1, limits.FILE_ROWS)
    total = count_rows(leading, samples)
    points = None if xs is None else [read_argument(value, "x", "double") for value in xs]
    search = _Search(subject, judge, function, points, samples, read_count(seed, "seed", 0, 2**64))
    whole = Tally()
    by_region: dict[str, Tally] = defaultdict(Tally)
    by_degree: dict[Any, Tally] = defaultdict(Tally)
    with workers(jobs, executor, scheduler) as team, progress(total=total, unit="points") as bar:
        if isinstance(team.executor, (Processes, ProcessPoolExecutor)):
            _require_picklable(function)
        for degree, regions in team.map(search, enumerate(combinations(leading))):
            for region, part in regions.items():
                for tally in (whole, by_region[region], by_degree[degree]):
                    tally.merge(part)
                bar.update(part.rows)
    return AuditReport(
        subject, judge, whole, _name(function), False, "point", dict(by_region), dict(by_degree)
    )


@dataclass(frozen=True)
class _Search:
    subject: Subject
    judge: Judge
    function: Callable[..., Any] | str
    points: list[float] | None
    samples: int
    seed: int

    def __call__(self, task: tuple[int, tuple[Any, ...]]) -> tuple[Any, dict[str, Tally]]:
        """The degree of one combination, and its tallies by region."""
        index, values = task
        cells = dict(zip(self.subject.names, values))
        *leading, _ = self.subject.point({**cells, "x": 0}).arguments.values()
        function, sampler = _resolve(self.function), HardPoints(self.subject, leading, self.seed)
        tallies: dict[str, Tally] = defaultdict(Tally)
        errors: dict[float, float] = {}

        def attempt(xs: list[float]) -> None:
            if not xs:
                return
            points = self.subject.points(
                {**{name: [cell] * len(xs) for name, cell in cells.items()}, "x": xs}
            )
            values = [self._call(function, points[row]) for row in range(len(xs))]
            lines = index * self.samples + len(errors) + 1 + np.arange(len(xs))
            verdicts = self.judge(points, {"value": values}, lines)
            regions = np.array(list(map(sampler.land.region, xs, verdicts.share < _ZERO_SHARE)))
            for region in set(regions.tolist()):
                tallies[region].add(verdicts, regions == region)
            errors.update(
                zip(xs, np.nan_to_num(verdicts.errors, posinf=0).tolist())
            )  # a NaN can get no worse

        kinds = [sampler.by_zero, sampler.by_end, sampler.by_turning_point]
        kinds += [sampler.anywhere] * 3 + [sampler.beyond] * 2
        attempt(self.points or sampler.draw(self.samples - self.samples // 2, kinds))
        for rounds_left in range(0 if self.points else _SEARCH_ROUNDS, 0, -1):
            leads = heapq.nlargest(_LEADS, errors, key=errors.__getitem__)
            attempt(sampler.around(leads, (self.samples - len(errors)) // rounds_left, errors))
        return leading[0], dict(tallies)

    def _call(self, function: Callable[..., Any], point: Point) -> Any:
        point.real_x  # noqa: B018
        arguments = [int(value) if name == "n" else value for name, value in point.arguments.items()]
        try:
            with np.errstate(all="ignore"):  # an overflow shows in the result
                result = function(*arguments)
            value = result.item() if isinstance(result, np.ndarray) and result.size == 1 else result
            return portable_result(value, "the result")
        except (Exception, SystemExit) as error:
            return Failure("raised", _one_line(error))


def _resolve(function: Callable[..., Any] | str) -> Callable[..., Any]:
    found = function
    if isinstance(function, str):
        if not re.fullmatch(r"[\w.]+:[\w.]+", function):
            raise ValueError(
                f"function must be named as module:function, such as scipy.special:eval_jacobi, "
                f"got {shown(function)}"
            )
        try:
            found = pkgutil.resolve_name(function)
        except (Exception, SystemExit) as error:
            raise ValueError(f"cannot load {function}: {_one_line(error)}") from error
    if not callable(found):
        raise TypeError(f"function must be callable, got {type(found).__name__} {shown(function)}")
    return found


def _require_picklable(function: Any) -> None:
    try:
        pickle.dumps(function)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise TypeError(
            f"function must pickle to run in other processes; name it as 'module:function' ({error})"
        ) from error


def _name(function: Any) -> str:
    """The text module:function where that loads this very function, else its bare name."""
    if isinstance(function, str):
        return function
    name = getattr(function, "__qualname__", getattr(function, "__name__", "function"))
    module = getattr(function, "__module__", None)
    if module != "__main__" and getattr(sys.modules.get(module or ""), name, None) is function:
        return f"{module}:{name}"
    return name if name.isidentifier() else "function"


def _one_line(error: BaseException) -> str:
    message = "".join(letter if letter.isprintable() else " " for letter in str(error)[:_REASON_LENGTH])
    return f"{type(error).__name__}: {message}".removesuffix(": ")
