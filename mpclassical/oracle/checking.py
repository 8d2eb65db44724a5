"""`check`: judge results that were computed elsewhere."""

from __future__ import annotations

import functools
import math
from concurrent.futures import Executor
from typing import Any

from mpclassical.arguments.exact import shown
from mpclassical.backends.caller import restoring
from mpclassical.oracle.files.rows import Row, Source, Wanted, column_name
from mpclassical.oracle.files.sources import opened
from mpclassical.oracle.judge.batches import for_each_row
from mpclassical.oracle.judge.judging import UNDECIDED, Judge
from mpclassical.oracle.judge.reports import Report
from mpclassical.oracle.judge.screening import screen
from mpclassical.oracle.judge.tally import Tally
from mpclassical.oracle.truth.regions import map_cell
from mpclassical.oracle.truth.subject import Point, Subject
from mpclassical.oracle.workers.jobs import Workers, chunks, workers
from mpclassical.output.progress import progress

_RESULT_COLUMNS = (("lower", "upper"), ("value", "radius"), ("value",))


def check(
    family: str,
    results: Any,
    *,
    tolerance: float = 16,
    dps: int | None = None,
    norm: str = "standard",
    derivative: int = 0,
    inputs: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> Report:
    """Judge values by their error, or intervals by whether they hold the true value.

    Parameters
    ----------
    family : str
        The name of a polynomial of this package, or "besselj".
    results : path, open file, mapping of columns, data frame or iterable of rows
        The family's arguments with `value`; or with `lower` and `upper`, or `value` and `radius`, to check
        intervals. A row is a mapping, or a sequence: the arguments, then value or lower and upper.
    tolerance : float
        The largest error that passes, in eps·E, where E is the function's envelope.
    dps : int, optional
        Take values exactly as written, and measure in 10^-dps·E. Without it they are printed doubles.
    norm, derivative
        As for the function itself.
    inputs : {"double", "decimal"}, optional
        Whether an argument 0.3 is the nearest double or 3/10. Double, unless the file says otherwise.
    column : str, optional
        Judge this column as the value, and ignore any interval.
    encoding : str, optional
        That of the file, where it is not recognised.
    jobs, executor, scheduler : optional
        Work in so many local processes, on a `concurrent.futures.Executor`, or on the Dask cluster at
        this address. The report is the same.

    Returns
    -------
    report
        It prints well, and has `rows`, `failed`, `undecided`, `passed`, `worst`, `median`, `to_json()`
        and `plot(path)`.

    Raises
    ------
    ValueError
        If there are no rows, or one cannot be read. The message gives its line.

    Examples
    --------
    >>> import mpclassical as mc
    >>> report = mc.oracle.check("legendre", [(2, 0.5, -0.125), (3, 0.5, -0.4375001)])
    >>> report.rows, report.failed, report.worst > 1e8
    (2, 1, True)
    """
    subject, judge = Subject(family, norm, derivative, inputs), Judge(tolerance, dps)
    if column is not None and column_name(column) in subject.names:
        raise ValueError(f"column must name a column of results, got the argument {column!r}")
    wanted = Wanted(subject.names, _RESULT_COLUMNS if column is None else ((column_name(column),),))
    with opened(results, "results", wanted, encoding) as source, workers(jobs, executor, scheduler) as team:
        _require_same(subject, source)
        report = check_source(subject, judge, source, team)
        _require_same(subject, source)  # JSON may say it after its rows
        return report


def _require_same(subject: Subject, source: Source) -> None:
    """Refuse a table that says it holds another function."""
    for option in ("family", "norm", "derivative"):
        asked = str(getattr(subject, option))
        if (stated := source.settings.get(option, asked)) not in (asked, f"{asked}.0"):
            raise ValueError(f"{source.name} is a table for {option} {shown(stated)}, not {asked!r}")


@restoring
def check_source(subject: Subject, judge: Judge, source: Source, team: Workers) -> Report:
    result_columns = source.columns[len(subject.names) :]
    work = functools.partial(_check_rows, subject, judge, result_columns, source.place)
    tally = Tally()
    with progress(total=source.total) as bar:
        for part in team.map(work, chunks(source)):
            tally.merge(part)
            bar.update(part.rows)
    return Report(subject, judge, tally, source.name, len(result_columns) > 1, source.row_word)


def _check_rows(
    subject: Subject, judge: Judge, columns: tuple[str, ...], place: str, rows: list[Row]
) -> Tally:
    tally = Tally()

    def check_row(line: int, cells: dict[str, Any], point: Point) -> None:
        results = {name: cells[name] for name in columns}
        verdict = judge(point, results)
        tally.add(line, point, results, verdict)
        if verdict.problem != UNDECIDED:
            radius = math.inf if verdict.detail is None else verdict.detail
            tally.mark(map_cell(subject.family, point), verdict.error if len(columns) == 1 else radius)

    if judge.dps is None:
        rows = screen(subject, judge, columns, rows, tally)
    for_each_row(subject, rows, place, check_row)
    return tally
