"""The public Bessel function."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from flint import arb

from mpclassical import limits
from mpclassical.arguments.arrays import as_double, as_doubles, as_real_doubles, is_lone, map_objects
from mpclassical.arguments.exact import is_ball
from mpclassical.arguments.options import DOUBLE_BACKENDS, choose_backend, read_finite, read_parameter
from mpclassical.backends.balls import ball, precision
from mpclassical.backends.caller import restoring, wanted_bits
from mpclassical.backends.machines import machine
from mpclassical.backends.scalar import SCALAR
from mpclassical.certify.point.bessel_reference import BesselReference, negative_argument
from mpclassical.certify.point.reference import reference
from mpclassical.certify.ranges.bessel import enclose_range
from mpclassical.evaluate import bessel_doubles
from mpclassical.evaluate.explanation import Explanation
from mpclassical.selection import bessel_complex, bessel_plan

__all__ = ["BesselReference", "besselj", "explain_besselj"]

_GUARD_BITS = 32
_LIMIT = ("known limit", 0)
_PROVEN = ("power series or Hankel expansion with a proven remainder", 0)  # flint does not tell its count


@restoring
def besselj(nu: Any, x: Any, *, dps: int | None = None, backend: str | None = None) -> Any:
    """The Bessel function of the first kind, J_ν(x).

    Parameters
    ----------
    nu : real number or array
        The order, within ±10^9 in float64 and within ±10^4 in mpmath and arb.
    x : number or array
        Real or complex. A real x may be negative only where `nu` is whole.
    dps : int, optional
        Decimal digits wanted.
    backend : {"float64", "mpmath", "arb", "jit"}, optional
        By default arb if an argument is a ball, mpmath if one is an mpf or `dps` is given, else float64.

    Returns
    -------
    A double within 16 eps of the envelope, an mpf with `dps` correct digits, or a ball that holds the
    value; for arrays, an array of them.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.besselj([0, 1, 2], 2.5).round(6).tolist()
    [-0.048384, 0.497094, 0.446059]
    >>> print(mc.besselj("1/3", "1e20", dps=30, backend="arb").str(20, radius=False))
    -3.3952763928100247258e-11
    """
    name = choose_backend(backend, dps, (nu, x))
    if name in DOUBLE_BACKENDS:
        machine(name)  # a missing extra is reported here too
        return bessel_doubles.evaluate(as_real_doubles(nu, "nu"), as_doubles(x, "x"))
    return map_objects(partial(_proven, name, wanted_bits(name, dps)), ("nu", "x"), (nu, x))


def _proven(backend: str, bits: int, nu: Any, x: Any) -> Any:
    balls = backend == "arb"
    nu, x = read_parameter(nu, "nu", balls, limits.BESSEL_ORDER), read_finite(x, "x", balls)
    if is_ball(nu) or is_ball(x):
        return _over_balls(nu, x, bits)
    value = reference("besselj", (nu,)).enclose(x, bits + 2)
    if balls:
        return value
    from mpclassical.backends.multiprecision import public_number

    return public_number(value, bits + 2)


def _over_balls(nu: Any, x: Any, bits: int) -> Any:
    whole = not is_ball(nu) and nu.q == 1
    with precision(bits + _GUARD_BITS):
        point = ball(x)
        if isinstance(point, arb) and not whole and not point >= 0:
            raise negative_argument(nu, x)
        if point.contains(0) and not whole and not nu > 0:
            raise ValueError(
                f"x must keep clear of 0, where besselj of order nu = {nu} is unbounded, got {x}"
            )
        if whole and nu < 0:
            return (-1) ** int(-nu.p) * enclose_range(-nu, point, bits)
        return enclose_range(nu, point, bits)


def explain_besselj(nu: Any, x: Any, dps: int | None = None, backend: str | None = None) -> Explanation:
    """Which method serves `besselj` at one point."""
    name = choose_backend(backend, dps, (nu, x))
    for label, value in (("nu", nu), ("x", x)):
        if not is_lone(value):
            raise TypeError(f"{label} must be one number, since explain describes one point; got an array")
    besselj(nu, x, dps=dps, backend=name)  # the same errors
    if name not in DOUBLE_BACKENDS:
        return Explanation(*(_LIMIT if read_finite(x, "x", True) == 0 else _PROVEN), name)
    order, point = abs(as_double(nu, "nu")), complex(as_double(x, "x"))
    if point == 0 or math.isinf(point.real) or math.isnan(order + abs(point)):
        return Explanation(*_LIMIT, name)
    if point.imag or (point.real < 0 and order % 1):
        large = (bessel_plan.NAMES["airy"], bessel_complex.PAIRS)
        return Explanation(*(large if order > limits.BESSEL_ORDER else _PROVEN), name)
    method, terms = bessel_plan.PLANS[bessel_plan.choose(SCALAR, order, abs(point.real))]
    if as_double(nu, "nu").real <= -1 and order % 1 and method in ("series", "miller"):
        terms += bessel_plan.LARGE_ORDER
    return Explanation(bessel_plan.NAMES[method.partition("_")[0]], terms, name)
