"""flint's Bessel functions, held to a number of bits.

flint neither retries nor guards against cancellation, and it loses up to 1.44·x bits of an inexact x.
So it is asked at the midpoint, with rising precision, and the differential equation bounds the rest.
"""

from __future__ import annotations

from itertools import count
from typing import Any

from flint import acb, arb, ctx, fmpq

from mpclassical.errors import AccuracyError

_MAX_BITS = 2**20  # 2000 digits at the order 10^4 need under 2^16, and x = 10^100000 under 2^19
_GUARD_BITS = 24
# flint's series multiplies by the order at full precision, and its Hankel expansion cancels until x is
# a few times the order. Measured at the order 30001/3: 7 s against 0.05 s for `_rational_series`.
_LONG_ORDER = 200
_LONG_REACH = 3


def bessel_on_ball(nu: Any, x: Any, bits: int, modified: bool = False) -> Any:
    """J_ν or I_ν on a ball clear of 0 that, unless ν is whole, does not straddle the negative axis."""
    if not (x.is_finite() and arb(nu).is_finite()):
        return type(x)(arb("nan"))
    if isinstance(nu, (int, fmpq)) and nu < 0 and fmpq(nu).q == 1:  # DLMF 10.4.1, 10.27.1
        return (1 if modified else (-1) ** int(-fmpq(nu).p)) * bessel_on_ball(-nu, x, bits, modified)
    middle = x.mid()
    value = _at_point(nu, middle, bits, modified)
    if x.is_exact():
        return value
    following = _at_point(nu + 1, middle, _GUARD_BITS, modified)
    slope = abs(arb(nu) / middle * value + (following if modified else -following))
    radius, nearest = x.rad(), x.abs_lower()
    # With k² ≥ |1 ∓ ν²/x²|, the equation lets N = max(|f|, |f′|/k) grow at a rate of at most k + 1/|x|,
    # and gives |f″| ≤ k·rate·N (docs/proofs/bessel.md).
    k = (1 + arb(nu) * arb(nu) / (nearest * nearest)).sqrt()
    rate = k + 1 / nearest
    curvature = k * rate * abs(value).max(slope / k) * (rate * radius).exp()
    spread = slope * radius + curvature * radius * radius / 2
    error = arb(0, spread.abs_upper()) if spread.is_finite() else arb("nan")
    return value + (acb(error, error) if isinstance(x, acb) else error)


def _at_point(nu: Any, x: Any, bits: int, modified: bool) -> Any:
    """The value at an exact x to `bits` relative bits, or to as many as the radius of ν allows."""
    order, size = abs(float(arb(nu))), float(abs(x))
    long = not isinstance(nu, arb) and order > _LONG_ORDER and size < _LONG_REACH * order
    cancelled = round(min(0.8 * size / order, 1.45) * size) if long and not modified else 0  # about I_ν/J_ν
    mantissa, exponent = x.abs_upper().man_exp()
    phase_bits = max(0, int(exponent) + mantissa.bit_length())
    saved, working, before = ctx.prec, bits + _GUARD_BITS + cancelled + phase_bits, None
    try:
        while working <= _MAX_BITS:
            ctx.prec = working
            if long:
                value = _rational_series(fmpq(nu), x, 1 if modified else -1, bits)
            else:
                value = (x.bessel_i if modified else x.bessel_j)(type(x)(arb(nu)))
            reached = value.rel_accuracy_bits()
            if reached >= bits or _stalled(nu, before, value):
                return value
            before = value
            working += bits - reached + _GUARD_BITS if reached > 0 else working
    finally:
        ctx.prec = saved
    raise AccuracyError(f"the Bessel function of order {order:g} needs more than {_MAX_BITS} bits here")


def _stalled(nu: Any, before: Any, after: Any) -> bool:
    """Whether the radius of the order, not the precision, is what limits the result."""
    if not isinstance(nu, arb) or nu.is_exact() or before is None:
        return False
    return not 2 * after.rad() < before.rad() if before.is_finite() else not after.is_finite()


def _rational_series(nu: fmpq, x: Any, sign: int, bits: int) -> Any:
    """DLMF 10.2.2 with whole divisors, for ν not a negative integer. It lowers flint's precision."""
    p, q = nu.p, nu.q
    z = x * x * q * sign / 4
    falling_from = 2 * z.abs_upper()  # once the divisor is larger, the rest is below the last term
    negligible = arb((1, -ctx.prec))
    term = total = type(x)(1)
    for k in count(1):
        divisor = k * (p + k * q)
        term = term * z / divisor
        total += term
        if k % 16 == 0 and divisor > falling_from and term.abs_upper() <= total.rad().max(negligible):
            break
    rest = arb(0, term.abs_upper())
    total += acb(rest, rest) if isinstance(x, acb) else rest
    ctx.prec = bits + 2 * _GUARD_BITS + q.bit_length()  # ν may be within 1/q of a pole of Γ
    return total * (x / 2) ** arb(nu) * arb(nu + 1).rgamma()
