"""The proven path, rounded to doubles: slow, but it serves every point, with infinities and NaN."""

from __future__ import annotations

import cmath
import contextlib
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from mpclassical.arguments.exact import read_number
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import precision
from mpclassical.certify.point.any_degree import AnyDegreeReference
from mpclassical.certify.references import exact_reference
from mpclassical.evaluate.call import Call
from mpclassical.families.domain import InfiniteValue, UndefinedValue
from mpclassical.selection.kernels import Finish, joined
from mpclassical.selection.plan import outputs

_PROVEN_BITS = 60
# Beyond every zero: with doubles as parameters, the leading coefficient is at least 2^−1074 of the next.
_FAR = fmpq(2) ** 1400


def proven_at(call: Call, places: np.ndarray, finish: Finish, is_complex: bool) -> np.ndarray:
    """The parts at these places of a call's flattened result."""

    @cache
    def at(*point: Any) -> Sequence[float]:
        if reference := reference_at(call, point):
            return proven_parts(reference, point[-1], finish, is_complex)
        return [math.nan] * outputs(finish, is_complex)

    columns = (array.flat[places].tolist() for array in np.broadcast_arrays(*call.arguments))
    return np.array([*map(at, *columns)]).reshape(-1, outputs(finish, is_complex)).T


def reference_at(call: Call, point: Sequence[Any]) -> Any:
    """For a point in doubles; None if it has a NaN, or an infinite angle, which has no limit."""
    function = call.function
    if any(map(cmath.isnan, point)) or function.chart.is_angle and any(map(cmath.isinf, point)):
        return None
    leading = [kind.exact(number) for kind, number in zip(function.arguments, point[:-1])]
    return exact_reference(function, leading, call.norm, call.derivative)


def proven_parts(reference: Any, x: float | complex, finish: Finish, is_complex: bool) -> Sequence[float]:
    """The parts that the finish would give, for a value that is complex or not."""
    if cmath.isnan(x):
        return [math.nan] * outputs(finish, is_complex)
    try:
        value = (
            _limit(reference, x) if cmath.isinf(x) else reference.enclose(read_number(x, "x"), _PROVEN_BITS)
        )
    except InfiniteValue as infinite:
        value = (infinite.sign, math.inf)
    except UndefinedValue:
        return [math.nan] * outputs(finish, is_complex)
    with precision(2 * _PROVEN_BITS):
        if isinstance(value, tuple):
            direction, log = acb(value[0]), value[1]
        else:
            value, size = acb(value).mid(), abs(acb(value).mid()).mid()
            direction, log = (value, -math.inf) if size == 0 else (value / size, float(size.log()))
        parts = (direction.real, direction.imag)[: 1 + is_complex]
        if finish is not joined:
            return [*map(float, parts), log]
        if isinstance(value, tuple):
            return [math.copysign(math.exp(log), float(part)) if part.mid() != 0 else 0.0 for part in parts]
        return [float(part) for part in (value.real, value.imag)[: 1 + is_complex]]


def proven_method(reference: Any, x: float | complex) -> tuple[str, int]:
    """The name and the term count of the route that `proven_parts` takes."""
    if cmath.isfinite(x):
        with contextlib.suppress(InfiniteValue, UndefinedValue):
            route = reference.enclose_and_explain(read_number(x, "x"), _PROVEN_BITS)[1]
            return f"proven {route.method}", route.terms
    return "closed form", 0


def _limit(reference: Any, x: float | complex) -> Any:
    """At infinity: a ball if the polynomial is constant, else its direction and its size's logarithm."""
    if reference.norm == "weighted":
        return arb(0)
    if isinstance(reference, AnyDegreeReference):
        if x.imag:
            raise UndefinedValue
        return reference.limit(1 if x.real > 0 else -1)

    def far_out(scale: fmpq) -> Any:
        real, imag = (
            scale * int(math.copysign(1, p)) if math.isinf(p) else read_number(p, "x")
            for p in (x.real, x.imag)
        )
        return reference.enclose(Gaussian(real, imag) if imag else real, _PROVEN_BITS)

    near, far = far_out(_FAR), far_out(2 * _FAR)
    with precision(2 * _PROVEN_BITS):
        return near if near.overlaps(far) else (near / abs(near), math.inf)
