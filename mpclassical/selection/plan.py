"""One target at a lone point or over an array. NaN marks the points that are left to the proven path."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical.backends.double_double import FULL_BITS, PLAIN_LOG_BITS
from mpclassical.backends.lazy import cached_property
from mpclassical.backends.machines import QUICK_ANGLE_BITS, machine
from mpclassical.backends.protocol import Machine, Number, Runner
from mpclassical.backends.scalar import SCALAR
from mpclassical.families import Family
from mpclassical.families.reduction import reduce
from mpclassical.formulas.recurrence import recurrence, step_at
from mpclassical.selection.general import AnyVariable, General, evaluate_general
from mpclassical.selection.grouping import Group, grouped
from mpclassical.selection.kernels import Finish, Method, apart, evaluate, joined, logarithm
from mpclassical.selection.regions import (
    AIRY,
    OSCILLATING,
    PROVEN,
    SERIES,
    SMALL_ORDER,
    UPPER,
    Regions,
    classify,
)
from mpclassical.selection.selector import LEAST_DEGREE, Selector
from mpclassical.selection.target import Target

ARRAY_DEGREE = 10**12  # above it double-doubles do not hold the phase, and points go one by one
LEAST_PARAMETER = -1 + 2.0**-30  # nearer to −1, the recurrence loses the tiny value at the end point
_CHUNK = 2**20  # points that are sorted by method at a time
_FEW_POINTS = {"float64": 48, "jit": 1}  # below this, lone points are faster than a kernel's calls
_PLAIN_POWERS = 5  # a plain logarithm is off by eps/2 at most, and the gauge multiplies that by its powers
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
        self._runners: dict[Any, Runner] = {}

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
        if self._large or len(x) < _FEW_POINTS[backend]:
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
        return grouped(self._classifier(backend)(x)[0], self._codes_by_method)

    def _run(
        self, code: int, finish: Finish, backend: str, x: np.ndarray, results: list[np.ndarray], chosen: Any
    ) -> None:
        index = slice(None) if chosen is None else chosen
        if code == PROVEN:
            for result in results:
                result[index] = math.nan
        elif len(x if chosen is None else chosen) < _FEW_POINTS[backend]:
            for result, part in zip(results, self.over(x[index], finish, backend)):
                result[index] = part
        else:
            self._runner(code, finish, backend)(x, results, chosen)

    @cached_property
    def _codes_by_method(self) -> dict[int, list[int]]:
        codes: dict[int, list[int]] = {}
        for code in range(2 * UPPER):
            codes.setdefault(self._selector.canonical(code), []).append(code)
        return codes

    def _classifier(self, backend: str) -> Runner:
        if backend not in self._runners:
            with SCALAR.scope():
                regions = self._selector.regions
                if backend == "jit":
                    regions = regions._replace(variable=AnyVariable.of(regions.variable))
                self._runners[backend] = machine(backend).bind(_codes, regions)
        return self._runners[backend]

    def _runner(self, code: int, finish: Finish, backend: str) -> Runner:
        if (code, finish, backend) not in self._runners:
            runner = self._bound(code, finish, backend)
            if backend == "jit" and runner.was_compiled:
                _compile_family(self.target.reduction.variable.jacobi, finish)
            self._runners[code, finish, backend] = runner
        return self._runners[code, finish, backend]

    def _bound(self, code: int, finish: Finish, backend: str) -> Any:
        with SCALAR.scope():
            method = self._method(code, finish)
            angle_bits, log_bits = self._extended_bits(code, method)
            if backend != "jit":
                return machine(backend, angle_bits, log_bits).bind(evaluate, method)
            if angle_bits > QUICK_ANGLE_BITS or log_bits > PLAIN_LOG_BITS:  # two levels keep the kernels few
                angle_bits = log_bits = FULL_BITS
            return machine(backend, angle_bits, log_bits).bind(evaluate_general, General.of(method))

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


def _codes(B: Machine, regions: Regions, x: Number) -> tuple[Number]:
    return (B.byte(classify(B, regions, x)[0]),)


@cache
def _compile_family(jacobi: bool, finish: Finish) -> None:
    """Compile every kernel of a family along with its first, so that no later n, α or β compiles anything.

    The targets are one of each kind: the degree low, high and huge; the parameters small and large.
    """
    for n, parameter, weighted in product((2, 10**4, 10**10), (fmpq(1, 3), fmpq(100)), (False, True)):
        reduction = reduce("jacobi" if jacobi else "laguerre", n, [parameter] * (1 + jacobi), 0, None)
        plan = Plan(Target(reduction, reduction if weighted else None, weighted))
        if plan._only_code is not None:
            plan._bound(_RECURRENCE, finish, "jit")
            continue
        plan._classifier("jit")
        everywhere = n == 10**4 and not weighted  # the others differ only in the oscillating form's bits
        for upper, place in product((0, UPPER), (0, *AIRY, OSCILLATING[-1], SERIES)):
            at_end = jacobi or not upper
            exists = place != SERIES or at_end
            exists &= place not in AIRY or not at_end or parameter > SMALL_ORDER  # else the series covers it
            if exists and (everywhere or place in OSCILLATING):
                plan._bound(upper + place, finish, "jit")
