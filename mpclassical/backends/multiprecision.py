"""The mpmath backend, on a private context, so that the caller's `mp` is never touched."""

from __future__ import annotations

import threading
from contextlib import ExitStack
from typing import Any

import gmpy2
import mpmath
from flint import acb, arb, fmpq
from mpmath.libmp import fninf, from_man_exp, from_rational, round_nearest

from mpclassical.backends.balls import Balls, precision
from mpclassical.backends.protocol import Known, Loops
from mpclassical.errors import AccuracyError

_THREAD = threading.local()  # a context's precision is mutable, and a clone costs milliseconds


def public_number(value: Any, bits: int) -> Any:
    """A ball's midpoint or a private mpf, rounded to `bits`, as the mpf or mpc of the caller's mpmath."""
    if isinstance(value, acb):
        return mpmath.mp.make_mpc((_rounded(value.real, bits), _rounded(value.imag, bits)))
    return mpmath.mp.make_mpf(_rounded(value, bits))


def _rounded(value: Any, bits: int) -> Any:
    if isinstance(value, arb) and not value.is_finite():
        if value.is_exact() and value < 0:  # the logarithm of 0
            return fninf
        raise AccuracyError(f"a step of the computation has no finite value, but {value}")
    negative, mantissa, exponent, _ = value._mpf_
    return from_man_exp(-int(mantissa) if negative else int(mantissa), int(exponent), bits, round_nearest)


class Multiprecision(Loops):
    """mpf numbers. They belong to the thread that made them: do not cache them across threads."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self.extended = self
        if not hasattr(_THREAD, "context"):
            _THREAD.context = mpmath.MPContext()
        self.context = _THREAD.context

    def scope(self) -> ExitStack:
        stack = ExitStack()
        stack.enter_context(precision(self.bits))  # for its lock: mpmath's own caches are not thread-safe
        stack.enter_context(gmpy2.context())  # mpmath starts its roots from an mpfr of the current context
        stack.enter_context(self.context.workprec(self.bits))
        return stack

    @property
    def pi(self) -> Known:
        return +self.context.pi

    @property
    def ln2(self) -> Known:
        return +self.context.ln2

    def number(self, value: Any) -> Known:
        if isinstance(value, fmpq):
            return self.context.make_mpf(from_rational(int(value.p), int(value.q), self.bits, round_nearest))
        return self.context.convert(value)

    def sqrt(self, x: Known) -> Known:
        return self.context.sqrt(x)

    def cbrt(self, x: Known) -> Known:
        return self.context.cbrt(x)

    def exp(self, x: Known) -> Known:
        return self.context.exp(x)

    def log(self, x: Known) -> Known:
        return self.context.ln(x)

    def xlogy(self, power: Known, base: Known) -> Known:
        return power * self.context.ln(abs(base)) if power else power

    def lgamma(self, x: Known) -> Known:
        return self.context.loggamma(x)

    def atan2(self, y: Known, x: Known) -> Known:
        return self.context.atan2(y, x)

    def sincos(self, angle: Known) -> tuple[Known, Known]:
        cos, sin = self.context.cos_sin(angle)
        return sin, cos

    def maximum(self, a: Known, b: Known) -> Known:
        return max(a, self.number(b))

    def airy(self, T: Known) -> tuple[Known, Known]:
        return self.context.airyai(T), self.context.airyai(T, derivative=1)

    def bessel_j(self, nu: Any, x: Known) -> Known:
        return self._from_flint(Balls.bessel_j, nu, x)

    def bessel_i(self, nu: Any, x: Known) -> Known:
        return self._from_flint(Balls.bessel_i, nu, x)

    def _from_flint(self, function: Any, nu: Any, x: Known) -> Known:
        """mpmath's own Bessel functions take minutes at the order 10^4, where x is larger still."""
        balls = Balls(self.bits)
        with balls.scope():
            value = function(balls, nu if isinstance(nu, (int, fmpq)) else arb(nu).fmpq(), arb(x))
        return self.context.make_mpf(_rounded(value, self.bits))
