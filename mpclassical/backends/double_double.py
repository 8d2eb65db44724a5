"""The extended companion of a backend on doubles: functions of double-doubles.

Each function reduces its argument by a table, which flint computes on first use, and sums a short
Taylor series of which only the leading terms need both parts.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import precision
from mpclassical.backends.pair import Pair, two_sum
from mpclassical.backends.protocol import Loops

FULL_BITS = 104
QUICK_ANGLE_BITS = 86  # what the arctangent reaches with a single double-double term
PLAIN_LOG_BITS = 53  # up to here a logarithm needs no table
INFINITE_LOG = 1e290  # stands for the logarithm of 0 or ∞: a true infinity would make the low part NaN

_STEPS = 1024  # table entries for each unit of the argument
_STEP_BITS = 10
_SHORT_LN2 = round(math.log(2) * 2**40) / 2**40  # its product with a double's exponent is exact
_UNSCALED = 2.0**-16, 2.0**128  # the sizes at which a recurrence is left alone, as it mostly can be
_SINE_TERMS = 12  # the next is below 2^−115 up to π/8
_STIRLING_FROM = 16  # there the eighth term of Stirling's series is below 2^−64


def _table(function: Callable[[arb], arb], indices: range) -> tuple[np.ndarray, np.ndarray]:
    with precision(128):
        pairs = [Pair.of(function(arb(index) / _STEPS)) for index in indices]
    return np.array([pair.hi for pair in pairs]), np.array([pair.lo for pair in pairs])


@cache
def _arctangents() -> tuple[np.ndarray, np.ndarray]:
    """The angles of the whole points on the square from (_STEPS, 0) over (0, _STEPS) to (−_STEPS, 0)."""
    hi, lo = _table(arb.atan, range(_STEPS + 1))
    for half_turns in (0.5, 1.0):
        mirrored = Pair(*_constant("pi")).scaled(half_turns) - Pair(hi[-2::-1], lo[-2::-1])
        hi, lo = np.append(hi, mirrored.hi), np.append(lo, mirrored.lo)
    return hi, lo


@cache
def _reciprocals() -> np.ndarray:
    """Doubles near 1/m for m in [1/2, 1]."""
    return _STEPS / np.arange(_STEPS // 2, _STEPS + 1)


@cache
def _logarithms() -> tuple[np.ndarray, np.ndarray]:
    return _table(lambda m: -arb(1 / float(m)).log(), range(_STEPS // 2, _STEPS + 1))


@cache
def _powers_of_two() -> tuple[np.ndarray, np.ndarray]:
    return _table(lambda t: (t * arb.const_log2()).exp(), range(_STEPS))


@cache
def _constant(name: str) -> tuple[float, float]:
    with precision(128):
        pair = Pair.of({"pi": arb.pi(), "ln2": arb.const_log2(), "stirling": (2 * arb.pi()).log() / 2}[name])
    return pair.hi, pair.lo


@cache
def _quarter_turn() -> tuple[float, ...]:
    """π/2 as the sum of three doubles."""
    with precision(256):
        leading = Pair.of(arb.pi() / 2)
        return leading.hi, leading.lo, float(arb.pi() / 2 - leading.hi - leading.lo)


class DoubleDouble(Loops):
    """Angles are good to 2^−angle_bits and logarithms to 2^−log_bits, absolutely; fewer bits are faster."""

    def __init__(self, machine: Any, angle_bits: int, log_bits: int, pair: type[Pair] = Pair) -> None:
        self.machine, self.pair = machine, pair
        self.angle_bits, self.log_bits = min(angle_bits, FULL_BITS), min(log_bits, FULL_BITS)
        self.bits = min(self.angle_bits, self.log_bits)
        self.extended = self
        self.pi, self.ln2 = pair(*_constant("pi")), pair(*_constant("ln2"))

    def scope(self) -> AbstractContextManager[Any]:
        return self.machine.scope()

    def number(self, value: Any) -> Pair:
        return self.pair.of(value)

    def iterate(self, step: Callable[[Any, Any], Any], state: Any, rows: Iterable[Any]) -> Any:
        return self.machine.iterate(step, state, rows)

    def polyval(self, polynomial: Any, x: Pair) -> Pair:
        return self.iterate(
            lambda total, coefficient: self.number(coefficient).plus(*total.loose_product(x)),
            self.pair(0.0),
            polynomial[::-1],
        )

    def where(self, condition: Any, yes: Any, no: Any) -> Pair:
        yes, no, where = self.number(yes), self.number(no), self.machine.where
        return self.pair(where(condition, yes.hi, no.hi), where(condition, yes.lo, no.lo))

    def maximum(self, a: Pair, b: Any) -> Pair:
        return self.where((a - b).hi < 0, b, a)

    def rescaled(self, a: Any, b: Any) -> tuple[Any, Any, Any]:
        if isinstance(a, Gaussian):
            size = abs(a.real.hi) + abs(a.imag.hi) + abs(b.real.hi) + abs(b.imag.hi)
            scale, twos = self.machine.binade(size)
            a, b = (Gaussian(c.real.scaled(scale), c.imag.scaled(scale)) for c in (a, b))
            return a, b, twos
        M, size = self.machine, abs(a.hi) + abs(b.hi)
        far = (size < _UNSCALED[0]) | (size > _UNSCALED[1])

        def scaled() -> tuple[Pair, Pair, Any]:
            scale, twos = M.binade(M.where(far, size, 0.5))
            return a.scaled(scale), b.scaled(scale), twos

        return M.somewhere(far).either(scaled, (a, b, 0.0))

    def sqrt(self, x: Pair) -> Pair:
        root = self.machine.sqrt(x.hi)
        rest = self.pair.remainder(x.hi, root, root) + x.lo
        return self.pair(root, rest / (root + root + 1e-300))  # √0 is not 0/0

    def cbrt(self, x: Pair) -> Pair:
        root = self.pair(self.machine.cbrt(x.hi))
        return root + (x - root * root * root).hi / (3 * root.hi * root.hi)

    def log(self, x: Pair) -> Pair:
        M = self.machine
        if self.log_bits <= PLAIN_LOG_BITS:
            rough = self._plain_log(x)
            return self.pair(*two_sum(rough.hi, rough.lo))
        scale, exponent = M.binade(x.hi)
        mantissa = x.scaled(scale)
        index = M.rint(mantissa.hi * _STEPS) - _STEPS // 2
        product, error = mantissa.loose_product(self.pair(M.take(_reciprocals(), index)))
        r = self.pair(*two_sum(product - 1.0, error))
        rest = self._taylor(r, r, _log1p_term, _STEP_BITS, self.log_bits)
        twos = self.ln2.loose_product(self.pair(exponent), short=True)
        return self._take(_logarithms(), index).plus(*twos) + rest

    def _plain_log(self, x: Pair) -> Pair:
        """Good to eps/2, absolutely. It is not normalised: the low part may reach 10^−9."""
        scale, exponent = self.machine.binade(x.hi * math.sqrt(0.5))
        mantissa = x.scaled(scale)
        rough = self.pair.normalised(exponent * _SHORT_LN2, self.machine.log_near_one(mantissa.hi))
        reciprocal = 3 + mantissa.hi * (mantissa.hi * 0.9142 - 2.9091)  # Chebyshev's, to 1%
        rest = rough.lo + mantissa.lo * reciprocal
        return self.pair(rough.hi, rest + exponent * (self.ln2.hi - _SHORT_LN2 + self.ln2.lo))

    def xlogy(self, power: Pair, base: Pair) -> Pair:
        unusual = self.machine.somewhere(base.hi <= 0)
        log = self._plain_log if self.log_bits <= PLAIN_LOG_BITS else self.log
        value = power * log(unusual.either(base.__abs__, base))

        def with_limit() -> Pair:
            limit = INFINITE_LOG * (1.0 * (power.hi < 0) - 1.0 * (power.hi > 0))
            return self.where(base.hi == 0, limit, value)

        return unusual.either(with_limit, value)

    def atan2(self, y: Any, x: Any) -> Pair:
        """Turn x + iy back by the nearest whole point c + is of the table's square."""
        M, y, x = self.machine, self.number(y), self.number(x)
        scale = _STEPS / M.maximum(abs(x.hi), y.hi)
        c, s = M.rint(x.hi * scale), M.rint(y.hi * scale)
        across, along = self._combined(y, c, x, -s), self._combined(x, c, y, s)
        rest = self._taylor(across / along, None, _atan_term, _STEP_BITS + 1, self.angle_bits)
        return self._take(_arctangents(), 2 * _STEPS - c * (2 - s * (1 / _STEPS))) + rest

    def _combined(self, a: Pair, j: Any, b: Pair, k: Any) -> Pair:
        """a·j + b·k, for small whole j and k."""
        first, second = a.loose_product(self.pair(j), short=True), b.loose_product(self.pair(k), short=True)
        return self.pair(*first).plus(*second)

    def exp(self, x: Pair) -> Pair:
        mantissa, exponent = self.split_exp(x)
        return self.pair(self.machine.ldexp(mantissa.hi, exponent), self.machine.ldexp(mantissa.lo, exponent))

    def split_exp(self, x: Pair) -> tuple[Pair, Any]:
        """(m, e) with exp(x) = m·2^e and m near [1, 2)."""
        M = self.machine
        steps = M.rint(x.hi * (_STEPS / math.log(2)))
        exponent = M.rint((steps - (_STEPS - 1) / 2) * (1 / _STEPS))
        r = x.plus(*self.ln2.loose_product(self.pair(steps * (-1 / _STEPS))))
        rest = self._taylor(r, r, _expm1_term, _STEP_BITS + 1, self.log_bits)
        return self._take(_powers_of_two(), steps - exponent * _STEPS) * (rest + 1.0), exponent

    def sincos(self, angle: Pair) -> tuple[Pair, Pair]:
        """One Newton step on atan2 from the machine's sine and cosine."""
        sin, cos = (self.pair(part) for part in self.machine.sincos(angle))
        length = self.sqrt(sin * sin + cos * cos)
        reached = self.atan2(abs(sin), cos).scaled(1.0 - 2.0 * (sin.hi < 0))
        short = self.machine.reduced(angle - reached)
        return (sin + cos * short) / length, (cos - sin * short) / length

    def quartered(self, angle: Any) -> tuple[Any, Pair]:
        """A double as whole quarter turns and the rest, which keeps its relative accuracy."""
        M, (first, second, third) = self.machine, _quarter_turn()
        quarters = M.rint(angle * (1 / first))
        large, small = self.pair.two_product(-quarters, second)
        rest = self.pair(*two_sum(self.pair.remainder(angle, quarters, first), large))
        return quarters, rest + small + self.pair(-quarters) * third

    def cosine(self, angle: Any) -> tuple[Pair, Pair, Pair]:
        """cos θ, 1 − cos θ and 1 + cos θ of a double, each to its own relative accuracy."""
        quarters, rest = self.quartered(angle)
        half = rest / 2
        square, series = half * half, self.pair(0.0)
        for coefficient in _coefficients(_sine_term, _SINE_TERMS)[::-1]:
            series = self.pair(*coefficient).plus(*series.loose_product(square))
        sin_half = half * series
        versine = 2 * (sin_half * sin_half)
        sin = 2 * (sin_half * self.sqrt(1 - versine / 2))
        odd, behind = quarters % 2 == 1, quarters % 4 >= 2
        x, y = self.where(odd, -sin, 1 - versine), self.where(odd, 1 + sin, versine)
        return self.where(behind, -x, x), self.where(behind, 2 - y, y), self.where(behind, y, 2 - y)

    def lgamma(self, x: Pair) -> Pair:
        """Stirling's series, with an absolute error of 2^−60 beyond that of its logarithm. For x > −1."""
        x = self.number(x)
        if isinstance(x.hi, float) and x.hi > 0:  # a constant, which a kernel need not compute in each call
            with precision(128):
                return self.number((arb(x.hi) + x.lo).lgamma())
        return self.machine.outlined(self._lgamma)(x)

    def _lgamma(self, x: Pair) -> Pair:
        M = self.machine
        shift = M.rint(_STIRLING_FROM + 0.5 - M.maximum(x.hi, -1.0))
        shift = M.where(shift > 0, shift, 0.0)
        shifted = x + shift
        inverse = 1 / shifted.hi
        series = inverse * Loops.polyval(self, _stirling_coefficients(), inverse * inverse)
        value = (shifted - 0.5) * self.log(shifted) - shifted + self.pair(*_constant("stirling")) + series

        def shifted_back() -> Pair:
            return value - self.log(
                abs(M.repeat(lambda product, k: product * (x + k), self.pair(1.0), shift))
            )

        return M.somewhere(shift > 0).either(shifted_back, value)

    def _take(self, table: tuple[np.ndarray, np.ndarray], index: Any) -> Pair:
        return self.pair(self.machine.take(table[0], index), self.machine.take(table[1], index))

    def _taylor(self, r: Pair, step: Any, coefficient: Callable[[int], fmpq], r_bits: int, bits: int) -> Pair:
        """r·Σ coefficient(k)·step^k to 2^−bits, for |r| ≤ 2^−r_bits. A step of None means r²."""
        step_bits = r_bits if step is not None else 2 * r_bits
        count = max(2, math.ceil((bits - r_bits) / step_bits))
        paired = max(1, math.ceil((bits - 53 - r_bits) / step_bits))  # doubles serve the later terms
        coefficients = _coefficients(coefficient, count)
        plain_step = r.hi * r.hi if step is None else step.hi
        total: Any = plain_step * Loops.polyval(self, [hi for hi, _ in coefficients[paired:]], plain_step)
        if paired > 1:
            step = r * r if step is None else step
            for parts in coefficients[paired - 1 : 0 : -1]:
                total = step * (self.pair(*parts) + total)
            return r.plus(*r.loose_product(total))
        return self.pair.normalised(r.hi, r.lo + r.hi * total)


def _log1p_term(k: int) -> fmpq:
    return fmpq((-1) ** k, k + 1)


def _atan_term(k: int) -> fmpq:
    return fmpq((-1) ** k, 2 * k + 1)


def _sine_term(k: int) -> fmpq:
    return fmpq((-1) ** k, math.factorial(2 * k + 1))


def _expm1_term(k: int) -> fmpq:
    return fmpq(1, math.factorial(k + 1))


@cache
def _coefficients(coefficient: Callable[[int], fmpq], count: int) -> Sequence[tuple[float, float]]:
    return [(pair.hi, pair.lo) for pair in map(Pair.of, map(coefficient, range(count)))]


@cache
def _stirling_coefficients() -> list[float]:
    return [float(fmpq.bernoulli(2 * k) / (2 * k * (2 * k - 1))) for k in range(1, 9)]
