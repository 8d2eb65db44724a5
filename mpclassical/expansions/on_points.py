"""The backends that run a `Formula` at one exact point. See `Summing`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical import limits
from mpclassical.backends.balls import Balls
from mpclassical.backends.protocol import Number
from mpclassical.backends.scalar import Scalar
from mpclassical.certify.references import reference
from mpclassical.certify.roots import enclosed_root
from mpclassical.errors import AccuracyError
from mpclassical.formulas.record import Increasing
from mpclassical.selection.bessel import bessel_i_scaled, bessel_j, bessel_pair
from mpclassical.special.airy import airy_scaled


class _AtPoint:
    def either(self, key: Any, negative: Callable[..., Any], otherwise: Callable[..., Any], *of: Any) -> Any:
        return (negative if (key.mid() if isinstance(key, arb) else key) < 0 else otherwise)(*of)

    def checked(self, value: Number, size: Any) -> Number:
        return value

    def hull(self, value: Number) -> arb:
        return arb(value)

    def root(self: Any, function: Increasing, target: Number, start: Any) -> Number:
        E = Balls(self.bits)
        with E.scope():
            return self.number(enclosed_root(E, function, arb(target), start(E, arb(target))))

    def airy_pair(self, T: Number) -> tuple[Number, Number, Number]:
        return airy_scaled(self, T)

    def bessel_pair(self: Any, nu: fmpq, square: Any) -> tuple[Number, Number, Number]:
        if square == 0:
            return 1, self.number(1 / (nu + 1)), -self.lgamma(self.number(nu + 1))
        eta = self.sqrt(abs(square))
        if not eta > 0:  # a ball that is still too wide
            return eta, eta, self.log(eta)
        return entire_pair(self._for_bessel(nu), bessel_j if square > 0 else bessel_i_scaled, nu, eta)

    def laguerre_pair(self: Any, n: int, alpha: fmpq, z: fmpq) -> tuple[Number, Number, Number]:
        values = (
            reference("laguerre", (k, alpha)).enclose(z, self.bits) if k >= 0 else 0 for k in (n, n - 1)
        )
        return *map(self.number, values), 0  # type: ignore[return-value]

    def _for_bessel(self, nu: fmpq) -> Any:
        if nu > limits.BESSEL_ORDER:
            raise AccuracyError(
                f"mpmath and arb have Bessel functions up to the order {limits.BESSEL_ORDER}, and this "
                f"expansion needs the order alpha = {float(nu):g}; only its float64 sum is available"
            )
        return self


class BallSums(_AtPoint, Balls):
    """A ball around the sum."""


class EachCount(BallSums):
    """A series is the array of its partial sums for these counts, so that one run serves them all."""

    def __init__(self, bits: int, counts: Sequence[int]) -> None:
        super().__init__(bits)
        self.counts = counts

    def series(self, coefficients: Sequence[Number], x: Any = 1) -> Number:
        sums, power = [arb(0)], 1
        for coefficient in coefficients:
            sums.append(sums[-1] + coefficient * power)
            power = power * x
        return np.array([sums[count] for count in self.counts], object)


class DoubleSums(BallSums):
    """A float64 sum: its Bessel functions are doubles, of any order, and balls show what the rest loses."""

    def _for_bessel(self, nu: fmpq) -> Any:
        return Scalar(self.bits)


@cache
def mpf_sums() -> type:
    """mpmath is imported when it is first used."""
    from mpclassical.backends.multiprecision import Multiprecision

    return type("MpfSums", (_AtPoint, Multiprecision), {})


def entire_pair(B: Any, function: Any, nu: fmpq, eta: Number) -> tuple[Number, Number, Number]:
    """`Summing.bessel_pair` from J or I, for an extended η > 0."""
    E = B.extended
    lower, upper, log = bessel_pair(B, function, nu, eta)
    return lower, 2 * upper / eta, log - E.number(nu) * E.log(eta / 2)
