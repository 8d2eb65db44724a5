"""One chunk of rows, worked through in order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from mpclassical.errors import AccuracyError
from mpclassical.oracle.files.rows import Row
from mpclassical.oracle.judge.envelopes import estimate_envelopes
from mpclassical.oracle.truth.subject import Point, Subject

ROW_ERRORS = (ValueError, TypeError, AccuracyError)


def for_each_row(
    subject: Subject, rows: Sequence[Row], place: str, work: Callable[[int, dict[str, Any], Point], None]
) -> None:
    """Call `work(line, cells, point)`. An error that a row causes gets the row's place before its message."""
    points = []
    try:
        for line, cells in rows:  # noqa: B007, as the handler reads the line
            points.append(subject.point(cells))
        estimate_envelopes(subject, points)
        for (line, cells), point in zip(rows, points):
            work(line, cells, point)
    except ROW_ERRORS as error:
        kind = next(kind for kind in ROW_ERRORS if isinstance(error, kind))
        raise kind(f"{place} {line}: {error}") from error
