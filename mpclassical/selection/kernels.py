"""From x to the wanted value by one method, with no branch."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.double_double import INFINITE_LOG
from mpclassical.backends.protocol import Known, Machine, Scaled
from mpclassical.families.edge import Position
from mpclassical.families.reduction import Variable
from mpclassical.selection.target import ODD_TWOS, Gauge

Finish = Callable[[Machine, Scaled], tuple[Known, ...]]


class Method(NamedTuple):
    formula: Callable[[Machine, Any, Position], Scaled]
    data: Any
    variable: Variable
    odd: bool
    gauge: Gauge
    finish: Finish | None = None


def evaluate(B: Machine, method: Method, x: Known) -> tuple[Known, ...]:
    """The finished value. Its first part is NaN where an intermediate result left the range of doubles."""
    x, position = method.variable.located(B, x)
    assert method.finish
    return method.finish(
        B, gauged(B, method.gauge, method.odd, method.formula(B, method.data, position), x, position)
    )


def gauged(B: Machine, gauge: Gauge, odd: bool, value: Scaled, x: Known, position: Position) -> Scaled:
    log = gauge.log(B.extended, position)
    mantissa = value.mantissa * (x * (gauge.sign * 2.0**ODD_TWOS) if odd else gauge.sign)
    return Scaled(mantissa, log if isinstance(value.log, int) else log + value.log)


def joined(B: Machine, value: Scaled) -> tuple[Known, ...]:
    """The value; for a complex one, its real and imaginary part."""
    return tuple(B.join(Scaled(part, value.log)) for part in _parts(value.mantissa))


def logarithm(B: Machine, value: Scaled) -> tuple[Known, ...]:
    """The mantissa's parts, which carry the sign, and the logarithm of the value's size."""
    E, mantissa = B.extended, value.mantissa
    if isinstance(mantissa, Gaussian):
        mantissa, _, twos = E.rescaled(mantissa, mantissa)
        log = E.xlogy(E.number(0.5), mantissa.norm()) + E.ln2 * twos
    else:
        log = E.xlogy(E.number(1), E.number(mantissa))
    log = B.number(log + value.log)
    size = B.where(abs(log) < INFINITE_LOG / 2, log, log * math.inf)
    return *(B.number(part) + 0 * log for part in _parts(mantissa)), size  # 0·log passes a NaN on


def signed_log(B: Machine, value: Scaled) -> tuple[Known, ...]:
    """A real value as `log=True` returns it."""
    mantissa, size = logarithm(B, value)
    sign = B.where(mantissa > 0, 1.0, B.where(mantissa < 0, -1.0, mantissa))
    return B.where(size == -math.inf, 0.0, sign), size


def apart(B: Machine, value: Scaled) -> tuple[Known, ...]:
    """The mantissa and the two halves of the logarithm, for a caller that has more to add."""
    leading = B.number(value.log)
    return B.number(value.mantissa) + 0 * leading, leading, B.number(value.log - leading)


def with_weight_slope(
    B: Machine, slope: Known, value: Sequence[Known], derivative: Sequence[Known]
) -> Scaled:
    """(p·√w)′ = p′·√w + (w′/2w)·p·√w, from both products as `apart` gives them."""
    E = B.extended
    log, derivative_log = (E.number(parts[1]) + parts[2] for parts in (value, derivative))
    mantissa = B.number(slope) * value[0] + B.join(Scaled(derivative[0], derivative_log - log))
    return Scaled(mantissa + 0 * mantissa, log)  # an infinity becomes NaN


def _parts(mantissa: Any) -> tuple[Known, ...]:
    return (mantissa.real, mantissa.imag) if isinstance(mantissa, Gaussian) else (mantissa,)
