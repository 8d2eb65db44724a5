"""Evaluating one target at a lone point or over an array. NaN marks the points that are left to the proven path."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mpclassical.backends.machines import machine
from mpclassical.backends.scalar import SCALAR
from mpclassical.families import Family
from mpclassical.formulas.recurrence import recurrence, step_at
from mpclassical.selection.kernels import Finish, Method, apart, evaluate, logarithm
from mpclassical.selection.regions import PROVEN, UPPER, classify
from mpclassical.selection.selector import LEAST_DEGREE, Selector
from mpclassical.selection.target import Target

ARRAY_DEGREE = 10**12  # above it double-doubles do not hold the phase, and points go one by one
LEAST_PARAMETER = -1 + 2.0**-30  # nearer to −1, the recurrence loses the tiny value at the end point
_CHUNK = 2**20  # points that are sorted by method at a time
_FEW_POINTS = 48  # below this, lone points are faster than numpy's calls
_MAJORITY = 0.8  # a method with this share of the points runs on all of them, which saves gathering them
_RECURRENCE = 2 * UPPER


def outputs(finish: Finish, complex_x: bool = False) -> int:
    """How many arrays a finish returns."""
    return 1 + (finish is logarithm) + 2 * (finish is apart) + complex_x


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
        self._large = plain.kappa > 2 * ARRAY_DEGREE
        self._methods: dict[tuple[int, Finish], Method] = {}
        self._runners: dict[Any, Callable[[np.ndarray], Sequence[np.ndarray]]] = {}

    def describe(self, x: float) -> tuple[str, int] | None:
        """The name and the term count of the method for this point, or None for the proven path."""
        with SCALAR.scope():
            code = self._code(x)
            if code == _RECURRENCE:
                return "three-term recurrence", self.target.reduction.family.n
            return None if code == PROVEN else self._selector.describe(code)

    def at(self, x: float, finish: Finish) -> Sequence[float]:
        with SCALAR.scope():
            code = self._code(x)
            try:
                if code != PROVEN:
                    return evaluate(SCALAR, self._method(code, finish), x)
            except (ArithmeticError, ValueError):  # `math` raises where an array would hold NaN
                pass
        return [math.nan] * outputs(finish)

    def over(self, x: np.ndarray, finish: Finish, backend: str) -> Sequence[np.ndarray]:
        """For one-dimensional x."""
        if self._large or len(x) < _FEW_POINTS:
            return list(
                np.array([self.at(point, finish) for point in x.tolist()]).reshape(-1, outputs(finish)).T
            )
        if self._only_code is not None:
            return self._run(self._only_code, x, finish, backend)
        if len(x) <= _CHUNK:
            return self._by_region(x, finish, backend)
        results = [np.empty(len(x)) for _ in range(outputs(finish))]
        for start in range(0, len(x), _CHUNK):
            chunk = slice(start, start + _CHUNK)
            for result, part in zip(results, self._by_region(x[chunk], finish, backend)):
                result[chunk] = part
        return results

    def _by_region(self, x: np.ndarray, finish: Finish, backend: str) -> Sequence[np.ndarray]:
        if backend not in self._runners:
            with SCALAR.scope():
                self._runners[backend] = machine(backend).bind(classify, self._selector.regions)
        shared = np.array([self._selector.canonical(code) for code in range(2 * UPPER)], np.int8)
        codes = shared.take(self._runners[backend](x)[0].astype(np.intp))
        counts = np.bincount(codes)
        main = int(counts.argmax())
        if counts[main] >= _MAJORITY * len(x):
            results, rest = self._run(main, x, finish, backend), np.flatnonzero(codes != main)
            counts[main] = 0
        else:
            results, rest = [np.empty(len(x)) for _ in range(outputs(finish))], np.arange(len(x))
        rest = rest[np.argsort(codes[rest], kind="stable")]
        for code, stop in enumerate(np.cumsum(counts)):
            if counts[code]:
                chosen = rest[stop - counts[code] : stop]
                for result, part in zip(results, self._run(code, x[chosen], finish, backend)):
                    result[chosen] = part
        return results

    def _run(self, code: int, x: np.ndarray, finish: Finish, backend: str) -> Sequence[np.ndarray]:
        if code == PROVEN:
            return [np.full(len(x), math.nan) for _ in range(outputs(finish))]
        if len(x) < _FEW_POINTS:
            return self.over(x, finish, backend)
        if (code, finish, backend) not in self._runners:
            with SCALAR.scope():
                B = machine(backend, *self._extended_bits(code))
                self._runners[code, finish, backend] = B.bind(evaluate, self._method(code, finish))
        return self._runners[code, finish, backend](x)

    def _code(self, x: float) -> int:
        if self._only_code is not None:
            return self._only_code
        return self._selector.canonical(int(classify(SCALAR, self._selector.regions, x)[0]))

    def _extended_bits(self, code: int) -> tuple[float, float]:
        if code != _RECURRENCE:
            return self._selector.extended_bits(code)
        weight_powers = (
            sum(abs(float(p)) for p in self.target.reduction.family.parameters) * self.target.weighted
        )
        return 53, 55 + math.log2(1 + weight_powers)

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
