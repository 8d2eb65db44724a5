"""The float64 backend on plain floats, for lone points and for set-up.

Its companion is flint's ball, used for its midpoint alone: a product costs a seventh of one in
double-doubles written in Python, and the precision can rise with the size of a phase.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Sequence
from typing import Any

from flint import arb, fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import Balls, precision
from mpclassical.backends.protocol import Loops, Scaled


class Midpoints(Balls):
    """Balls whose radius means nothing. A recurrence drops it, since a wide ball's quotient is coarse."""

    def rescaled(self, a: Any, b: Any) -> tuple[Any, Any, int]:
        return _midpoint(a), _midpoint(b), 0

    def cosine(self, angle: float) -> tuple[arb, arb, arb]:
        """As `DoubleDouble.cosine`. A double can come within 2^−61 of a zero."""
        with precision(2 * self.bits):
            sin, cos = (arb(angle) / 2).sin_cos()
            return arb(angle).cos(), 2 * sin * sin, 2 * cos * cos


def _midpoint(value: Any) -> Any:
    return Gaussian(value.real.mid(), value.imag.mid()) if isinstance(value, Gaussian) else value.mid()


class Scalar(Loops):
    """Outside a function's domain or range it raises ValueError or ArithmeticError, as `math` does."""

    bits = 53
    pi = math.pi
    ln2 = math.log(2)

    def __init__(self, extended_bits: int = 128) -> None:
        self.extended = Midpoints(extended_bits)

    def scope(self) -> precision:
        return self.extended.scope()

    def number(self, value: Any) -> float:
        return nearest_double(value) if type(value) is fmpq else float(value)

    sqrt = staticmethod(math.sqrt)
    exp = staticmethod(math.exp)
    log = staticmethod(math.log)
    lgamma = staticmethod(math.lgamma)
    atan2 = staticmethod(math.atan2)
    maximum = staticmethod(max)

    def cbrt(self, x: float) -> float:
        root = x ** (1 / 3)  # math.cbrt needs Python 3.11
        return root and root + (x / (root * root) - root) / 3

    def xlogy(self, power: float, base: float) -> float:
        return power and power * math.log(abs(base))

    def sincos(self, angle: Any) -> tuple[float, float]:
        if isinstance(angle, arb):
            sin, cos = angle.mid().sin_cos()
            return float(sin), float(cos)
        return math.sin(angle), math.cos(angle)

    def where(self, condition: bool, yes: Any, no: Any) -> Any:
        return yes if condition else no

    def rint(self, x: float) -> float:
        return float(round(x))

    def take(self, table: Any, index: float) -> float:
        return table.item(min(max(int(index), 0), len(table) - 1))

    def repeat(self, step: Callable[[Any, float], Any], state: Any, count: float) -> Any:
        return self.iterate(step, state, map(float, range(math.ceil(count))))

    def rank(self, borders: Sequence[float], x: float) -> int:
        return bisect.bisect_right(borders, x)

    def join(self, value: Scaled) -> float:
        return float(value.log.mid().exp() * value.mantissa)


SCALAR = Scalar()
