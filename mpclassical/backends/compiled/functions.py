"""Elementary functions of traced doubles, inline and without a branch: a call into libm takes one point.

Each reduces its argument and sums an economised Taylor series. They are good to 2 ulp.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import Any

from flint import fmpq, fmpq_poly

from mpclassical.arguments.exact import nearest_double
from mpclassical.backends.compiled.traced import Double, Step, apply, operand
from mpclassical.backends.float64 import Doubles
from mpclassical.backends.protocol import Known, Loops

_BIAS = 1023
_WHOLE = 2.0**52  # added to a whole number, it leaves that number in the low bits
_MANTISSA_BITS = 52
_LEAST_NORMAL = 2.0**-1022
_EXP_RANGE = 750.0  # beyond it exp is 0 or infinite
_LARGEST_ANGLE = 2.0**46  # up to here a rounded count of quarter turns leaves an angle below 0.8
_TAYLOR_TERMS = 30  # the slowest series, the arctangent's, gains 2.5 bits a term
_TOLERANCE = fmpq(1, 2**56)


class Functions(Doubles):
    """The functions of a machine whose numbers are traced."""

    def where(self, condition: Any, yes: Known, no: Known) -> Known:
        if not isinstance(condition, Step):
            return yes if condition else no
        return Double("select", condition, operand(yes), operand(no))

    def maximum(self, a: Known, b: Known) -> Known:
        return self.where((a < b) | (b != b), b, a)

    def rint(self, x: Known) -> Known:
        return apply("rint", x)

    def sqrt(self, x: Known) -> Known:
        return apply("sqrt", x)

    def binade(self, x: Known) -> tuple[Known, Known]:
        """(2^−e, e), with |x|·2^−e in [1/2, 1) for a normal x. A smaller x gives an infinite scale."""
        field = apply("set bits", Double("shift down", operand(abs(x)), _MANTISSA_BITS), _WHOLE)
        exponent = field - (_WHOLE + _BIAS - 1)
        return _power_of_two(2 - exponent) * 0.25, exponent  # 2^−e itself may be subnormal

    def ldexp(self, x: Known, exponent: Known) -> Known:
        """In two steps, each within the range of a double."""
        exponent = self._clipped(exponent, 2 * (_BIAS - 1))
        half = self.rint(exponent * 0.5)
        return x * _power_of_two(half) * _power_of_two(exponent - half)

    def exp(self, x: Known) -> Known:
        return self.ldexp(*self._split_exp(self._clipped(x, _EXP_RANGE)))

    def exp_in_range(self, x: Known) -> Known:
        mantissa, twos = self._split_exp(x)
        return mantissa * _power_of_two(twos)

    def _split_exp(self, x: Known) -> tuple[Known, Known]:
        ln2 = self.extended.ln2
        twos = self.rint(x * (1 / ln2.hi))
        r = ln2.remainder(x, twos, ln2.hi) - twos * ln2.lo
        return 1 + (r + r * r * _series(_exp_term, -0.35, 0.35, r)), twos

    def log(self, x: Known) -> Known:
        tiny, ln2 = x < 2 * _LEAST_NORMAL, self.extended.ln2
        normal = self.where(tiny, x * 2.0**54, x)
        scale, twos = self.binade(normal * math.sqrt(0.5))
        twos = twos - 54 * tiny
        value = twos * ln2.hi + (self.log_near_one(normal * scale) + twos * ln2.lo)
        special = self.where(x == 0, -math.inf, self.where(x > 0, x, math.nan))
        return self.where((x > 0) & (x < math.inf), value, special)

    def log_near_one(self, x: Known) -> Known:
        """For x from √½ to √2: log(1 + f) = 2·artanh(s), with s = f/(2 + f), and 2s = f − s·f."""
        f = x - 1
        s = f / (2 + f)
        square = s * s
        return f - s * (f - square * _series(_log_term, 0.0, 0.03, square))

    def xlogy(self, power: Known, base: Known) -> Known:
        return self.where(power == 0, 0.0, power * self.log(abs(base)))

    def lgamma(self, x: Known) -> Known:
        return self.extended.lgamma(self.extended.number(x)).hi

    def cbrt(self, x: Known) -> Known:
        """One Newton step from exp(log|x|/3)."""
        size = abs(x)
        root = self.exp(self.log(size) * (1 / 3))
        root = root + (size / (root * root) - root) * (1 / 3)
        return self.where((size > 0) & (size < math.inf), self.where(x < 0, -root, root), x)

    def atan2(self, y: Known, x: Known) -> Known:
        """The nearest multiple of π/4, and the arctangent of what is left."""
        pi, width = self.extended.pi, abs(x)
        steep = y > width
        small, large = self.where(steep, width, y), self.where(steep, y, width)
        diagonal = small > large * math.tan(math.pi / 8)
        above, below = self.where(diagonal, small - large, small), self.where(diagonal, small + large, large)
        d = operand(above) / self.where(below == 0, 1.0, below)
        rest = d + d * (d * d) * _series(_atan_term, 0.0, 0.172, d * d)
        half_turns = self.where(diagonal, 0.25, self.where(steep, 0.5, 0.0))
        half_turns = self.where(x < 0, 1 - half_turns, half_turns)
        return half_turns * pi.hi + (self.where(steep != (x < 0), -rest, rest) + half_turns * pi.lo)

    def sincos(self, angle: Known) -> tuple[Known, Known]:
        """NaN for an angle too large to reduce."""
        angle, quarter = self.extended.number(angle), self.extended.pi / 2
        quarters = self.where(
            abs(angle.hi) < _LARGEST_ANGLE, self.rint(angle.hi * (1 / quarter.hi)), math.nan
        )
        r = quarter.remainder(angle.hi, quarters, quarter.hi) + (angle.lo - quarters * quarter.lo)
        square = r * r
        sin = r + r * square * _series(_sin_term, 0.0, 0.64, square)
        cos = 1 + square * (square * _series(_cos_term, 0.0, 0.64, square) - 0.5)
        turn = quarters - 4 * self.rint(quarters * 0.25)  # from −2 to 2
        turn_sin, turn_cos = turn * (2 - abs(turn)), 1 - abs(turn)
        return sin * turn_cos + cos * turn_sin, cos * turn_cos - sin * turn_sin

    def _clipped(self, x: Known, limit: float) -> Known:
        x = self.where(x > limit, limit, x)
        return self.where(x < -limit, -limit, x)


def _power_of_two(exponent: Known) -> Double:
    return Double("shift up", operand(exponent + (_WHOLE + _BIAS)), _MANTISSA_BITS)


def _series(term: Callable[[int], fmpq], lower: float, upper: float, x: Known) -> Known:
    return Loops().polyval(_economised(term, lower, upper), x)


@cache
def _economised(term: Callable[[int], fmpq], lower: float, upper: float) -> list[float]:
    """Σ term(k)·x^k on [lower, upper], less as many Chebyshev polynomials as stay within the tolerance."""
    a, b = (fmpq(*end.as_integer_ratio()) for end in (lower, upper))
    chebyshev = [fmpq_poly([1]), fmpq_poly([a + b, -2]) / (a - b)]
    while len(chebyshev) < _TAYLOR_TERMS:
        chebyshev.append(2 * chebyshev[1] * chebyshev[-1] - chebyshev[-2])
    series, error = fmpq_poly([term(k) for k in range(_TAYLOR_TERMS)]), fmpq(0)
    for k in reversed(range(_TAYLOR_TERMS)):
        share = series[k] / chebyshev[k][k]
        error += abs(share)
        if error * b > _TOLERANCE:  # each series is multiplied by x at least once
            break
        series -= share * chebyshev[k]
    return [nearest_double(coefficient) for coefficient in series.coeffs()]


def _exp_term(k: int) -> fmpq:
    return fmpq(1, math.factorial(k + 2))


def _log_term(k: int) -> fmpq:
    return fmpq(2, 2 * k + 3)


def _atan_term(k: int) -> fmpq:
    return fmpq(-((-1) ** k), 2 * k + 3)


def _sin_term(k: int) -> fmpq:
    return fmpq(-((-1) ** k), math.factorial(2 * k + 3))


def _cos_term(k: int) -> fmpq:
    return fmpq((-1) ** k, math.factorial(2 * k + 4))
