"""Any function on the mpmath and arb backends: both take their value from a proven ball."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from mpclassical.arguments.exact import is_ball
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import plus_minus, precision
from mpclassical.certify.point.partial_sums import height
from mpclassical.certify.references import enclose_over, exact_reference
from mpclassical.errors import AccuracyError
from mpclassical.evaluate.call import Call

_ROUNDING_BITS = 4  # an mpf is rounded from a ball that is this much narrower
_UNIT_BITS = 256  # spare bits spent on telling a value from ±1, which it often is at an end point


def evaluate(call: Call) -> Any:
    """The value, or the pair of its sign and logarithm."""
    if call.shape is None:
        results = _results(call, call.arguments)
    else:
        results = [np.empty(call.shape, object) for _ in range(1 + call.log)]
        for index, point in enumerate(np.broadcast(*call.arguments)):
            for array, result in zip(results, _results(call, point)):
                array.flat[index] = result
    return tuple(results) if call.log else results[0]


def explain(call: Call) -> tuple[str, int]:
    route = _enclosed(call, call.arguments, call.bits + _ROUNDING_BITS)[1]
    return ("range enclosure", 0) if route is None else (route.method, route.terms)


def _results(call: Call, point: Sequence[Any]) -> Sequence[Any]:
    balls = _resolved_log(call, point) if call.log else _enclosed(call, point, call.bits + _ROUNDING_BITS)[:1]
    if call.backend == "arb":
        return balls
    from mpclassical.backends.multiprecision import public_number  # mpmath is slow to import

    return [public_number(ball, call.bits) for ball in balls]


def _enclosed(call: Call, point: Sequence[Any], bits: int) -> tuple[Any, Any]:
    """The ball, and its route if the arguments are exact."""
    if any(map(is_ball, point)):
        return enclose_over(call.function, point, call.norm, call.derivative, bits), None
    return _reference(call, point).enclose_and_explain(point[-1], bits, call.log or call.backend != "arb")


def _reference(call: Call, point: Sequence[Any]) -> Any:
    return exact_reference(call.function, point[:-1], call.norm, call.derivative)


def _resolved_log(call: Call, point: Sequence[Any]) -> tuple[Any, arb]:
    """The sign and the logarithm, which has the call's relative accuracy however near |value| is to 1.

    Only a logarithm that cannot be told from 0 at a cap on the precision is a ball around 0.
    """
    goal, cap = call.bits + _ROUNDING_BITS, None
    while True:
        value, route = _enclosed(call, point, goal + _ROUNDING_BITS)
        sign, log = _sign_and_log(value, goal)
        if route is None or log.rel_accuracy_bits() >= call.bits + 2:
            return sign, log
        if not log.contains(0):
            goal += call.bits + _ROUNDING_BITS - log.rel_accuracy_bits()
            continue
        if cap is None:
            # Arguments that take h bits to write can bring the value within 2^−2h of 1 by no accident.
            cap = 2 * (goal + sum(height(number + fmpq(0)) for number in point)) + _UNIT_BITS
        if goal >= cap:
            return sign, arb(0) if _has_unit_size(call, point) else plus_minus(log)
        goal = min(2 * goal, cap)


def _has_unit_size(call: Call, point: Sequence[Any]) -> bool:
    value = _reference(call, point).rational(point[-1])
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
