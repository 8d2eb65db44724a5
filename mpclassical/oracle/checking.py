"""`check`: judge results that were computed elsewhere."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from mpclassical.arguments.exact import shown
from mpclassical.backends.caller import restoring
from mpclassical.oracle.files.rows import (
    FAST_BLOCK,
    SHARES,
    SLOW_BLOCK,
    Block,
    Row,
    Source,
    Wanted,
    blocks_of,
    column_name,
    joined,
)
from mpclassical.oracle.files.sources import opened
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.judge.likeness import likely_type
from mpclassical.oracle.judge.reports import Report
from mpclassical.oracle.judge.tally import Tally
from mpclassical.oracle.numbers.cells import is_number
from mpclassical.oracle.numbers.columns import located
from mpclassical.oracle.rules.checking import check_rule
from mpclassical.oracle.rules.subject import given_options, is_rule, require_plain
from mpclassical.oracle.truth.subject import Subject
from mpclassical.oracle.workers.jobs import Workers, workers
from mpclassical.output.progress import progress

_RESULT_COLUMNS = (("lower", "upper"), ("value", "radius"), ("value",))
_NO_RESULTS = ("radius", "envelope")  # columns of a table
_ROWS_OF_BLOCK = 5  # that each adds to these two:
_SAMPLE_ROWS = 200  # rows that show what a column holds
_FAILED_ROWS = 9  # rows that are judged again in other types


def check(
    family: str,
    results: Any,
    *,
    tolerance: float = 16,
    ulps: float | None = None,
    dtype: Any = None,
    dps: int | None = None,
    norm: str = "standard",
    derivative: int = 0,
    inputs: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **rule: Any,
) -> Report:
    """Judge values by their error, or intervals by whether they hold the true value.

    Parameters
    ----------
    family : str
        The name of a function of this package, or of a Gauss rule.
    results : path, open file, mapping of columns, data frame or iterable of rows
        The family's arguments with `value`; or with `lower` and `upper`, or `value` and `radius`, to check
        intervals. A row is a mapping, or a sequence: the arguments, then value or lower and upper.
    tolerance : float
        The largest error that passes, in eps·E, where E is the function's envelope.
    ulps : float, optional
        Measure in units in the last place instead, and allow so many: 0.5 asks for correct rounding.
    dtype : {"float16", "float32", "float64", "extended", "quad"} or numpy type, optional
        The type that the code worked in. Arguments and values round to it, and it gives eps, ulps and the
        range. By default that of a binary file's columns, else float64.
    dps : int, optional
        Take values exactly as written, and measure in 10^-dps·E.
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
    **rule
        Of a Gauss rule, whose results are the columns `node` and `weight`, or the pair that it returns:
        `alpha`, `beta`, `weights`, `ends` and `interval`, and `n` if a column `index` chooses nodes.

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
    if is_rule(family):
        require_plain(family, norm=norm != "standard", derivative=derivative, column=column)
        with workers(jobs, executor, scheduler) as team:
            return check_rule(family, results, (tolerance, dps, dtype, ulps), inputs, encoding, rule, team)
    if given := given_options(rule):
        raise TypeError(
            f"only a Gauss rule takes {', '.join(given)}; other arguments are columns of the results"
        )
    subject, judge = Subject(family, norm, derivative, inputs, dtype), Judge(tolerance, dps, dtype, ulps)
    if column is not None and column_name(column) in subject.names:
        raise ValueError(f"column must name a column of results, got the argument {column!r}")
    wanted = Wanted(subject.names, _RESULT_COLUMNS if column is None else ((column_name(column),),))
    with opened(results, "results", wanted, encoding) as source, workers(jobs, executor, scheduler) as team:
        _require_same(subject, source)
        if dtype is None:  # no stored number is rounded
            judge = replace(judge, dtype=source.widest(source.columns[len(subject.names) :]))
            subject = replace(subject, dtype=source.widest(subject.names) or judge.dtype)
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
def check_source(
    subject: Subject, judge: Judge, source: Source, team: Workers, shares: int = SHARES
) -> Report:
    results = source.columns[len(subject.names) :]
    tally = Tally()
    sample: list[dict[str, Any]] = []
    failed: list[Row] = []

    def blocks() -> Iterator[Block]:
        for block in source.blocks(FAST_BLOCK if judge.dps is None else SLOW_BLOCK, shares):
            rows = range(len(block.lines))[:: 1 + len(block.lines) // _ROWS_OF_BLOCK]
            sample.extend(block.row(row)[1] for row in rows[: _SAMPLE_ROWS - len(sample)])
            needed = block.cells.keys() & {*source.columns, "inputs"}
            yield Block(block.lines, {name: block.cells[name] for name in needed})

    work = functools.partial(_check_block, subject, judge, results, source.place)
    with progress(total=source.total) as bar:
        for part, failures in team.map(work, blocks()):
            tally.merge(part)
            failed += failures[: _FAILED_ROWS - len(failed)]
            bar.update(part.rows)
    numeric = [name for name in source.extras if any(is_number(row[name]) for row in sample)]
    others = [name for name in numeric + source.numeric if column_name(name) not in _NO_RESULTS]
    likely = None
    if failed and len(results) == 1:
        cells = joined(list(blocks_of(failed))).cells
        values = [*cells[results[0]], *(row[results[0]] for row in sample)]
        likely = likely_type(subject, judge, values, cells, results[0])
    notes: dict[str, Any] = {"_columns": results, "_other_columns": tuple(others), "_likely_type": likely}
    return Report(subject, judge, tally, source.name, len(results) > 1, source.row_word, **notes)


def _check_block(
    subject: Subject, judge: Judge, results: tuple[str, ...], place: str, block: Block
) -> tuple[Tally, list[Row]]:
    """Its tally, and its first rows that are inaccurate."""
    tally, columns = Tally(), {name: block.cells[name] for name in results}
    with located(place, block.lines):
        verdicts = judge(subject.points(block.cells), columns, block.lines)
    tally.add(verdicts)
    inaccurate = np.flatnonzero(verdicts.problems == "inaccurate")
    return tally, [block.row(row) for row in inaccurate[:_ROWS_OF_BLOCK]]
