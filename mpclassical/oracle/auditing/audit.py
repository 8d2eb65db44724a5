"""`audit`: call an implementation, and find where it is worst."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

from mpclassical.backends.caller import restoring
from mpclassical.families.table import named
from mpclassical.oracle.auditing.bench import Bench
from mpclassical.oracle.auditing.report import AuditReport
from mpclassical.oracle.auditing.rules import audit_rule
from mpclassical.oracle.auditing.search import audit_function
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.points.grids import given_axes
from mpclassical.oracle.rules.errors import PARTS, RuleJudge
from mpclassical.oracle.rules.subject import RULE_OPTIONS, RuleSubject, is_rule, require_plain
from mpclassical.oracle.truth.subject import Subject
from mpclassical.oracle.workers.jobs import workers


@restoring
def audit(
    family: str,
    function: Callable[..., Any] | str,
    *,
    signature: str | None = None,
    within: Any = None,
    samples: int = 300,
    seed: int = 0,
    timeout: float | None = None,
    tolerance: float = 16,
    ulps: float | None = None,
    dtype: Any = None,
    dps: int | None = None,
    norm: str = "standard",
    derivative: int = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **grid: Any,
) -> AuditReport:
    """Search for the points where an implementation is least accurate, and report them by region.

    Parameters
    ----------
    family : str
        The name of a function of this package, or of a Gauss rule.
    function : callable, "module:function" or "LIBRARY:SYMBOL"
        It is called with the family's arguments, one point at a time: degrees and orders as ints, the others
        as floats, or as numpy's scalars of `dtype`. A rule's returns nodes and weights. An exception in it is
        a finding.
    signature : str, optional
        That of a shared library's symbol, in C, such as "double(int n, double x)". Its names give the order
        of the arguments, and its types the default `dtype`.
    within : (lo, hi), optional
        The search keeps x in this range.
    samples : int
        The points to try for each combination.
    seed : int
        Chooses them.
    timeout : float, optional
        The seconds that one call may take, 5 by default. Calls run in a child process, where a crash, an exit
        or a hang is a finding. But a function that this process already holds is called here, without a
        limit, unless you give one.
    tolerance, ulps, dtype, dps, norm, derivative, jobs, executor, scheduler : optional
        As for `check`. They say what the function should return, and are not passed to it.
    **grid
        The values to combine, by the names of the family's arguments, as for `table`. By default degrees from
        0 to 10^4, with a few parameters or orders. Values of x replace the search. A rule also takes
        `weights`, `ends` and `interval`.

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
    options = {name: value for name in RULE_OPTIONS if (value := grid.pop(name, None)) is not None}
    grid = given_axes(grid) | options
    with workers(jobs, executor, scheduler) as team:
        if is_rule(family):
            require_plain(family, norm=norm != "standard", derivative=derivative, within=within is not None)
            bench = Bench.read(
                function, signature, RuleSubject(family, "double").names, PARTS, dtype, timeout
            )
            return audit_rule(family, RuleJudge(tolerance, dps, bench.dtype, ulps), bench, grid, team)
        bench = Bench.read(function, signature, named(family).names, ["value"], dtype, timeout)
        subject = Subject(family, norm, derivative, None, bench.argument_type)
        judge = Judge(tolerance, dps, bench.dtype, ulps)
        return audit_function(subject, judge, bench, grid, (samples, seed, within), team)
