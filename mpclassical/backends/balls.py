"""The arb backend: python-flint's balls."""

from __future__ import annotations

import os
import threading
from collections.abc import Sequence
from typing import Any

from flint import acb, arb, arb_poly, ctx

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.bessel_balls import bessel_on_ball
from mpclassical.backends.protocol import Loops

# flint has one precision for all threads, so only one of them may work at a time.
_LOCK: Any = threading.RLock()
_SAVED: list[int] = []  # the precision before each open block of the thread that has the lock
if hasattr(os, "register_at_fork"):  # a child must not inherit the lock from a thread that it lacks
    os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK._at_fork_reinit
    )

holds_lock = _LOCK._is_owned


class precision:
    """`with precision(bits):` takes flint's lock and sets its precision, and restores both."""

    __slots__ = ("bits",)

    def __init__(self, bits: int) -> None:
        self.bits = bits

    def __enter__(self) -> None:
        _LOCK.acquire()
        _SAVED.append(ctx.prec)
        ctx.prec = self.bits

    def __exit__(self, *exception: object) -> None:
        ctx.prec = _SAVED[-1]
        del _SAVED[-1]
        _LOCK.release()


def close_blocks() -> None:
    """Leave each `precision` block that this thread is still in, since Ctrl-C can cut an `__exit__` short."""
    while holds_lock():
        if _SAVED:
            ctx.prec = _SAVED[0]
            _SAVED.clear()
        _LOCK.release()


def callers_precision() -> int:
    """flint's precision as the caller set it, never as another thread's call of this library has it."""
    with _LOCK:
        return ctx.prec


def ball(value: Any) -> Any:
    """An exact number or a ball, real or complex, as an arb or acb at the current precision."""
    if isinstance(value, Gaussian):
        return acb(arb(value.real), arb(value.imag))
    return value if isinstance(value, acb) else arb(value)


def plus_minus(radius: arb) -> arb:
    """The ball around 0 that holds every number no larger than `radius` in size."""
    return arb(0, radius.abs_upper()) if radius.is_finite() else arb("nan")


class Balls(Loops):
    """Every result holds the true value. Outside a function's domain it is a NaN ball, not an exception."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self.extended = self

    def scope(self) -> precision:
        return precision(self.bits)

    @property
    def pi(self) -> arb:
        return arb.pi()

    @property
    def ln2(self) -> arb:
        return arb.const_log2()

    number = staticmethod(arb)
    sqrt = staticmethod(arb.sqrt)
    exp = staticmethod(arb.exp)
    log = staticmethod(arb.log)
    lgamma = staticmethod(arb.lgamma)
    sincos = staticmethod(arb.sin_cos)
    atan2 = staticmethod(arb.atan2)
    minimum = staticmethod(arb.min)
    plus_minus = staticmethod(plus_minus)

    def provided(self, margin: arb, value: Any) -> Any:
        return value if margin > 0 else arb("nan")

    def cbrt(self, x: arb) -> arb:
        return x if x.is_zero() else x.root(3)

    def xlogy(self, power: arb, base: arb) -> arb:
        return power * abs(base).log()

    def maximum(self, a: arb, b: Any) -> arb:
        return a.max(b)

    def airy(self, T: arb) -> tuple[arb, arb]:
        return T.airy()[:2]

    def bessel_j(self, nu: Any, x: arb) -> arb:
        return bessel_on_ball(nu, x, self.bits)

    def bessel_i(self, nu: Any, x: arb) -> arb:
        return bessel_on_ball(nu, x, self.bits, modified=True)

    def polynomial(self, coefficients: Sequence[Any]) -> arb_poly:
        return arb_poly(list(coefficients))

    polyval = staticmethod(arb_poly.__call__)
