"""Whether results that failed were computed in another number type than the one they were judged in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical.arguments.exact import read_number
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.numbers.cells import is_number, parts, read_exact
from mpclassical.oracle.numbers.columns import Column
from mpclassical.oracle.numbers.dtypes import TYPES, NumberType
from mpclassical.oracle.truth.subject import Subject
from mpclassical.output.digits import exact_text, rounded_rational


def likely_type(
    subject: Subject, judge: Judge, values: Sequence[Any], failed: Mapping[str, Column], column: str
) -> NumberType | None:
    """The narrowest type that prints as the `values`, and in which most failed rows are half right."""
    for kind in printing_types(values):
        if kind == judge.dtype == subject.dtype:
            return None
        try:
            points = replace(subject, dtype=kind).points(failed)
            errors = Judge(dtype=kind)(points, {column: failed[column]}, points.which).errors
        except ValueError:  # an argument is beyond its range
            continue
        if np.median(errors) < 2 ** (kind.bits / 2):
            return kind
    return None


def printing_types(values: Sequence[Any]) -> Iterator[NumberType]:
    """Those that print as the values, from the narrowest."""
    numbers = [part for cell in values if is_number(cell) for part in parts(_as_printed(cell))]
    finite = [number for number in numbers if isinstance(number, fmpq)]
    return (kind for kind in TYPES.values() if all(_prints_as(kind, number) for number in finite))


def _as_printed(cell: Any) -> Any:
    return read_exact(repr(float(cell)) if isinstance(cell, float) else cell, "")


def _prints_as(kind: NumberType, number: fmpq) -> bool:
    """Whether the type's nearest number has these very digits."""
    digits = exact_text(number).partition("e")[0].replace(".", "").strip("-0")
    nearest = read_number(kind.of_rational(number), "")
    if not digits.isdigit() or not isinstance(nearest, fmpq):
        return nearest == number
    return rounded_rational(nearest, len(digits)) == rounded_rational(number, len(digits))
