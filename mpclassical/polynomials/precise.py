"""The public functions on the mpmath and arb backends: both take their value from a proven ball."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb, arb

from mpclassical.arguments.arrays import map_objects
from mpclassical.arguments.exact import is_ball
from mpclassical.arguments.options import read_degree, read_finite, read_parameter
from mpclassical.backends.balls import plus_minus, precision
from mpclassical.backends.caller import wanted_bits
from mpclassical.errors import AccuracyError
from mpclassical.polynomials.domain import SIGNATURES
from mpclassical.polynomials.explanation import Explanation
from mpclassical.polynomials.reference import reference

_ROUNDING_BITS = 4  # an mpf is rounded from a ball that is this much narrower


def evaluate_precisely(
    name: str, arguments: Sequence[Any], norm: str, derivative: int, log: bool, backend: str, dps: Any
) -> Any:
    """The value, or the pair of its sign and logarithm."""
    bits = wanted_bits(backend, dps)

    def at(*point: Any) -> Any:
        value = _enclosed(name, point, norm, derivative, bits + _ROUNDING_BITS, backend, strict=log)[0]
        results = _sign_and_log(value, bits) if log else (value,)
        if log and results[1].rel_accuracy_bits() < bits:  # |value| is near 1, so its logarithm needs more
            more = 2 * bits + _ROUNDING_BITS
            results = _sign_and_log(
                _enclosed(name, point, norm, derivative, more, backend, strict=True)[0], more
            )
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
        from mpclassical.polynomials.ranges import enclose_range

        parameters = tuple(
            read_parameter(value, label, True) for label, value in zip(SIGNATURES[name][1:], leading[1:])
        )
        return enclose_range(
            name, read_degree(leading[0]), parameters, read_finite(x, "x", True), norm, derivative, bits
        ), None
    return reference(name, leading, norm, derivative).enclose_and_explain(
        read_finite(x, "x"), bits, strict or not balls
    )


def _sign_and_log(value: Any, bits: int) -> tuple[Any, arb]:
    if value.is_zero():
        return value, arb("-inf")
    with precision(bits + 2 * _ROUNDING_BITS):
        size = abs(value)
        if not size > 0:
            raise AccuracyError(
                f"log=True has no finite enclosure here, since the range of values, {value}, holds 0"
            )
        log = size.log()
        return value / size if isinstance(value, acb) else value.sgn(), plus_minus(log) if log.contains(
            0
        ) else log
