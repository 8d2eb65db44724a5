"""The function that is tabulated or judged, and how its arguments are read and spelled."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical import limits
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.arguments.options import read_choice, read_count
from mpclassical.certify.references import reference
from mpclassical.families.table import FUNCTIONS, named
from mpclassical.oracle.numbers.cells import INPUT_TYPES, padded, parts, read_argument
from mpclassical.oracle.numbers.columns import Column, Numbers, for_each, plain_doubles, read_column
from mpclassical.oracle.numbers.dtypes import FLOAT64, NumberType, number_type
from mpclassical.output.digits import exact_text, joined

INPUTS = {
    **{name: f"the nearest {name} numbers" for name in INPUT_TYPES},
    "double": "the nearest doubles",
    "decimal": "decimal, exactly as given",
}


@dataclass(slots=True)
class Point:
    reference: Any
    x: Any  # the last argument, whatever its name, exactly
    arguments: dict[str, Any]  # as they were read: a double is still a float
    inputs: str  # a key of INPUTS

    @property
    def real_x(self) -> fmpq:
        if isinstance(self.x, Gaussian):
            name, given = list(self.arguments.items())[-1]
            raise ValueError(f"{name} must be real here, got {spelled(given)}")
        return self.x

    def real_parts(self, ball: Any) -> list[tuple[Any, Any]]:
        """For each part of the value a real function's reference, with that part of the value's ball."""
        if isinstance(ball, arb):
            return [(self.reference, ball)]
        return [(_Part(self.reference, index), part) for index, part in enumerate(parts(ball))]


@dataclass(frozen=True)
class _Part:
    whole: Any
    index: int

    def enclose(self, x: Any, bits: int) -> Any:
        return padded(self.whole.enclose(x, bits), arb(0))[self.index]

    def rational(self, x: Any) -> Any:
        value = self.whole.rational(x)
        return None if value is None else padded(value, fmpq(0))[self.index]


@dataclass(frozen=True)
class Subject:
    """A family with its options. With `inputs` None each row may say which it has; else they are `dtype`."""

    family: str
    norm: str = "standard"
    derivative: int = 0
    inputs: str | None = None
    dtype: Any = None

    def __post_init__(self) -> None:
        options = named(self.family).read_options(self.norm, self.derivative)
        read_choice(self.inputs, "inputs", ("double", "decimal", None))
        object.__setattr__(self, "derivative", options[1])
        object.__setattr__(self, "dtype", number_type(self.dtype))

    @property
    def names(self) -> tuple[str, ...]:
        return FUNCTIONS[self.family].names

    @property
    def discrete(self) -> tuple[str, ...]:
        """The names of its degree and orders."""
        return tuple(kind.name for kind in FUNCTIONS[self.family].arguments if kind.is_discrete)

    @property
    def parts(self) -> int:
        """Of its value at a real point: 2 if that is complex."""
        return 1 + getattr(FUNCTIONS[self.family], "turned", False)

    def named(self, arguments: Sequence[Any]) -> dict[str, Any]:
        if len(arguments) != len(self.names):
            raise TypeError(
                f"{self.family} takes {len(self.names)} arguments ({', '.join(self.names)}), "
                f"got {len(arguments)}"
            )
        return dict(zip(self.names, arguments))

    def reference(self, leading: Sequence[Any]) -> Any:
        return reference(self.family, tuple(leading), self.norm, self.derivative)

    def inputs_of(self, stated: Any) -> str:
        """What a row's arguments round to, given its cell "inputs". A double rounds to a narrower type."""
        stated = self.inputs or stated
        if stated == "decimal":
            return stated
        is_double = self.dtype == FLOAT64 or (self.dtype.is_wide and stated == "double")
        return "double" if is_double else self.dtype.name

    def point(self, cells: Mapping[str, Any]) -> Point:
        *leading, last = self.names
        inputs = self.inputs_of(cells.get("inputs"))
        key = (inputs, *[cells[name] for name in leading])
        return _point(self, key, read_argument(cells[last], last, inputs))

    def points(self, cells: Mapping[str, Column]) -> Points:
        """From a column for each argument, and perhaps one of "inputs"."""
        *leading, last = self.names
        stated = cells.get("inputs", [None] * len(cells[last]))
        which, firsts = _grouped([_listed(column) for column in (stated, *map(cells.get, leading))])

        def read_key(row: int) -> tuple[Any, ...]:
            inputs = self.inputs_of(stated[row])
            return inputs, *_prepared(self, inputs, *[cells[name][row] for name in leading])[0]

        keys = for_each(firsts, read_key)
        kinds = {INPUT_TYPES.get(key[0]) for key in keys}
        plain = plain_doubles(cells[last], kinds.pop()) if len(kinds) == 1 else np.full(len(which), np.nan)
        x = read_column(cells[last], lambda row, cell: read_argument(cell, last, keys[which[row]][0]), plain)
        return Points(self, keys, which, x)

    def __str__(self) -> str:
        norm = [] if self.norm == "standard" else [self.norm]
        return ", ".join([self.family, *norm, *([f"derivative {self.derivative}"] * bool(self.derivative))])


@dataclass(frozen=True)
class Points:
    """Rows of arguments. Those that differ only in the last share a key: the inputs, then the others."""

    subject: Subject
    keys: list[tuple[Any, ...]]
    which: np.ndarray  # the place of each row's key
    x: Numbers

    def __getitem__(self, row: int) -> Point:
        return _point(self.subject, self.keys[self.which[row]], self.x[row])

    def groups(self) -> Iterator[tuple[Point, np.ndarray]]:
        """For each key its first point, and all its rows."""
        order = np.argsort(self.which, kind="stable")
        for rows in np.split(order, np.cumsum(np.bincount(self.which))[:-1]):
            yield self[int(rows[0])], rows

    @property
    def inputs(self) -> set[str]:
        return {key[0] for key in self.keys}


def _point(subject: Subject, key: tuple[Any, ...], x: Any) -> Point:
    leading, function = _prepared(subject, *key)
    return Point(function, exact(x), dict(zip(subject.names, (*leading, x))), key[0])


@functools.lru_cache(maxsize=256, typed=True)
def _prepared(subject: Subject, inputs: str, *cells: Any) -> tuple[tuple[Any, ...], Any]:
    def read(name: str, cell: Any) -> Any:
        if name in subject.discrete:  # code takes these as integers, which do not round
            number = exact(read_argument(cell, name, "decimal"))
            if isinstance(number, fmpq) and number.q <= 2:
                return number
        return read_argument(cell, name, inputs)

    leading = tuple(map(read, subject.names, cells))
    return leading, subject.reference(leading)


def _listed(column: Any) -> list[Any]:
    return column.tolist() if isinstance(column, np.ndarray) else list(column)


def _grouped(columns: list[list[Any]]) -> tuple[np.ndarray, list[int]]:
    """A number for each row, the same where their cells are; and the first row with each number."""
    varying = [column for column in columns if column.count(column[0]) < len(column)]
    if not varying:
        return np.zeros(len(columns[0]), np.intp), [0]
    firsts: dict[tuple[Any, ...], int] = {}
    leaders = list(map(firsts.setdefault, zip(*varying), range(len(varying[0]))))
    rows = list(firsts.values())
    return np.searchsorted(rows, leaders), rows


def exact(number: Any) -> Any:
    if isinstance(number, Gaussian):
        return Gaussian(exact(number.real), exact(number.imag))
    return fmpq(*number.as_integer_ratio()) if isinstance(number, float) else number


def spelled(number: Any, kind: NumberType | None = None) -> str:
    """Text that reads back as this very number, if that is rounded to the type that the number is of."""
    if isinstance(number, Gaussian):
        return joined([spelled(number.real, kind), spelled(number.imag, kind)])
    if isinstance(number, float):
        return repr(float(number))
    if not isinstance(number, fmpq):
        return str(number)
    return kind.shortest(number) if kind and kind.is_wide else exact_text(number)


def checked_dps(dps: Any) -> int:
    return read_count(dps, "dps", 1, limits.DPS)
