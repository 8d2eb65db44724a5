"""The code under test as an audit meets it: its number types, and where it is called."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from mpclassical.arguments.exact import shown
from mpclassical.oracle.calling.functions import PythonFunction
from mpclassical.oracle.calling.guard import TIMEOUT, Guard
from mpclassical.oracle.calling.signatures import Signature
from mpclassical.oracle.calling.symbols import Symbol
from mpclassical.oracle.calling.trials import Trial, native, native_type
from mpclassical.oracle.numbers.cells import read_rounded
from mpclassical.oracle.numbers.dtypes import NumberType, number_type
from mpclassical.oracle.truth.subject import exact, spelled
from mpclassical.oracle.workers.jobs import Workers
from mpclassical.oracle.workers.processes import Processes

_LONGEST_TIMEOUT = 10**6


@dataclass(frozen=True)
class Bench:
    code: PythonFunction | Symbol
    dtype: NumberType  # of the results
    argument_type: NumberType
    integers: frozenset[str]  # the arguments that a signature declares so
    timeout: float | None  # None where the code is called without a guard

    @classmethod
    def read(
        cls,
        function: Any,
        signature: Any,
        names: Sequence[str],
        outputs: Sequence[str],
        dtype: Any,
        timeout: Any,
    ) -> Bench:
        seconds = TIMEOUT if timeout is None else read_rounded(timeout, "timeout")
        if not isinstance(seconds, float) or not 0 < seconds <= _LONGEST_TIMEOUT:
            raise ValueError(f"timeout must be above 0 and at most 10^6 seconds, got {shown(timeout)}")
        if signature is None:
            code, kind = PythonFunction.read(function), number_type(dtype)
            is_guarded = timeout is not None or not code.is_held
            return cls(code, kind, native_type(kind), frozenset(), seconds if is_guarded else None)
        form = Signature.read(signature, names, outputs)
        kind = form.dtype if dtype is None else number_type(dtype)
        integers = frozenset(each.name for each in form.parameters if each.is_whole)
        return cls(Symbol.read(function, form), kind, native_type(form.narrowest(kind)), integers, seconds)

    @property
    def described(self) -> Bench:
        """Without the function itself, for a report, which must pickle."""
        if isinstance(self.code, Symbol):
            return self
        return replace(self, code=PythonFunction(self.code.title.removeprefix("__main__:")))

    def arguments(self, numbers: Mapping[str, Any], discrete: Collection[str]) -> dict[str, Any]:
        """As the code takes them."""
        if isinstance(self.code, Symbol):
            for name, number in numbers.items():
                self.code.signature[name].require_fit(exact(number), spelled(number))
        whole = {*discrete, *self.integers}
        return {name: native(number, self.argument_type, name in whole) for name, number in numbers.items()}

    @contextmanager
    def caller(self, read: Callable[..., Any], team: Workers) -> Iterator[tuple[Trial | Guard, Workers]]:
        """What calls the code, and the workers that can use it."""
        trial = Trial(self.code, read)
        if self.timeout is not None:
            with closing(Guard(trial, self.timeout)) as guard:
                yield guard, team
            return
        trial(None)
        if isinstance(team.executor, Processes):
            try:
                list(team.map(trial, [None]))
            except (TypeError, ValueError) as error:
                warnings.warn(f"jobs is ignored, and the audit runs here: {error}", stacklevel=2)
                team = Workers()
        yield trial, team
