"""A `Formula` on an array of doubles, with its set-up done once.

The terms are summed in doubles; where they cancel too much for that, in double-doubles. What is still NaN
then is left to `LoneDoubles`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical import functions
from mpclassical.backends.balls import Balls
from mpclassical.backends.double_double import FULL_BITS, DoubleDouble
from mpclassical.backends.float64 import BLOCK, Float64, adopted
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Number, Scaled
from mpclassical.backends.scalar import Scalar
from mpclassical.certify.sums.backends import BallSums, entire_bessel, over_powers, set_up
from mpclassical.families import Laguerre
from mpclassical.formulas.record import Formula, Increasing
from mpclassical.formulas.recurrence import State, advance, step_at
from mpclassical.selection.bessel import bessel_i_scaled, bessel_j, bessel_pair
from mpclassical.special.airy import airy_scaled
from mpclassical.special.piecewise import piecewise

# A phase as large as an argument must fit a double-double beside 53 bits, and no low part may underflow.
_LARGEST, _SMALLEST_X, _SMALLEST_PARAMETER = 2.0**44, 2.0**-200, 2.0**-30
_SPARE_BITS = 20  # of angles and logarithms, for what a phase loses next to its edge
_SHORT_SUM = 24  # in longer ones, a term may cancel in itself, or be a huge number times one that underflows
_NEWTON_STEPS = 40
_LONGEST_RECURRENCE = 2000  # beyond it lone points are about as fast


def array_sums(formula: Formula, terms: int, leading: Sequence[Any], x: np.ndarray) -> np.ndarray:
    """For exact leading arguments and one-dimensional x, all in the domain."""
    results, sizes = np.full(len(x), math.nan), [abs(float(value)) for value in leading]
    if not all(size == 0 or _SMALLEST_PARAMETER < size < _LARGEST for size in sizes):
        return results
    E = Balls(256 + 8 * terms)  # the recursions cancel
    with E.scope():
        form = adopted(set_up(E, formula, terms, leading))
    left = np.flatnonzero((abs(x) < _LARGEST) & (abs(x) > _SMALLEST_X))
    bits = 53 + _SPARE_BITS + math.ceil(math.log2(max(2, *sizes)))
    backends, long = [_Doubles(bits), _Doubles(FULL_BITS).extended], terms > _SHORT_SUM
    for B in backends[long:]:
        for start in range(0, len(left), BLOCK):
            block = left[start : start + BLOCK]
            with suppress(FloatingPointError), np.errstate(all="ignore", under="raise" if long else "ignore"):
                mantissa, log = formula.sum(B, form, Pair(x[block]))
                mantissa = B.plain.number(mantissa)
                with B.scope():  # an infinite mantissa becomes NaN
                    results[block] = B.plain.join(Scaled(mantissa + 0 * mantissa, Pair.of(log)))
        left = left[np.isnan(results[left])]
    return results


class LoneDoubles(BallSums):
    """One point: its Bessel functions are doubles, of any order, and balls show what the rest loses."""

    bessel_pair = entire_bessel

    def two_orders(self, modified: bool, nu: fmpq, eta: Number) -> tuple[Number, ...]:
        return bessel_pair(Scalar(self.bits), bessel_i_scaled if modified else bessel_j, nu, eta)


class _OnArrays:
    """See `Summing`. Airy and Bessel functions are doubles."""

    plain: Any
    extended: Any
    most_size: float  # that `checked` lets pass
    most_cancellation: float  # in a series

    def series(self: Any, coefficients: Sequence[Number], x: Any = 1) -> Number:
        M, total = self.plain, self.polyval(coefficients, self.number(x))
        size = M.polyval([abs(M.number(c)) for c in coefficients], abs(M.number(x)))
        return _kept(total, size <= self.most_cancellation * abs(M.number(total)))

    def checked(self, value: Number, size: Callable[[Any], Any]) -> Number:
        return _kept(value, size(self.plain) <= self.most_size)

    def either(self, key: Any, negative: Callable[..., Any], otherwise: Callable[..., Any], *of: Any) -> Any:
        below = self.plain.number(key) < 0
        if below.all() or not below.any():
            return (negative if below.any() else otherwise)(*of)
        return piecewise(self, below, lambda _, k, *parts: (negative if k else otherwise)(*parts), *of)

    def hull(self, value: Number) -> arb:
        return arb(0, float(np.max(abs(self.plain.number(value)))))

    def root(self, function: Increasing, target: Number, start: Any) -> Number:
        y = start(self.plain, self.plain.number(target))
        for E, last_step in ((self.plain, 2.0**-26), (self.extended, 2.0**-44)):
            y, wanted = E.number(y), E.number(target)
            for _ in range(_NEWTON_STEPS):
                value, slope = function(E, y)
                step = self.plain.number(value - wanted) / self.plain.number(slope)
                y, unsettled = y - step, abs(step) > last_step * self.plain.number(y)
                if not unsettled.any():
                    break
        return _kept(y, ~unsettled)

    def airy_pair(self, T: Number) -> tuple[Number, Number, Number]:
        return airy_scaled(self.plain, T)

    def bessel_pair(self, nu: fmpq, square: Any) -> tuple[Number, Number, Number]:
        def pair(function: Any, square: Pair) -> tuple[Number, Number, Number]:
            served = abs(square.hi) > 0
            eta = self.extended.sqrt(self.extended.where(served, abs(square), 1.0))
            lower, upper, log = over_powers(
                self.extended, nu, eta, *bessel_pair(self.plain, function, nu, eta)
            )
            return _kept(lower, served), self.plain.number(upper), log

        return self.either(square, partial(pair, bessel_i_scaled), partial(pair, bessel_j), square)


class _Doubles(_OnArrays, Float64):
    most_size, most_cancellation, edge_gap = 1.25, 2.0, 1

    def __init__(self, bits: int) -> None:
        self.plain = Float64(bits, bits)
        self.extended = _DoubleDoubles(self.plain, bits, bits)
        self.extended.plain = self.plain

    def polyval(self, polynomial: Any, x: Number) -> Number:
        return super().polyval([self.number(c) for c in polynomial], x)

    def laguerre_pair(self, n: int, alpha: fmpq, z: Any) -> tuple[Number, Number, Number]:
        """At the nearest double, and from there along the slopes of DLMF 18.9.14 and 18.9.13."""
        a, shift = float(alpha), np.nan_to_num(z.lo / z.hi)
        L_n, L_before = (functions.laguerre(k, a, z.hi) if k >= 0 else 0.0 for k in (n, n - 1))
        slope = n * L_n - (n + a) * L_before
        return L_n + shift * slope, L_before + shift * (slope + z.hi * L_before), 0


class _DoubleDoubles(_OnArrays, DoubleDouble):
    most_size, most_cancellation, edge_gap = 2.0**28, 2.0**44, 4

    def laguerre_pair(self, n: int, alpha: fmpq, z: Any) -> tuple[Number, Number, Number]:
        if n > _LONGEST_RECURRENCE:
            return math.nan, math.nan, 0
        family, state = Laguerre(n, alpha).lifted(self), State(Pair(1.0), Pair(0.0), 0.0)
        for k in range(n):
            state = advance(self, state, step_at(family, k), z)
        return state.current, state.previous, self.ln2 * state.twos


def _kept(value: Any, condition: Any) -> Number:
    """NaN where the condition fails."""
    return value if np.all(condition) else value + np.where(condition, 0.0, math.nan)
