"""J_ν(x) over balls of x and of ν. Several bounds hold, each somewhere, and their intersection is returned.

docs/proofs/bessel.md gives the arguments.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import Any

from flint import acb, arb, fmpq

from mpclassical.arguments.exact import dyadic, shown
from mpclassical.backends.balls import ball, plus_minus, precision
from mpclassical.backends.bessel_balls import bessel_on_ball
from mpclassical.errors import AccuracyError
from mpclassical.families.bessel_function import Bessel

_CHEAP_ORDER = 200  # up to here flint's own ball arithmetic costs little, and is tried as well
_GUARD_BITS = 32


def enclose_any_range(family: Bessel, x: Any, bits: int) -> Any:
    """For any order, where it or x is a ball."""
    nu = family.nu
    whole = isinstance(nu, fmpq) and nu.q == 1
    with precision(bits + _GUARD_BITS):
        point = ball(x)
        if isinstance(point, arb) and not whole and not point >= 0:
            raise family.negative_argument(x)
        if point.contains(0) and not whole and not nu > 0:
            raise ValueError(
                f"x must keep clear of 0, where besselj of order nu = {shown(nu)} is unbounded, "
                f"got {shown(x)}"
            )
        if whole and nu < 0:
            return (-1) ** int(-nu.p) * enclose_range(-nu, point, bits)
        return enclose_range(nu, point, bits)


def enclose_range(nu: Any, x: Any, bits: int) -> Any:
    """For a ball x, and an fmpq or arb ν that is not a negative integer, at about `bits` of precision."""
    found = [each for each in _enclosures(nu, x, bits) if each.is_finite()]
    if not found:
        raise AccuracyError(f"no finite ball holds besselj over nu = {nu}, x = {x}: narrow the arguments")
    if isinstance(x, acb):
        return acb(*(reduce(_common, parts) for parts in zip(*((each.real, each.imag) for each in found))))
    return reduce(_common, found)


def _common(a: arb, b: arb) -> arb:
    return a.intersection(b) if a.rad() < 4 * b.rad() and b.rad() < 4 * a.rad() else min(a, b, key=arb.rad)


def _enclosures(nu: Any, x: Any, bits: int) -> Iterator[Any]:
    order = arb(nu)
    whole = isinstance(nu, fmpq) and nu.q == 1
    analytic = not x.contains(0) and (whole or x.real > 0 or x.imag.is_zero() or not x.imag.contains(0))
    if isinstance(x, arb) and x > 0 and x.upper() < order.lower():  # the corners as they are rounded
        yield _from_corners(nu, x, bits)
        return
    if isinstance(nu, arb) and x.real < 0 and (x.imag >= 0 or x.imag < 0):  # DLMF 10.11.1
        yield acb(nu if x.imag >= 0 else -nu).exp_pi_i() * enclose_range(nu, -x, bits)
        return
    drift = _schlafli_bound(order, x) * nu.rad() if isinstance(nu, arb) else arb(0)
    if analytic and drift.is_finite():
        yield bessel_on_ball(dyadic(nu) if isinstance(nu, arb) else nu, x, bits) + _disc(drift, x)
    elif analytic:
        yield bessel_on_ball(nu, x, bits)
    if abs(order) < _CHEAP_ORDER:
        yield x.bessel_j(type(x)(order))
    yield from (_disc(bound, x) for bound in _size_bounds(order, x))
    if isinstance(x, arb) and not x.contains(0) and 4 * x.rad() * (1 + abs(order) / x.abs_lower()) > 1:
        yield plus_minus(_sonin_bound(nu, x.abs_lower(), x.abs_upper(), bits))


def _from_corners(nu: Any, x: arb, bits: int) -> arb:
    """For 0 < x < ν the function rises with x and falls with ν."""
    least, most = (dyadic(nu.lower()), dyadic(nu.upper())) if isinstance(nu, arb) else (nu, nu)
    return bessel_on_ball(most, x.lower(), bits).union(bessel_on_ball(least, x.upper(), bits))


def _sonin_bound(nu: Any, a: arb, b: arb, bits: int) -> arb:
    """A bound on |J| from a > 0 to b. Below |ν| it has no peak, and beyond that its amplitude falls."""
    order = arb(nu)
    first = enclose_range(nu, a, bits).abs_upper()
    if b < order.abs_lower():
        return first.max(enclose_range(nu, b, bits).abs_upper())
    c = a.max(order.abs_upper() + (order.abs_upper() + 1).root(3)).upper()  # clear of the turning point
    value = enclose_range(nu, c, bits)
    momentum = (order * value - c * enclose_range(nu + 1, c, bits)).abs_upper()  # x·J′, DLMF 10.6.2
    potential = c * c - order * order
    amplitude = (value.abs_upper() ** 2 + momentum * momentum / potential).sqrt()
    return first.max(amplitude * (1 + potential.sqrt() * (c / a.max(order.abs_lower())).log()))


def _schlafli_bound(order: arb, x: Any) -> arb:
    """A bound on both |J| and |∂J/∂ν| from Schläfli's integral (DLMF 10.9.6), or NaN unless Re x > 0."""
    if not x.real > 0:
        return arb("nan")
    least = x.real.lower()
    ratio = (-order / least).max(1).upper()  # the second integrand is below exp(least·(ratio·t − sinh t))
    crest = ratio.acosh()
    length = (ratio + 1 / least).acosh() + 1  # one more than where the exponent's slope has fallen to −1
    tail = (least * (ratio * crest - crest.sinh())).exp() * length * (1 + length / arb.pi())
    return arb.pi() / 2 * x.imag.abs_upper().cosh() + tail


def _size_bounds(order: arb, x: Any) -> Iterator[arb]:
    """Bounds on |J|: DLMF 10.14.1, 10.14.4, and Schläfli's integral."""
    if order >= 0:
        if isinstance(x, arb):
            yield arb(1)
        yield (x.abs_upper() / 2) ** order * x.imag.abs_upper().exp() * (order + 1).rgamma()
    yield _schlafli_bound(order, x)


def _disc(radius: arb, like: Any) -> Any:
    error = plus_minus(radius)
    return acb(error, error) if isinstance(like, acb) else error
