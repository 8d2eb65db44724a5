"""A method in the general form that the jit compiles: whatever n, α or β decide is data, and not structure.

A parity, a mirror image or a power of 0 then needs no kernel of its own.
"""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Backend, Flag, Machine, Number
from mpclassical.families.edge import Position
from mpclassical.families.reduction import Variable
from mpclassical.formulas.recurrence import recurrence
from mpclassical.selection.kernels import Method, gauged
from mpclassical.selection.target import Gauge

_JACOBI_VARIABLES = Variable(True), Variable(True, True)
_LAGUERRE_VARIABLES = Variable(False), Variable(False, True, 1), Variable(False, True, 2)
_IDLE_STEP = Pair(0.0), Pair(1.0), Pair(0.0)  # for degree 0, since a compiled list is never empty
_BARE = Gauge(1.0, 0.0, None, None, None)


class AnyVariable(NamedTuple):
    """Stands for a `Variable`: any of its family."""

    plain: Variable
    others: tuple[tuple[Flag, Variable], ...]

    @classmethod
    def of(cls, variable: Variable) -> AnyVariable:
        plain, *others = _JACOBI_VARIABLES if variable.jacobi else _LAGUERRE_VARIABLES
        return cls(plain, tuple((Flag(other == variable), other) for other in others))

    def position(self, x: Number) -> Position:
        position = self.plain.position(x)
        for flag, variable in self.others:
            position = flag.either(partial(variable.position, x), position)
        return position


class AnyGauge(NamedTuple):
    """Stands for a `Gauge`, as a product of gauges of one factor each."""

    sign: Number
    constant: Number
    factors: tuple[tuple[Flag, Gauge], ...]

    @classmethod
    def of(cls, gauge: Gauge, jacobi: bool) -> AnyGauge:
        zeros = {"y_power": Pair(0.0), **({"z_power": Pair(0.0)} if jacobi else {"rate": 0.0})}
        factors = []
        for name, zero in zeros.items():
            value = getattr(gauge, name)
            factors.append(
                (Flag(value is not None), _BARE._replace(**{name: zero if value is None else value}))
            )
        return cls(gauge.sign, gauge.constant, tuple(factors))

    def log(self, E: Backend, position: Position) -> Number:
        total = self.constant
        for flag, factor in self.factors:
            total = flag.either(partial(factor._replace(constant=total).log, E, position), total)
        return total


class General(NamedTuple):
    method: Any  # a `Method` from the lower edge, with the stand-ins above
    odd: Flag
    mirrored: Flag

    @classmethod
    def of(cls, method: Method) -> General:
        data, jacobi, mirrored = method.data, method.variable.jacobi, False
        if method.formula is recurrence:
            data = data or [_IDLE_STEP]
        elif jacobi and hasattr(data, "edge"):  # Laguerre's two edges are not alike
            data, mirrored = data._replace(edge=data.edge._replace(upper=False)), data.edge.upper
        elif jacobi:
            data, mirrored = data._replace(upper=False), data.upper
        fields: Any = {
            "variable": AnyVariable.of(method.variable),
            "gauge": AnyGauge.of(method.gauge, jacobi),
        }
        return cls(method._replace(data=data, odd=False, **fields), Flag(method.odd), Flag(mirrored))


def evaluate_general(B: Machine, general: General, x: Number) -> tuple[Number, ...]:
    """As `kernels.evaluate`."""
    method = general.method
    seen = position = method.variable.position(B.extended.number(x))
    if method.variable.plain.jacobi:
        seen = general.mirrored.either(partial(position.seen_from, True), position)
    value = method.formula(B, method.data, seen)
    gauge = _BARE._replace(sign=method.gauge.sign, constant=method.gauge.log(B.extended, position))
    odd, even = (partial(gauged, B, gauge, parity, value, x, position) for parity in (True, False))
    return method.finish(B, general.odd.either(odd, even()))
