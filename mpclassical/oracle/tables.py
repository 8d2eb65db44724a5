"""`table`: proven reference values."""

from __future__ import annotations

import functools
import io
import os
from collections.abc import Generator, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from typing import Any

from flint import arb

from mpclassical.arguments.options import read_choice, read_count
from mpclassical.backends.balls import precision
from mpclassical.backends.caller import restoring
from mpclassical.oracle.files.c_table import CHeader
from mpclassical.oracle.files.formats import Csv, Format, Json, Rows
from mpclassical.oracle.files.rows import Block, Source, Wanted, column_name
from mpclassical.oracle.files.sources import opened
from mpclassical.oracle.numbers.cells import INPUT_TYPES, parts
from mpclassical.oracle.numbers.columns import for_each, located
from mpclassical.oracle.numbers.dtypes import FLOAT64, NumberType
from mpclassical.oracle.points.grids import given_axes, grid_source
from mpclassical.oracle.rounding import settled
from mpclassical.oracle.truth.enclosures import enclose
from mpclassical.oracle.truth.settling import GUARD_BITS, Undecided, bits_for
from mpclassical.oracle.truth.subject import INPUTS, Point, Subject, checked_dps, exact, spelled
from mpclassical.oracle.workers.jobs import Workers, workers
from mpclassical.output.c_headers import read_prefix
from mpclassical.output.digits import decimal_ball, hexadecimal, joined
from mpclassical.output.files import format_for, replacing
from mpclassical.output.progress import is_terminal, progress

_FORMATS = {"csv": Csv, "json": Json, "c": CHeader}
_ENVELOPE_DIGITS = 3
_LONGEST_DECIMAL = 1000  # characters; the exact decimal of a wide number can pass the limit on digits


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
        return "".join(self._format.file([self._format.rows(self._cells)]))

    def __repr__(self) -> str:
        inputs = " and ".join(INPUTS[name] for name in sorted(self._inputs))
        undecided = f"; {self.failed:,} roundings are undecided, and written as nan" if self.failed else ""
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
    hard: int | None = None,
    seed: int = 0,
    dps: int | None = None,
    norm: str = "standard",
    derivative: int = 0,
    inputs: str | None = None,
    dtype: Any = None,
    output: Any = None,
    name: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **grid: Any,
) -> Table:
    """Tabulate a function: at each real point its value, a proven radius and the correctly rounded double.

    Parameters
    ----------
    family : str
        The name of a function of this package.
    points : path, open file, mapping of columns, data frame or iterable of rows, optional
        The family's arguments. A file's other columns are copied.
    **grid
        Instead of `points`, each argument by its name, such as `n` and `x`: a number, an iterable, or text
        such as "10,1000" or "-1:1:101" (start, stop, count). Every combination is taken.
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
    dtype : str or numpy type, optional
        As for `check`. Arguments round to it, and a column of its name has the correctly rounded value.
    name : str, optional
        The prefix of a C header's symbols.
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
    subject = Subject(family, norm, derivative, inputs, dtype)
    digits = checked_dps(20 if dps is None else dps)
    formats = tuple(_FORMATS)
    kind = _FORMATS[format_for(output, formats) if format is None else read_choice(format, "format", formats)]
    if name is not None and kind is not CHeader:
        raise ValueError("name is the prefix of a C header's symbols, and this table is no C header")
    prefix, given = read_prefix(name, ""), given_axes(grid)
    if points is not None and (given or hard is not None):
        raise ValueError("give either points, or a grid and hard points, not both")
    with ExitStack() as stack:
        if isinstance(output, (str, os.PathLike)):
            output = stack.enter_context(replacing(output))
        elif output is not None and (not hasattr(output, "write") or isinstance(output, io.BufferedIOBase)):
            raise TypeError(f"output must be a path or an open text file, got {type(output).__name__}")
        team = stack.enter_context(workers(jobs, executor, scheduler))
        if points is None:
            source = grid_source(subject, given, hard, read_count(seed, "seed", 0, 2**64), team)
        else:
            source = stack.enter_context(opened(points, "points", Wanted(subject.names), encoding))
        if dtype is None:
            subject = replace(subject, dtype=source.widest(subject.names))
        dropped = (*kind(subject, digits).columns, "lower", "upper")
        extras = tuple(extra for extra in source.extras if column_name(extra) not in dropped)
        return _write(kind(subject, digits, extras, prefix), source, team, output)


def _write(layout: Format, source: Source, team: Workers, stream: Any) -> Table:
    whole = Table(layout)

    def blocks() -> Generator[Rows, None, None]:
        work = functools.partial(_tabulate, layout, source.place, stream is None)
        with progress(total=source.total, show=not is_terminal(stream)) as bar:
            for part, rows in team.map(work, source.blocks()):
                whole._merge(part)
                bar.update(part.rows)
                yield rows

    with closing(blocks()) as written:
        for text in written if stream is None else layout.file(written):
            if stream is not None:
                stream.write(text)
    whole._guesses = tuple(source.guesses) if layout.extras else ()
    return whole


def _tabulate(layout: Format, place: str, keep: bool, block: Block) -> tuple[Table, Rows]:
    kinds = layout.roundings
    bits = max(bits_for(layout.dps), *(kind.bits + GUARD_BITS for kind in kinds.values()))

    def entry(row: int) -> dict[str, str]:
        point = points[row]
        ball, envelope = truth.ball(row), truth.envelope[row]
        middles, radii = zip(*(decimal_ball(part, layout.dps) for part in parts(ball)))
        value, radius = joined(middles), max(radii, key=lambda text: arb(text).mid())
        if radius != "0":
            part.worst = max(part.worst, float(arb(radius) / envelope * 2 ** (layout.subject.dtype.bits - 1)))
        roundings = [_rounded(kind, point, bits, ball) for kind in kinds.values()]
        part.failed += "nan" in roundings
        *arguments, inputs = _arguments(point)
        texts = (*arguments, value, radius, *roundings, decimal_ball(envelope, _ENVELOPE_DIGITS)[0], inputs)
        copied = {name: str(block.cells[name][row]) for name in layout.extras}
        return dict(zip(layout.columns, texts)) | copied

    with located(place, block.lines), precision(FLOAT64.bits):
        points = layout.subject.points(block.cells)
        truth, part = enclose(points, bits), Table(layout, len(block.lines), _inputs=points.inputs)
        entries = for_each(range(part.rows), entry)
        part._cells = entries * keep
        return part, layout.rows(entries)


def _rounded(kind: NumberType, point: Point, bits: int, ball: Any) -> str:
    try:
        numbers = [
            settled(kind, part, point.real_x, "nearest", bits, first)
            for part, first in point.real_parts(ball)
        ]
    except Undecided:
        return "nan"
    return joined([spelled(number, kind) for number in numbers])


def _arguments(point: Point) -> list[str]:
    """Their text, then how to read it. It means the same to a reader who does not know the table's type."""
    numbers = point.arguments.values()
    if point.inputs == "decimal":
        return [*(spelled(exact(number)) for number in numbers), "decimal"]
    if not INPUT_TYPES[point.inputs].is_wide:
        return [*map(spelled, numbers), "double"]
    texts = [text if len(text := spelled(n)) < _LONGEST_DECIMAL else hexadecimal(n) for n in numbers]
    return [*texts, "decimal"]
