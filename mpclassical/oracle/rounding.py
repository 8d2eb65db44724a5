"""Correctly rounded binary floats."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical.backends.caller import restoring
from mpclassical.oracle.files.numbers import read_argument
from mpclassical.oracle.files.objects import broadcast
from mpclassical.oracle.settling import GUARD_BITS, settle
from mpclassical.oracle.subject import Subject
from mpclassical.output.digits import ends

_DTYPES = (np.float16, np.float32, np.float64)


class BinaryFormat:
    """Rounding to nearest, ties to even, in one of IEEE 754's formats that a Python float can hold."""

    def __init__(self, dtype: Any) -> None:
        facts = np.finfo(dtype)
        self.bits = facts.nmant + 1
        self.least_exponent = facts.minexp - facts.nmant  # of the smallest subnormal
        self.overflow_exponent = facts.maxexp
        self._overflow = arb((1, self.overflow_exponent))
        self._underflow = arb((1, self.least_exponent - 1))

    def round(self, reference: Any, x: fmpq, bits: int = 0, first: arb | None = None) -> float:
        return settle(reference, x, bits or self.bits + GUARD_BITS, self.of_ball, self.of_rational, first)

    def of_ball(self, ball: arb) -> float | None:
        """What every point of the ball rounds to, or None if they differ."""
        sign = -1.0 if ball < 0 else 1.0
        if abs(ball) > self._overflow:
            return sign * math.inf
        if abs(ball) < self._underflow:
            return sign * 0.0
        if ball.contains(0):
            return None
        lower, upper = map(self.of_rational, ends(ball))
        return lower if lower == upper else None

    def of_rational(self, number: fmpq) -> float:
        above, below = abs(int(number.p)), int(number.q)
        leading = above.bit_length() - below.bit_length()
        leading -= above << max(-leading, 0) < below << max(leading, 0)  # now ⌊log₂|number|⌋
        unit = max(leading + 1 - self.bits, self.least_exponent)
        above, below = above << max(-unit, 0), below << max(unit, 0)
        count, rest = divmod(above, below)
        count += 2 * rest > below or (2 * rest == below and count % 2 == 1)
        overflows = count and count.bit_length() + unit > self.overflow_exponent
        size = math.inf if overflows else math.ldexp(count, unit)
        return -size if number < 0 else size


DOUBLE = BinaryFormat(np.float64)


@restoring
def rounded(
    family: str, *arguments: Any, dtype: Any = np.float64, norm: str = "standard", derivative: int = 0
) -> Any:
    """The float nearest to the true value, with ties to even, gradual underflow, and ±inf for overflow.

    Parameters
    ----------
    family : str
        The name of a polynomial of this package, or "besselj".
    *arguments
        Those of that function: finite and real, and exact as given. They broadcast.
    dtype : numpy.float64, numpy.float32 or numpy.float16
        The result's type. The arguments are not rounded to it.
    norm, derivative
        As for the function itself.

    Returns
    -------
    numpy scalar or array of `dtype`

    Raises
    ------
    AccuracyError
        If the value can neither be told from a tie nor be shown to be one.

    Examples
    --------
    >>> import numpy as np
    >>> import mpclassical as mc
    >>> float(mc.oracle.rounded("legendre", 2, "1/3"))
    -0.3333333333333333
    >>> mc.oracle.rounded("hermite", [3, 300], 0.25, dtype=np.float32)
    array([-2.875,    inf], dtype=float32)
    """
    subject = Subject(family, norm, derivative, "decimal")
    if dtype is None or np.dtype(dtype) not in _DTYPES:
        raise ValueError(f"dtype must be float64, float32 or float16, got {dtype}")
    target = BinaryFormat(dtype)
    columns = broadcast(subject.named(arguments))
    result = np.empty(columns[0].shape, dtype)
    for index in np.ndindex(result.shape):
        point = subject.point(
            {
                name: read_argument(column[index], name, "decimal")
                for name, column in zip(subject.names, columns)
            }
        )
        result[index] = target.round(point.reference, point.real_x)
    return result[()]
