"""J_ν(x) in doubles: the points that need no formula, the symmetries, and the way to the formulas."""

from __future__ import annotations

import cmath
import math
from typing import Any

import numpy as np
from flint import arb

from mpclassical import limits
from mpclassical.arguments.exact import exact_double
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.float64 import BLOCK, Float64
from mpclassical.backends.kernel import is_compiled
from mpclassical.backends.pair import Pair
from mpclassical.backends.scalar import SCALAR
from mpclassical.backends.threads import share
from mpclassical.certify.point.bessel_reference import LIMIT, PROVEN, BesselReference
from mpclassical.evaluate.call import Call
from mpclassical.families.bessel_function import Bessel
from mpclassical.selection import bessel_plan
from mpclassical.selection.bessel import in_doubles, joined
from mpclassical.selection.bessel_complex import PAIRS, complex_large_order
from mpclassical.selection.bessel_kernel import real_bessel, reflected, widened

_CHUNK = 16 * BLOCK  # points sorted into methods at a time: this bounds the memory
_COMPLEX_BITS = 60
_FAR = 1e300  # an imaginary part that stands for infinity: it leaves the same direction


def evaluate(call: Call) -> Any:
    (nu, x), shape = call.arguments, call.shape
    if shape is None:
        return complex_point(nu, x) if isinstance(x, complex) else real_point(nu, x)
    result = np.empty(shape, x.dtype)
    flat = result.reshape(-1)
    orders, points = (np.broadcast_to(array, shape).flat for array in (nu, x))
    if x.dtype.kind == "c":
        flat[:] = [complex_point(float(order), complex(point)) for order, point in zip(orders, points)]
        return result
    B = Float64()
    with B.scope():
        if is_compiled() and result.size:
            _compiled(result, nu, x, call.backend)
            if not math.isnan(result.min()):
                return result
        for start in range(0, result.size, _CHUNK):
            chunk: Any = slice(start, start + _CHUNK)
            if is_compiled():
                chunk = start + np.flatnonzero(np.isnan(flat[chunk]))
            flat[chunk] = _real_points(B, nu.reshape(()) if nu.size == 1 else orders[chunk], points[chunk])
    return result


def _compiled(result: np.ndarray, nu: np.ndarray, x: np.ndarray, backend: str) -> None:
    if backend != "jit":
        return real_bessel().into([result], [nu, x])
    flat, *inputs = (array.reshape(-1) for array in (result, *np.broadcast_arrays(nu, x)))
    share(lambda piece: real_bessel().into([flat[piece]], [array[piece] for array in inputs]), result.size)


def explain(call: Call) -> tuple[str, int]:
    evaluate(call)  # the same errors
    nu, x = call.arguments
    if x == 0 or math.isinf(x.real) or math.isnan(nu + abs(x)):
        return LIMIT, 0
    if x.imag or (x.real < 0 and nu % 1):
        return (bessel_plan.NAMES["airy"], PAIRS) if abs(nu) > limits.BESSEL_ORDER else (PROVEN, 0)
    order = reflected(nu, x.real)[0]
    plan = bessel_plan.PLANS[bessel_plan.choose(SCALAR, order, abs(x.real))]
    method, terms = widened(plan) if is_compiled() else plan
    if order <= -1 and method == "miller":
        terms += bessel_plan.LARGE_ORDER
    return bessel_plan.NAMES[method.partition("_")[0]], terms


def real_point(nu: float, x: float) -> float:
    if is_compiled() and not math.isnan(value := real_bessel()(nu, x)):
        return value
    if math.isnan(nu) or math.isnan(x):
        return math.nan
    if x < 0 and nu % 1:
        raise Bessel(nu).negative_argument(x)
    order, sign = reflected(nu, x)
    if x == 0 or math.isinf(x):
        return float(_limit(order, x))
    with SCALAR.scope():
        return sign * in_doubles(SCALAR, arb(order), arb(abs(x)), joined)[0]


def complex_point(nu: float, x: complex) -> complex:
    """The principal branch. The cut belongs to its upper side, as in mpmath and flint."""
    if math.isnan(nu) or cmath.isnan(x) or (math.isinf(x.real) and math.isinf(x.imag)):
        return complex(math.nan, math.nan)
    if x.imag < 0:
        return complex_point(nu, x.conjugate()).conjugate()
    if math.isinf(x.real):
        return 0j
    if x.imag == 0 and (x.real >= 0 or nu % 1 == 0):
        return complex(real_point(nu, x.real))
    point = Gaussian(exact_double(x.real), exact_double(_FAR if math.isinf(x.imag) else x.imag))
    if abs(nu) > limits.BESSEL_ORDER:
        value = complex_large_order(exact_double(nu), point)
    else:
        value = BesselReference(Bessel(exact_double(nu))).enclose(point, _COMPLEX_BITS)
    # A part that cannot be told from 0 must not overflow along with the other.
    return complex(*(0.0 if part.contains(0) else float(part) for part in (value.real, value.imag)))


def _real_points(B: Float64, nu: np.ndarray, x: np.ndarray) -> np.ndarray:
    for index in np.flatnonzero((x < 0) & (nu % 1 > 0))[:1]:
        raise Bessel(np.broadcast_to(nu, x.shape)[index]).negative_argument(x[index])
    order, sign = reflected(nu, x)
    regular = (x != 0) & np.isfinite(x) & ~np.isnan(order)
    result = np.where(np.isnan(order + x), np.nan, _limit(order, x))
    if regular.any():
        orders = Pair(order[regular] if nu.ndim else float(order))
        result[regular] = sign[regular] * in_doubles(B, orders, Pair(abs(x[regular])), joined)[0]
    return result


def _limit(order: Any, x: Any) -> Any:
    """At x = 0, and 0 elsewhere."""
    return np.where(x != 0, 0.0, np.where(order < 0, Bessel(order).sign_at_pole() * math.inf, order == 0))
