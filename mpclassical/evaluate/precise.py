"""Any function on the mpmath and arb backends: both take their value from a proven ball."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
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
from mpclassical.evaluate.degree_tables import shared_balls

_ROUNDING_BITS = 4  # an mpf is rounded from a ball that is this much narrower
_UNIT_BITS = 256  # spare bits spent on telling a value from ±1, which it often is at an end point


def evaluate(call: Call) -> Any:
    """The value, or the pair of its sign and logarithm."""
    if call.shape is None:
        results = _results(call, call.arguments)
    else:
        points = zip(np.broadcast(*call.arguments), shared_balls(call, call.bits + 2 * _ROUNDING_BITS))
        rows = np.empty((math.prod(call.shape), 1 + call.log), object)
        for index, (point, known) in enumerate(points):
            rows[index] = _results(call, point, known)
        results = [column.reshape(call.shape).copy() for column in rows.T]
    return tuple(results) if call.log else results[0]


def explain(call: Call) -> tuple[str, int]:
    route = _enclosed(call, call.arguments, call.bits + _ROUNDING_BITS)[1]
    return ("range enclosure", 0) if route is None else (route.method, route.terms)


def _results(call: Call, point: Sequence[Any], known: Any = None) -> Sequence[Any]:
    """`known` is a ball for the value, if there is one."""
    balls: Sequence[Any]
    if call.log:
        balls = _resolved_log(call, point, known)
    else:
        balls = _enclosed(call, point, call.bits + _ROUNDING_BITS)[:1] if known is None else (known,)
    if call.backend == "arb":
        return balls
    return [_public_number()(ball, call.bits) for ball in balls]


@cache
def _public_number() -> Any:
    from mpclassical.backends.multiprecision import public_number  # mpmath is slow to import

    return public_number


def _enclosed(call: Call, point: Sequence[Any], bits: int) -> tuple[Any, Any]:
    """The ball, and its route if the arguments are exact."""
    if any(map(is_ball, point)):
        return enclose_over(call.function, point, call.norm, call.derivative, bits), None
    return _reference(call, point).enclose_and_explain(point[-1], bits, call.log or call.backend != "arb")


def _reference(call: Call, point: Sequence[Any]) -> Any:
    return exact_reference(call.function, point[:-1], call.norm, call.derivative)


def _resolved_log(call: Call, point: Sequence[Any], known: Any) -> tuple[Any, arb]:
    """The sign and the logarithm, which has the call's relative accuracy however near |value| is to 1.

    Only a logarithm that cannot be told from 0 at a cap on the precision is a ball around 0.
    """
    goal, cap = call.bits + _ROUNDING_BITS, None
    if known is not None and (pair := _sign_and_log(known, goal))[1].rel_accuracy_bits() >= call.bits + 2:
        return pair
    while True:
        value, route = _enclosed(call, point, goal + _ROUNDING_BITS)
        sign, log = _sign_and_log(value, goal)
        if route is None or log.rel_accuracy_bits() >= call.bits + 2:
            return sign, log
        if not log.contains(0):
            goal += call.bits + _ROUNDING_BITS - log.rel_accuracy_bits()
            continue
        if cap is None:
            # A fraction of h bits can be within 2^−2h of an extremum, and the value there within 2^−4h of 1.
            cap = 2 * goal + 4 * sum(height(number + fmpq(0)) for number in point) + _UNIT_BITS
        if goal >= cap:
            return sign, _log_at_cap(call, point, log)
        goal = min(2 * goal, cap)


def _log_at_cap(call: Call, point: Sequence[Any], log: arb) -> arb:
    """At a high degree a value can be nearer to ±1 than the cap shows, so exact arithmetic decides."""
    value = _reference(call, point).rational(point[-1])
    if value is None:
        return plus_minus(log)
    with precision(call.bits + 2 * _ROUNDING_BITS):
        return arb((value.norm() if isinstance(value, Gaussian) else value**2) - 1).log1p() / 2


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
