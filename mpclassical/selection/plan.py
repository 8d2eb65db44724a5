"""One target at a lone point or over an array. NaN marks the points that are left to the proven path."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from mpclassical.backends.double_double import PLAIN_LOG_BITS
from mpclassical.backends.kernel import Routine, is_compiled
from mpclassical.backends.lazy import cached_property
from mpclassical.backends.scalar import SCALAR
from mpclassical.backends.threads import run_on
from mpclassical.families import Family
from mpclassical.formulas.recurrence import LEAST_PARAMETER, recurrence, step_at
from mpclassical.selection import stages
from mpclassical.selection.complex_plan import ComplexPlan
from mpclassical.selection.grouping import Group, grouped
from mpclassical.selection.kernels import Finish, Method, apart, evaluate, joined, logarithm, signed_log
from mpclassical.selection.regions import OSCILLATING, PROVEN, UPPER, classify
from mpclassical.selection.selector import LEAST_DEGREE, Selector
from mpclassical.selection.target import Target

ARRAY_DEGREE = 10**12  # above it double-doubles do not hold the phase, and points go one by one
_CHUNK = 2**20  # points that are sorted by method at a time
_FEW_POINTS = 48  # below this, lone points are faster than numpy's calls
_PLAIN_POWERS = 5  # a plain logarithm is off by eps/2 at most, and the gauge multiplies that by its powers
_RECURRENCE = 2 * UPPER


def outputs(finish: Finish, complex_x: bool = False) -> int:
    """How many arrays a finish returns."""
    return 1 + (finish in (logarithm, signed_log)) + 2 * (finish is apart) + complex_x


def usable_degree(family: Family) -> Any:
    """The degree, less what negative parameters take from the oscillating range. In plain doubles."""
    return family.n + sum((p < -1) * p for p in family.parameters)


class Plan:
    """The set-up for one exact target, made as points come to need it."""

    def __init__(self, target: Target) -> None:
        self.target = target
        family = target.reduction.family
        plain = family.lifted(SCALAR)
        self._selector: Any = None
        self._only_code: int | None = _RECURRENCE if min(plain.parameters) > LEAST_PARAMETER else PROVEN
        if usable_degree(plain) >= LEAST_DEGREE:
            with SCALAR.scope():
                self._selector, self._only_code = Selector(SCALAR, target), None
        # Fewer points than this go one by one, on the scalar backend.
        self._few = math.inf if plain.kappa > 2 * ARRAY_DEGREE else 1 if is_compiled() else _FEW_POINTS
        self._methods: dict[tuple[int, Finish], Method] = {}
        self._routines: dict[tuple[int, Finish], Routine] = {}

    def describe(self, x: float | complex) -> tuple[str, int] | None:
        """The name and the term count of the method for this point, or None for the proven path."""
        if isinstance(x, complex):
            return self._complex.describe(x)
        with SCALAR.scope():
            code = self._code(x)
            if code == _RECURRENCE:
                return "three-term recurrence", self.target.reduction.family.n
            return None if code == PROVEN else self._selector.describe(code)

    def at(self, x: float, finish: Finish) -> Sequence[float]:
        with SCALAR.scope():
            code = self._code(x)
            if code != PROVEN and self._few == 1:
                parts = self._routine(code, finish)(x)
                return parts if isinstance(parts, tuple) else (parts,)
            try:
                if code != PROVEN:
                    return evaluate(SCALAR, self._method(code, finish), x)
            except (ArithmeticError, ValueError):  # `math` raises where an array would hold NaN
                pass
        return [math.nan] * outputs(finish)

    def over(self, x: np.ndarray, finish: Finish, backend: str) -> Sequence[np.ndarray]:
        """For one-dimensional x."""
        if x.dtype.kind == "c":
            unserved = list(np.full((outputs(finish, True), len(x)), np.nan))
            if self._selector and len(x) >= self._few:
                self._complex.fill(unserved, x, finish, backend)
            return unserved
        if len(x) < self._few:
            values = [self.at(point, finish) for point in x.tolist()]
            return list(np.array(values).reshape(-1, outputs(finish)).T)
        results = [np.empty(len(x)) for _ in range(outputs(finish))]
        for start in range(0, len(x), _CHUNK):
            chunk = slice(start, start + _CHUNK)
            for code, span, chosen in self._groups(x[chunk], backend):
                parts = [result[chunk][span] for result in results]
                self._run(code, finish, backend, x[chunk][span], parts, chosen)
        return results

    def _groups(self, x: np.ndarray, backend: str) -> Iterable[Group]:
        if self._only_code is not None:
            return [Group(self._only_code, slice(None), None)]
        codes = np.empty(len(x), np.int8)
        run_on(backend, self._classifier, [codes], x)
        return grouped(codes, self._codes_by_method)

    def _run(
        self, code: int, finish: Finish, backend: str, x: np.ndarray, results: list[np.ndarray], chosen: Any
    ) -> None:
        index = slice(None) if chosen is None else chosen
        if code == PROVEN:
            for result in results:
                result[index] = math.nan
        elif len(x if chosen is None else chosen) < self._few:
            for result, part in zip(results, self.over(x[index], finish, backend)):
                result[index] = part
        else:
            run_on(backend, self._routine(code, finish), results, x, chosen)

    @cached_property
    def _codes_by_method(self) -> dict[int, list[int]]:
        codes: dict[int, list[int]] = {}
        for code in range(2 * UPPER):
            codes.setdefault(self._selector.canonical(code), []).append(code)
        return codes

    @cached_property
    def _complex(self) -> ComplexPlan:
        return ComplexPlan(self._selector)

    @cached_property
    def _classifier(self) -> Routine:
        with SCALAR.scope():
            return stages.classifier(self._selector.regions)

    def _routine(self, code: int, finish: Finish) -> Routine:
        if (code, finish) not in self._routines:
            with SCALAR.scope():
                method = self._method(code, finish)
                self._routines[code, finish] = stages.routine(method, *self._extended_bits(code, method))
        return self._routines[code, finish]

    def _code(self, x: float) -> int:
        if self._only_code is not None:
            return self._only_code
        return self._selector.canonical(int(classify(SCALAR, self._selector.regions, x)[0]))

    def _extended_bits(self, code: int, method: Method) -> tuple[float, float]:
        gauge = method.gauge
        powers = sum(abs(float(power)) for power in (gauge.y_power, gauge.z_power) if power is not None)
        angle_bits, log_bits = (
            (53, 55 + math.log2(1 + 2 * powers))
            if code == _RECURRENCE
            else self._selector.extended_bits(code)
        )
        only_in_gauge = code == _RECURRENCE or code % UPPER in OSCILLATING
        plain = only_in_gauge and powers <= _PLAIN_POWERS and method.finish is joined
        return angle_bits, PLAIN_LOG_BITS if plain else log_bits

    def _method(self, code: int, finish: Finish) -> Method:
        if (code, finish) not in self._methods:
            method = self._recurrence() if code == _RECURRENCE else self._selector.method(code)
            self._methods[code, finish] = method._replace(finish=finish)
        return self._methods[code, finish]

    def _recurrence(self) -> Method:
        E, (_, family, variable, odd) = SCALAR.extended, self.target.reduction
        steps = [step_at(family.lifted(E), k) for k in range(family.n)]
        return Method(
            recurrence,
            steps,
            variable,
            odd,
            self.target.gauge(SCALAR, self.target.log_constant(E), False, False),
        )
