"""`table`: proven reference values."""

from __future__ import annotations

import functools
import io
import math
import os
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from flint import arb

from mpclassical.arguments.options import read_count
from mpclassical.backends.balls import precision
from mpclassical.backends.caller import restoring
from mpclassical.oracle.files.formats import Format, format_named
from mpclassical.oracle.files.rows import Row, Source, Wanted, column_name
from mpclassical.oracle.files.sources import opened
from mpclassical.oracle.judge.batches import for_each_row
from mpclassical.oracle.judge.judging import DOUBLE_BITS
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.points.grids import grid_source
from mpclassical.oracle.rounding import nearest
from mpclassical.oracle.truth.settling import GUARD_BITS, Undecided, bits_for
from mpclassical.oracle.truth.subject import INPUTS, Point, Subject, checked_dps, exact, spelled
from mpclassical.oracle.workers.jobs import Workers, chunks, workers
from mpclassical.output.digits import decimal_ball
from mpclassical.output.files import replacing
from mpclassical.output.progress import is_terminal, progress

_ENVELOPE_DIGITS = 3


@dataclass(repr=False)
class Table:
    """What `table` made: `rows`, `failed` (undecided doubles) and `worst` (the largest radius, in eps·E).

    Unless it was written to a file, it prints as that file, and iterates over its rows as dicts of text.
    """

    _format: Format
    rows: int = 0
    failed: int = 0
    worst: float = 0.0
    _inputs: set[str] = field(default_factory=set)
    _cells: list[dict[str, str]] = field(default_factory=list)
    _guesses: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[dict[str, str]]:
        if not self._cells:
            raise ValueError("this table was written to its output and not kept: read that instead")
        return iter(self._cells)

    def __str__(self) -> str:
        if not self._cells:
            return repr(self)
        layout = self._format
        return layout.head() + layout.separator.join(map(layout.row, self._cells)) + layout.tail

    def __repr__(self) -> str:
        inputs = " and ".join(INPUTS[name] for name in sorted(self._inputs))
        undecided = f"; {self.failed:,} doubles are undecided, and written as nan" if self.failed else ""
        guesses = "".join(
            f"; copied text was guessed to be {page} (see --encoding)" for page in self._guesses
        )
        return (
            f"{self.rows:,} row{'s' * (self.rows != 1)} of {self._format.subject} "
            f"to {self._format.dps} digits; inputs read as {inputs}{undecided}{guesses}"
        )

    def _merge(self, other: Table) -> None:
        self.rows += other.rows
        self.failed += other.failed
        self.worst = max(self.worst, other.worst)
        self._inputs |= other._inputs
        self._cells += other._cells


@restoring
def table(
    family: str,
    points: Any = None,
    *,
    n: Any = None,
    alpha: Any = None,
    beta: Any = None,
    nu: Any = None,
    x: Any = None,
    hard: int | None = None,
    seed: int = 0,
    dps: int | None = None,
    norm: str = "standard",
    derivative: int = 0,
    inputs: str | None = None,
    output: Any = None,
    format: str | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> Table:
    """Tabulate a function: at each real point its value, a proven radius and the correctly rounded double.

    Parameters
    ----------
    family : str
        The name of a polynomial of this package, or "besselj".
    points : path, open file, mapping of columns, data frame or iterable of rows, optional
        The family's arguments. A file's other columns are copied.
    n, alpha, beta, nu, x : optional
        Instead of `points`, a grid of every combination. Each is a number, an iterable, or text such as
        "10,1000" or "-1:1:101" (start, stop, count).
    hard : int, optional
        For each degree and set of parameters in the grid, so many points next to zeros, end points and
        turning points.
    seed : int
        Chooses the hard points.
    dps : int, optional
        The digits of each value; 20 if left out.
    norm, derivative
        As for the function itself.
    inputs : {"double", "decimal"}, optional
        Whether an argument 0.3 is the nearest double or 3/10. Double, unless the file says otherwise.
    output : path or open text file, optional
        Stream the table there instead of keeping it. A path is replaced only when the table is complete.
    format : {"csv", "json", "c"}, optional
        By default that of the output's name (.json, .h), else CSV.
    encoding, jobs, executor, scheduler : optional
        As for `check`.

    Returns
    -------
    table
        It has `rows`, `failed` (doubles whose rounding is undecided) and `worst` (the largest radius, in
        eps·E). Without `output` it prints as the file, and iterates over its rows as dicts of text.

    Examples
    --------
    >>> import mpclassical as mc
    >>> rows = mc.oracle.table("legendre", n=3, x="1/3,1/2", inputs="decimal", dps=10)
    >>> [(row["x"], row["value"], row["double"]) for row in rows]
    [('1/3', '-0.4074074074', '-0.4074074074074074'), ('0.5', '-0.4375', '-0.4375')]
    """
    subject, digits = Subject(family, norm, derivative, inputs), checked_dps(20 if dps is None else dps)
    kind = format_named(format, output)
    grid = {"n": n, "alpha": alpha, "beta": beta, "nu": nu, "x": x}
    if points is not None and any(values is not None for values in (*grid.values(), hard)):
        raise ValueError("give either points, or a grid and hard points, not both")
    with ExitStack() as stack:
        if isinstance(output, (str, os.PathLike)):
            output = stack.enter_context(replacing(output))
        elif output is not None and (not hasattr(output, "write") or isinstance(output, io.BufferedIOBase)):
            raise TypeError(f"output must be a path or an open text file, got {type(output).__name__}")
        team = stack.enter_context(workers(jobs, executor, scheduler))
        if points is None:
            source = grid_source(subject, grid, hard, read_count(seed, "seed", 0, 2**64), team)
        else:
            source = stack.enter_context(opened(points, "points", Wanted(subject.names), encoding))
        written = kind(subject, digits).columns
        extras = tuple(
            name for name in source.extras if column_name(name) not in (*written, "lower", "upper")
        )
        return _write(kind(subject, digits, extras), source, team, output)


def _write(layout: Format, source: Source, team: Workers, stream: Any) -> Table:
    work = functools.partial(_tabulate, layout, source.place, stream is None)
    whole = Table(layout)
    with progress(total=source.total, show=not is_terminal(stream)) as bar:
        for part, text in team.map(work, chunks(source)):
            if stream is not None:
                stream.write((layout.separator if whole.rows else layout.head()) + text)
            whole._merge(part)
            bar.update(part.rows)
    if stream is not None:
        stream.write(layout.tail)
    whole._guesses = tuple(source.guesses) if layout.extras else ()
    return whole


def _tabulate(layout: Format, place: str, keep: bool, rows: list[Row]) -> tuple[Table, str]:
    part, lines = Table(layout), []

    def tabulate_row(line: int, cells: dict[str, Any], point: Point) -> None:
        entry, radius = _entry(layout, cells, point)
        lines.append(layout.row(entry))
        part._merge(Table(layout, 1, entry["double"] == "nan", radius, {point.inputs}, [entry] * keep))

    for_each_row(layout.subject, rows, place, tabulate_row)
    return part, layout.separator.join(lines)


def _entry(layout: Format, cells: Mapping[str, Any], point: Point) -> tuple[dict[str, str], float]:
    """A row's text, and its radius in eps·E."""
    x, bits = point.real_x, max(bits_for(layout.dps), DOUBLE_BITS + GUARD_BITS)
    ball, envelope = point.enclose(bits)
    try:
        double = nearest(FLOAT64, point.reference, x, bits, ball)
    except Undecided:
        double = math.nan
    value, radius = decimal_ball(ball, layout.dps)
    with precision(DOUBLE_BITS):
        size = 0.0 if radius == "0" else float(arb(radius) / envelope.mid() * 2**52)
    texts = (value, radius, repr(double), decimal_ball(envelope, _ENVELOPE_DIGITS)[0], point.inputs)
    arguments = point.arguments.values() if point.inputs == "double" else map(exact, point.arguments.values())
    entry = dict(zip(layout.columns, (*map(spelled, arguments), *texts)))
    return entry | {name: str(cells[name]) for name in layout.extras}, size
