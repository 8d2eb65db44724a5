"""The function that is tabulated or judged, and how its arguments are read and spelled."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, fmpq

from mpclassical import limits
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.arguments.options import read_choice, read_count
from mpclassical.backends.balls import precision
from mpclassical.certify.references import reference
from mpclassical.families.table import FUNCTIONS
from mpclassical.oracle.numbers.cells import read_argument
from mpclassical.output.digits import exact_text, joined

INPUTS = {"double": "the nearest doubles", "decimal": "decimal, exactly as given"}


@dataclass(slots=True)
class Point:
    reference: Any
    x: Any
    arguments: dict[str, Any]  # as they were read: a double is still a float
    inputs: str
    headroom: float | None = None  # E/|value|, where that is known without the cost of a proof

    def enclose(self, bits: int) -> tuple[Any, arb]:
        """A ball for the value, and E."""
        value = self.reference.enclose(self.x, bits)
        if self.headroom is None:
            return value, self.reference.envelope(self.x)
        with precision(bits):
            return value, abs(value) * self.headroom

    @property
    def real_x(self) -> fmpq:
        if isinstance(self.x, Gaussian):
            raise ValueError(f"x must be real here, got {spelled(self.arguments['x'])}")
        return self.x


@dataclass(frozen=True)
class Subject:
    """A family with its options. With `inputs` None each row may say which it has, and is else double."""

    family: str
    norm: str = "standard"
    derivative: int = 0
    inputs: str | None = None

    def __post_init__(self) -> None:
        read_choice(self.family, "family", tuple(FUNCTIONS))
        read_choice(self.inputs, "inputs", (*INPUTS, None))
        self.reference([1] * (len(self.names) - 1))  # a bad option is not the first row's fault
        object.__setattr__(self, "derivative", int(self.derivative))

    @property
    def names(self) -> tuple[str, ...]:
        return FUNCTIONS[self.family].names

    def named(self, arguments: Sequence[Any]) -> dict[str, Any]:
        if len(arguments) != len(self.names):
            raise TypeError(
                f"{self.family} takes {len(self.names)} arguments ({', '.join(self.names)}), "
                f"got {len(arguments)}"
            )
        return dict(zip(self.names, arguments))

    def reference(self, leading: Sequence[Any]) -> Any:
        return reference(self.family, tuple(leading), self.norm, self.derivative)

    def inputs_of(self, cells: Mapping[str, Any]) -> str:
        return self.inputs or ("decimal" if cells.get("inputs") == "decimal" else "double")

    def point(self, cells: Mapping[str, Any]) -> Point:
        inputs = self.inputs_of(cells)
        leading, function = _prepared(self, inputs, *[cells[name] for name in self.names[:-1]])
        x = read_argument(cells["x"], "x", inputs)
        return Point(function, exact(x), dict(zip(self.names, (*leading, x))), inputs)

    def __str__(self) -> str:
        norm = [] if self.norm == "standard" else [self.norm]
        return ", ".join([self.family, *norm, *([f"derivative {self.derivative}"] * bool(self.derivative))])


@functools.lru_cache(maxsize=256, typed=True)
def _prepared(subject: Subject, inputs: str, *cells: Any) -> tuple[tuple[Any, ...], Any]:
    leading = tuple(read_argument(cell, name, inputs) for name, cell in zip(subject.names, cells))
    return leading, subject.reference(leading)


def exact(number: Any) -> Any:
    if isinstance(number, Gaussian):
        return Gaussian(exact(number.real), exact(number.imag))
    return fmpq(*number.as_integer_ratio()) if isinstance(number, float) else number


def spelled(number: Any) -> str:
    """Text that reads back as this very number, given the same `inputs`."""
    if isinstance(number, Gaussian):
        return joined([spelled(number.real), spelled(number.imag)])
    if isinstance(number, float):
        return repr(number)
    return exact_text(number) if isinstance(number, fmpq) else str(number)


def checked_dps(dps: Any) -> int:
    return read_count(dps, "dps", 1, limits.DPS)
