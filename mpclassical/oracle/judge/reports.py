"""What `check` and `audit` return. Reports hold only text and plain numbers, so they pickle."""

from __future__ import annotations

import json
import math
import os
import sys
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.judge.picture import draw_error_map
from mpclassical.oracle.judge.tally import Spread, Tally
from mpclassical.oracle.judge.verdicts import UNDECIDED, Finding
from mpclassical.oracle.numbers.dtypes import FLOAT64, NumberType
from mpclassical.oracle.truth.subject import INPUTS, Subject

REPORT_VERSION = 1

_PROBLEMS = {
    "inaccurate": "above the tolerance",
    "missed": "missing the true value",
    "NaN": "NaN where the true value is a number",
    "infinite": "infinite where the true value is not",
    "raised": "with an exception or no number",
    "crashed": "with a crash or an exit",
    "timed out": "beyond the time limit",
    UNDECIDED: "undecided",
}
_PRINTED_ROWS = 5


@dataclass(frozen=True, repr=False)
class Report:
    """The outcome of a check. Print it, or read `rows`, `failed`, `undecided`, `worst` and `median`."""

    _subject: Subject
    _judge: Judge
    _tally: Tally
    _title: str
    _intervals: bool = False
    _row_word: str = "line"
    _: KW_ONLY
    _columns: tuple[str, ...] = ()  # that were judged
    _other_columns: tuple[str, ...] = ()  # of numbers
    _likely_type: NumberType | None = None

    @property
    def rows(self) -> int:
        return self._tally.rows

    @property
    def failed(self) -> int:
        return self._tally.failed

    @property
    def undecided(self) -> int:
        return self._tally.problems[UNDECIDED]

    @property
    def passed(self) -> bool:
        """Whether every row was shown to be good."""
        return not self.failed and not self.undecided

    @property
    def worst(self) -> float:
        """The largest error, or the distance by which an interval misses; inf for a NaN."""
        return self._tally.errors.largest

    @property
    def median(self) -> float:
        return self._tally.errors.median

    def to_json(self) -> str:
        """The report as one JSON object."""
        return json.dumps(_finite(self._facts()), indent=2)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Save the error map as a picture."""
        title = f"{self._title} against {self._subject}"
        draw_error_map(self._tally, self._subject, self._judge, title, self._intervals, path)

    def __str__(self) -> str:
        return "\n".join([*self._summary(), *self._particulars()])

    __repr__ = __str__

    def _facts(self) -> dict[str, Any]:
        tally = self._tally
        detail = "radius" if self._intervals else "ulps"
        return {
            "format": "mpclassical-report",
            "version": REPORT_VERSION,
            **{option: getattr(self._subject, option) for option in ("family", "norm", "derivative")},
            "inputs": " and ".join(sorted(tally.inputs)),
            "checked": "intervals" if self._intervals else "values",
            "columns": list(self._columns),
            "other_columns": list(self._other_columns),
            "dtype": self._judge.dtype.name,
            "likely_dtype": self._likely_type and self._likely_type.name,
            "unit": self._judge.unit.replace("·", "*"),
            "tolerance": None if self._intervals else self._judge.tolerance,
            "passed": self.passed,
            "rows": self.rows,
            "failed": self.failed,
            "undecided": self.undecided,
            "problems": {problem: tally.problems[problem] for problem in _PROBLEMS},
            "worst": self.worst,
            "worst_finite": tally.errors.largest_finite,
            "median": self.median,
            f"worst_{detail}": tally.details.largest,
            f"median_{detail}": tally.details.median,
            "worst_rows": [self._row_facts(row) for row in tally.worst_rows()],
        }

    def _row_facts(self, row: Finding) -> dict[str, Any]:
        return {
            "line": row.line,
            **row.arguments,
            **row.results,
            "expected": row.expected,
            "error": row.error,
            "ulps": None if self._intervals else row.detail,
            "problem": row.problem,
            "reason": row.reason,
        }

    def _summary(self) -> list[str]:
        tally, unit = self._tally, self._judge.unit
        outcome = "PASSED" if self.passed else "FAILED" if self.failed else "UNDECIDED"
        kind = "intervals" if self._intervals else "values"
        demand = "" if self._intervals else f", tolerance {self._judge.tolerance:g} {unit}"
        demand += "" if self._judge.dtype == FLOAT64 or self._intervals else f" of {self._judge.dtype.name}"
        inputs = " and ".join(INPUTS[name] for name in sorted(tally.inputs))
        lines = [
            f"{outcome}: {self.failed:,} of {self.rows:,} {kind} failed{demand}",
            f"{self._title} against {self._subject}; inputs read as {inputs}",
            *self._notes(),
        ]
        if self._intervals:
            lines += [f"  radius in {unit}: {_spread(tally.details)}"] * bool(tally.details)
        else:
            lines += [f"  error in {unit}: {_spread(tally.errors)}"] * bool(tally.errors)
            lines += [f"  error in ulps: {_spread(tally.details)}"] * bool(tally.details and unit != "ulps")
        counts = tally.problems
        return lines + [f"  {counts[name]:,} {words}" for name, words in _PROBLEMS.items() if counts[name]]

    def _notes(self) -> list[str]:
        lines = [f"judged: {', '.join(self._columns)}"] if self._columns else []
        if others := self._other_columns:
            listed = ", ".join(name if name.isidentifier() else repr(name) for name in others)
            lines[-1] += f"; not judged: {listed} (choose one with --column)"
        if kind := self._likely_type:
            lines += [f'the values look like {kind.name}: try --dtype {kind.name} (dtype="{kind.name}")']
        return lines

    def _particulars(self) -> list[str]:
        rows = self._tally.worst_rows(_PRINTED_ROWS)
        rows = [row for row in rows if row.problem or (self.passed and not self._intervals)]
        lines = ["worst rows:"] if rows else []
        for row in rows:
            arguments = ", ".join(f"{name}={text}" for name, text in row.arguments.items())
            lines += [f"  {self._row_word} {row.line}: {arguments}", f"    {self._describe(row)}"]
        return lines

    def _describe(self, row: Finding) -> str:
        if row.reason:
            return f"{row.problem}: {row.reason}"
        given = ", ".join(f"{name} {text}" for name, text in row.results.items())
        size = f"{figure(row.error)} {self._judge.unit}"
        if row.problem == "missed":
            return f"{given}, true {row.expected}: misses by {size}"
        if row.detail is None:
            return f"{given}, true {row.expected}"
        ulps = "" if self._judge.unit == "ulps" else f" ({figure(row.detail)} ulps)"
        return f"{given}, true {row.expected}: off by {size}{ulps}"


def figure(size: float) -> str:
    return f"{size:,.0f}" if 100 <= size < 1e6 else f"{size:.3g}"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines of a table whose first column is set left and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]


def _spread(sizes: Spread) -> str:
    finite = (
        f" ({figure(sizes.largest_finite)} where finite)" if sizes.infinite and sizes.largest_finite else ""
    )
    return f"worst {figure(sizes.largest)}{finite}, median {figure(sizes.median)}"


def _finite(facts: Any) -> Any:
    """JSON has no infinity; the largest double fails every tolerance just the same."""
    if isinstance(facts, dict):
        return {key: _finite(value) for key, value in facts.items()}
    if isinstance(facts, list):
        return [_finite(item) for item in facts]
    return sys.float_info.max if facts == math.inf else facts
