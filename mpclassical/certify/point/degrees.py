"""Many degrees at one point, from runs of the three-term recurrence in balls.

Nothing is left out, so the balls need no further proof. Their radii outgrow the true error by a factor in
each step. So a run has a limited length and spare precision, and starts from exact values: it gives the
shares of its first two polynomials, which the other routes enclose.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import arb, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, precision
from mpclassical.certify.point.constants import factor_ball
from mpclassical.certify.point.proven import ProvenPolynomial, reduce_exactly
from mpclassical.certify.point.reference import Reference
from mpclassical.families import Family, Jacobi
from mpclassical.families.reduction import has_parity
from mpclassical.formulas.recurrence import step_at

LEAST_DEGREES = 4  # fewer take less time one by one
_LONGEST_RUN = 2048  # in the degree: a start then costs less than the steps
_LONGEST_GAP = 100  # so many steps cost about as much as one value by itself
_SPARE_BITS = 32
_REAL_LOSS, _COMPLEX_LOSS = 1.3, 1.8  # bits in each step: log₂(1 + √2), and a complex ball is a square


def enclose_degrees(
    name: str, degrees: Sequence[int], parameters: Sequence[fmpq], x: Any, norm: str, order: int, bits: int
) -> dict[int, Any]:
    """Balls of relative radius below 2^−bits, for those of the ascending degrees that the runs serve.

    That leaves out the ones at which x is a zero, or is next to one.
    """
    working = bits + _SPARE_BITS
    terms = Reference(name, degrees[-1], parameters, norm, order).terms(x)
    with precision(working):
        tables = [_derivatives(name, degrees, parameters, x, k, working) for k, _ in terms]
        values = tables[0] if tables else {}
        if norm != "standard":
            values = {n: arb(0) for n in values if n in tables[-1]}
            for n in values:
                values[n] += sum(table[n] * weight for table, (_, weight) in zip(tables, terms))
                values[n] *= Reference(name, n, parameters, norm).scale(x, bits + 8)
    return {n: value for n, value in values.items() if value.rel_accuracy_bits() > bits}


def _derivatives(
    name: str, degrees: Sequence[int], parameters: Sequence[fmpq], x: Any, order: int, bits: int
) -> dict[int, Any]:
    """Those of one order of the standard polynomials, at the current precision."""
    stride, values = 2 if has_parity(name, parameters) else 1, {}
    for parity in range(stride):
        for run in _runs([n for n in degrees if n >= order and n % stride == parity]):
            first, last = (reduce_exactly(name, n, parameters, order) for n in (run[0], run[-1]))
            wanted = [first.family.n + (n - run[0]) // stride for n in run]
            common = ball(x if first.odd else 1 + 0 * x)
            if is_constant := first.factor == last.factor:
                common *= factor_ball(first.factor, bits)
            for n, value in zip(run, _recurred(first.family, wanted, first.variable.position(x).y, bits)):
                values[n] = value * common
                if not is_constant:
                    values[n] *= factor_ball(reduce_exactly(name, n, parameters, order).factor, bits)
    return values


def _runs(degrees: list[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for n in degrees:
        if not runs or n - runs[-1][-1] > _LONGEST_GAP or n - runs[-1][0] > _LONGEST_RUN:
            runs.append([])
        runs[-1].append(n)
    return [run for run in runs if len(run) >= LEAST_DEGREES]


def _recurred(family: Family, wanted: list[int], y: Any, bits: int) -> list[Any]:
    """The polynomials of these ascending degrees, but none past a step that divides by 0."""
    start = 0 if wanted[0] <= _LONGEST_GAP else wanted[0]
    loss = _COMPLEX_LOSS if isinstance(y, Gaussian) else _REAL_LOSS
    with precision(bits + int(loss * (wanted[-1] - start))):
        point, steps = ball(y), []
        try:
            for k in range(start, wanted[-1]):
                a, b, c = step_at(family, k)
                steps.append((b - a * point, c))
        except ZeroDivisionError:
            wanted = [m for m in wanted if m <= start + len(steps)]
        own = _solution(steps, 1, 0)
        if not start:
            return [own[m] for m in wanted]
        other = _solution(steps, 0, 1)
    name, x = "jacobi" if isinstance(family, Jacobi) else "laguerre", family.argument(family.position_at(y))
    first, before = (
        ProvenPolynomial(name, m, family.parameters, 0).enclose(x, bits)[0] for m in (start, start - 1)
    )
    return [own[m - start] * first + other[m - start] * before for m in wanted]


def _solution(steps: list[tuple[Any, fmpq]], first: int, before: int) -> list[Any]:
    values = [arb(before), arb(first)]
    for multiplier, c in steps:
        values.append(multiplier * values[-1] - c * values[-2])
    return values[1:]
