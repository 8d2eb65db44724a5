"""The public functions on the mpmath and arb backends: both take their value from a proven ball."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb, arb

from mpclassical.arguments.arrays import map_objects
from mpclassical.arguments.exact import is_ball
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.arguments.options import read_degree, read_finite, read_parameter
from mpclassical.backends.balls import plus_minus, precision
from mpclassical.backends.caller import wanted_bits
from mpclassical.certify.point.partial_sums import height
from mpclassical.certify.point.reference import reference
from mpclassical.errors import AccuracyError
from mpclassical.evaluate.explanation import Explanation
from mpclassical.families.domain import SIGNATURES

_ROUNDING_BITS = 4  # an mpf is rounded from a ball that is this much narrower
_UNIT_BITS = 256  # spare bits spent on telling a value from ±1, which it often is at an end point


def evaluate_precisely(
    name: str, arguments: Sequence[Any], norm: str, derivative: int, log: bool, backend: str, dps: Any
) -> Any:
    """The value, or the pair of its sign and logarithm."""
    bits = wanted_bits(backend, dps)

    def at(*point: Any) -> Any:
        results: tuple[Any, ...]
        if log:
            results = _resolved_log(name, point, norm, derivative, bits, backend)
        else:
            results = _enclosed(name, point, norm, derivative, bits + _ROUNDING_BITS, backend, False)[:1]
        if backend == "mpmath":
            from mpclassical.backends.multiprecision import public_number

            results = tuple(public_number(result, bits) for result in results)
        return results if log else results[0]

    results = map_objects(at, SIGNATURES[name], arguments)
    if log and isinstance(results, np.ndarray):
        return np.frompyfunc(lambda pair: pair, 1, 2)(results)
    return results


def explain_precisely(
    name: str, arguments: Sequence[Any], norm: str, derivative: int, backend: str, dps: Any
) -> Explanation:
    route = _enclosed(
        name, arguments, norm, derivative, wanted_bits(backend, dps) + _ROUNDING_BITS, backend, False
    )[1]
    return (
        Explanation("range enclosure", 0, backend)
        if route is None
        else Explanation(route.method, route.terms, backend)
    )


def _enclosed(
    name: str, point: Sequence[Any], norm: str, derivative: int, bits: int, backend: str, strict: bool
) -> tuple[Any, Any]:
    """The ball, and its route if the arguments are exact."""
    *leading, x = point
    balls = backend == "arb"
    if balls and any(is_ball(value) and not value.is_exact() for value in point):
        from mpclassical.certify.ranges import enclose_range

        parameters = tuple(
            read_parameter(value, label, True) for label, value in zip(SIGNATURES[name][1:], leading[1:])
        )
        return enclose_range(
            name, read_degree(leading[0]), parameters, read_finite(x, "x", True), norm, derivative, bits
        ), None
    return reference(name, leading, norm, derivative).enclose_and_explain(
        read_finite(x, "x"), bits, strict or not balls
    )


def _resolved_log(
    name: str, point: Sequence[Any], norm: str, derivative: int, bits: int, backend: str
) -> tuple[Any, arb]:
    """The sign and the logarithm, which has `bits` relative bits however near |value| is to 1.

    Only a logarithm that cannot be told from 0 at a cap on the precision is a ball around 0.
    """
    goal, cap = bits + _ROUNDING_BITS, None
    while True:
        value, route = _enclosed(name, point, norm, derivative, goal + _ROUNDING_BITS, backend, True)
        sign, log = _sign_and_log(value, goal)
        if route is None or log.rel_accuracy_bits() >= bits + 2:
            return sign, log
        if not log.contains(0):
            goal += bits + _ROUNDING_BITS - log.rel_accuracy_bits()
            continue
        if cap is None:
            # Arguments that take h bits to write can bring the value within 2^−2h of 1 by no accident.
            cap = 2 * (goal + sum(height(read_finite(number, "x")) for number in point)) + _UNIT_BITS
        if goal >= cap:
            return sign, arb(0) if _has_unit_size(name, point, norm, derivative) else plus_minus(log)
        goal = min(2 * goal, cap)


def _has_unit_size(name: str, point: Sequence[Any], norm: str, derivative: int) -> bool:
    value = reference(name, point[:-1], norm, derivative).rational(read_finite(point[-1], "x"))
    return value is not None and (value.norm() if isinstance(value, Gaussian) else abs(value)) == 1


def _sign_and_log(value: Any, bits: int) -> tuple[Any, arb]:
    if value.is_zero():
        return value, arb("-inf")
    with precision(bits + 2 * _ROUNDING_BITS):
        size = abs(value)
        if not size > 0:
            raise AccuracyError(
                f"log=True has no finite enclosure here, since the range of values, {value}, holds 0"
            )
        return value / size if isinstance(value, acb) else value.sgn(), size.log()
