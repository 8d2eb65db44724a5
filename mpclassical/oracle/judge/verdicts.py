"""What a judge says of a block of rows."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mpclassical.backends.balls import precision
from mpclassical.oracle.numbers.cells import INPUT_TYPES, parts
from mpclassical.oracle.numbers.dtypes import FLOAT64, NumberType
from mpclassical.oracle.truth.subject import Point, spelled
from mpclassical.output.digits import decimal_ball, joined

UNDECIDED = "undecided"

_LEAST_SHOWN_DIGITS = 20
_MOST_SHOWN_DIGITS = 60


@dataclass(frozen=True)
class Failure:
    """In place of a result: why there is none."""

    problem: str
    reason: str


@dataclass(frozen=True)
class Finding:
    """One row, as text that can be pasted."""

    line: int
    arguments: dict[str, str]
    results: dict[str, str]
    expected: str
    problem: str
    error: float
    detail: float | None
    reason: str = ""

    @property
    def rank(self) -> tuple[int, float, int]:
        """Sorts the worst first: failures, then undecided rows, then the rest."""
        return {"": 2, UNDECIDED: 1}.get(self.problem, 0), -self.error, self.line


@dataclass(frozen=True)
class Verdicts:
    """Arrays with an entry for each row. Only the few rows that are shown become findings."""

    lines: np.ndarray  # ascending
    problems: np.ndarray  # of text; "" for a good result
    errors: np.ndarray
    details: np.ndarray  # a value's error in ulps, or an interval's radius; NaN where there is none
    finding: Callable[[int], Finding]
    inputs: Collection[str] = ()
    marks: Any = None  # for the error map: rows of degrees, places and sizes
    share: Any = None  # |true value|/E


def shown_cells(
    point: Point, results: Mapping[str, Any], truth: Any, kind: NumberType
) -> tuple[dict[str, str], dict[str, str], str]:
    """A finding's arguments, results and expected value."""
    arguments = {name: spelled(cell, INPUT_TYPES.get(point.inputs)) for name, cell in point.arguments.items()}
    texts = {name: result_text(cell, kind) for name, cell in results.items()}
    return arguments, texts, "" if truth is None else true_text(truth, max(map(len, texts.values())))


def true_text(truth: Any, given_length: int) -> str:
    """About as long as the result beside it, but with no digit that is not known."""
    with precision(FLOAT64.bits):
        known = truth.rel_accuracy_bits() * 3 // 10
        digits = max(1, min(known, max(given_length, _LEAST_SHOWN_DIGITS), _MOST_SHOWN_DIGITS))
        return joined(["0" if part.contains(0) else decimal_ball(part, digits)[0] for part in parts(truth)])


def result_text(cell: Any, kind: NumberType) -> str:
    text = spelled(cell, kind)
    return text if len(text) <= 2 * _MOST_SHOWN_DIGITS else f"{text[:_MOST_SHOWN_DIGITS]}...{text[-20:]}"
