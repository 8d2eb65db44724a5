"""Calls of the code under test, in this process."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mpclassical.arguments.exact import nearest_double
from mpclassical.oracle.calling.functions import NotCallable, PythonFunction
from mpclassical.oracle.calling.symbols import Symbol
from mpclassical.oracle.judge.verdicts import Failure
from mpclassical.oracle.numbers.dtypes import FLOAT64, NumberType, number_type
from mpclassical.oracle.truth.subject import exact, spelled

Arguments = Mapping[str, Any]

_REASON_LENGTH = 200


@dataclass(frozen=True)
class Trial:
    """`read` turns what the code returns for some arguments into exact numbers that pickle."""

    code: PythonFunction | Symbol
    read: Callable[[Any, Arguments], Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return Trial, (self.code, self.read)  # without the loaded function

    @functools.cached_property
    def function(self) -> Callable[[Arguments], Any]:
        try:
            return self.code.load()
        except NotCallable as error:
            raise TypeError(str(error)) from None
        except (Exception, SystemExit) as error:
            raise ValueError(f"cannot load {self.code.title}: {_described(error)}") from error

    def __call__(self, arguments: Arguments | None) -> Any:
        """The result, or a `Failure`. Without arguments the code is only loaded."""
        function = self.function
        if arguments is None:
            return None
        try:
            with np.errstate(all="ignore"):  # an overflow shows in the result
                return self.read(function(arguments), arguments)
        except (Exception, SystemExit) as error:
            return Failure("raised", _described(error))

    def results(self, calls: Sequence[Arguments]) -> list[Any]:
        return list(map(self, calls))


def native_type(dtype: NumberType) -> NumberType:
    """The type in which arguments are passed: this one, unless numpy lacks it."""
    return FLOAT64 if dtype.is_wide and dtype != number_type(np.longdouble) else dtype


def native(number: Any, dtype: NumberType, is_whole: bool) -> Any:
    """An argument as the code takes it: an int, a float, or a scalar of numpy."""
    if is_whole and exact(number).q == 1:
        return int(number)
    if dtype.is_wide:
        return np.longdouble(spelled(exact(number), dtype))
    return nearest_double(number) if dtype == FLOAT64 else np.dtype(dtype.name).type(nearest_double(number))


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {one_line(str(error))}".removesuffix(": ")


def one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text[:_REASON_LENGTH])
