"""The backends that run a `Formula` at one exact point. See `Summing`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical import limits
from mpclassical.backends.balls import Balls, plus_minus
from mpclassical.backends.protocol import Number
from mpclassical.certify.references import reference
from mpclassical.errors import AccuracyError
from mpclassical.formulas.record import Formula, Increasing
from mpclassical.series.laurent_table import shared
from mpclassical.special.airy import airy_scaled

_NEWTON_STEPS = 40  # they converge from one side, and then double the digits


def set_up(E: Any, formula: Formula, terms: int, leading: Sequence[Any]) -> Any:
    """Kept for other points. E's scope is open."""
    return shared(Balls(E.bits) if isinstance(E, Balls) else E, formula.setup, terms, *leading)


class _AtPoint:
    edge_gap = None

    def either(self, key: Any, negative: Callable[..., Any], otherwise: Callable[..., Any], *of: Any) -> Any:
        return (negative if (key.mid() if isinstance(key, arb) else key) < 0 else otherwise)(*of)

    def checked(self, value: Number, size: Any) -> Number:
        return value

    def hull(self, value: Number) -> arb:
        return arb(value)

    def root(self: Any, function: Increasing, target: Number, start: Any) -> Number:
        E: Any = BallSums(self.bits)
        with E.scope():
            wanted = arb(target)
            y = start(E, wanted)
            for _ in range(_NEWTON_STEPS):
                y = y.mid()
                value, slope = function(E, y)
                step = (value - wanted) / slope
                if step.contains(0) or y.abs_upper() > abs(step) * 2 ** (E.bits - 2):
                    break
                y -= step
            return self.number(certified_root(E, function, wanted, y.mid()))

    def airy_pair(self, T: Number) -> tuple[Number, Number, Number]:
        return airy_scaled(self, T)

    def bessel_pair(self: Any, nu: fmpq, square: Any) -> tuple[Number, Number, Number]:
        if nu > limits.BESSEL_ORDER:
            raise AccuracyError(
                f"mpmath and arb have Bessel functions up to the order {limits.BESSEL_ORDER}, and this "
                f"expansion needs the order alpha = {float(nu):g}; only its float64 sum is available"
            )
        return entire_bessel(self, nu, square)

    def two_orders(self: Any, modified: bool, nu: fmpq, eta: Number) -> tuple[Number, ...]:
        """J, or I if `modified`, at the orders ν and ν + 1, as a pair."""
        function = self.bessel_i if modified else self.bessel_j
        return function(nu, eta), function(nu + 1, eta), 0

    def laguerre_pair(self: Any, n: int, alpha: fmpq, z: fmpq) -> tuple[Number, Number, Number]:
        values = (
            reference("laguerre", (k, alpha)).enclose(z, self.bits) if k >= 0 else 0 for k in (n, n - 1)
        )
        return *map(self.number, values), 0  # type: ignore[return-value]


class BallSums(_AtPoint, Balls):
    """A ball around the sum."""


class EachCount(BallSums):
    """A series is the array of its partial sums for these counts, so that one run serves them all."""

    def __init__(self, bits: int, counts: Sequence[int]) -> None:
        super().__init__(bits)
        self.counts = counts

    def series(self, coefficients: Sequence[Number], x: Any = 1) -> Number:
        if not (isinstance(x, int) and x == 1):
            coefficients = list(map(mul, coefficients, accumulate([x] * len(coefficients), mul, initial=1)))
        sums = list(accumulate(coefficients, initial=arb(0)))
        return np.fromiter(map(sums.__getitem__, self.counts), object, len(self.counts))


@cache
def mpf_sums() -> type:
    """mpmath is imported when it is first used."""
    from mpclassical.backends.multiprecision import Multiprecision

    return type("MpfSums", (_AtPoint, Multiprecision), {})


def entire_bessel(E: Any, nu: fmpq, square: Any) -> tuple[Any, Any, Any]:
    """`Summing.bessel_pair`, of any order."""
    if square == 0:
        return 1, E.number(1 / (nu + 1)), -E.lgamma(E.number(nu + 1))
    eta = E.sqrt(abs(square))
    if not eta > 0:  # a ball that is still too wide
        return eta, eta, E.log(eta)
    return over_powers(E, nu, eta, *E.two_orders(square < 0, nu, eta))


def over_powers(
    E: Any, nu: fmpq, eta: Number, lower: Number, upper: Number, log: Number
) -> tuple[Any, Any, Any]:
    return lower, 2 * upper / eta, log - E.number(nu) * E.log(eta / 2)


def certified_root(E: Any, function: Increasing, target: Number, y: Number) -> Any:
    """y, widened until it holds the root, or NaN (docs/proofs/expansions.md)."""
    value, slope = function(E, y)
    # While the slope keeps half its size, the function passes the target within twice Newton's step.
    root = y + plus_minus(2 * E.hull((value - target) / slope))
    holds = E.hull(root) > 0 and E.hull(2 * function(E, root)[1] - slope) > 0
    return root if holds else root * arb("nan")
