"""A method as a chain of three kernels: x to its position, the formula, and the gauge with the finish.

Whatever n, α or β decide is data, and not structure. A parity, a mirror image or a power of 0 then needs
no kernel of its own, and neither does a combination of a variable, a formula and a finish.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.backends.double_double import PLAIN_LOG_BITS, QUICK_ANGLE_BITS
from mpclassical.backends.kernel import Kernel, Routine, chain
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Flag, Known, Machine, Scaled
from mpclassical.backends.scalar import SCALAR
from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.edge import Position
from mpclassical.families.factor import Factor
from mpclassical.families.reduction import CHARTED, VARIABLES, Reduction, Variable
from mpclassical.formulas.elementary import oscillating
from mpclassical.formulas.end_series import end_series
from mpclassical.formulas.recurrence import recurrence
from mpclassical.selection.kernels import Finish, Method, apart, gauged, joined, logarithm
from mpclassical.selection.regions import AIRY, EXPONENTIAL, OSCILLATING, SERIES, UPPER, Regions, code_at
from mpclassical.selection.selector import Selector
from mpclassical.selection.target import Gauge, Target

_IDLE_STEP = Pair(0.0), Pair(1.0), Pair(0.0)  # for degree 0, since a compiled list is never empty
BARE = Gauge(1.0, 0.0, None, None, None)
_EXTENDED_FORMULAS = recurrence, end_series  # their mantissas are double-doubles


class Formula(NamedTuple):
    """A formula with its data. Jacobi's upper edge is the lower one, with the position mirrored."""

    function: Callable[[Machine, Any, Position], Scaled]
    data: Any
    mirrored: Flag

    @classmethod
    def of(cls, method: Method) -> Formula:
        data, mirrored = method.data, False
        if method.formula is recurrence:
            data = data or [_IDLE_STEP]
        elif method.variable.jacobi and hasattr(data, "edge"):  # Laguerre's two edges are not alike
            data, mirrored = data._replace(edge=data.edge._replace(upper=False)), data.edge.upper
        elif method.variable.jacobi:
            data, mirrored = data._replace(upper=False), data.upper
        return cls(method.formula, data, Flag(mirrored))


class Ending(NamedTuple):
    """A `Gauge` as a product of gauges of one factor each, and what follows it."""

    sign: Known
    constant: Known
    factors: tuple[tuple[Flag, Gauge], ...]
    odd: Flag
    extended: bool  # whether the mantissa is
    finish: Finish

    @classmethod
    def of(cls, gauge: Gauge, odd: bool, extended: bool, finish: Finish) -> Ending:
        factors = []
        for name, zero in (("y_power", Pair(0.0)), ("z_power", Pair(0.0)), ("rate", 0.0)):
            value = getattr(gauge, name)
            factor = BARE._replace(**{name: zero if value is None else value})
            factors.append((Flag(value is not None), factor))
        return cls(gauge.sign, gauge.constant, tuple(factors), Flag(odd), extended, finish)


def routine(method: Method, angle_bits: float, log_bits: float) -> Routine:
    """x ↦ the parts of `kernels.evaluate`. The bits are those that its angles and its gauge need."""
    assert method.finish
    quick = method.formula is recurrence or method.formula is oscillating and angle_bits <= QUICK_ANGLE_BITS
    ending = Ending.of(method.gauge, method.odd, method.formula in _EXTENDED_FORMULAS, method.finish)
    return chain(
        _located(method.variable),
        (_QUICK_FORMULA if quick else _FORMULA).bind(Formula.of(method)),
        (_PLAIN_ENDING if log_bits <= PLAIN_LOG_BITS else _ENDING).bind(ending),
    )


def classifier(regions: Regions) -> Routine:
    """x ↦ the code of its region."""
    return chain(_located(regions.variable), _CODE.bind(_unlocated(regions)))


def _locate(B: Machine, variable: Variable, x: Known) -> tuple[Known, ...]:
    x, (y, z) = variable.located(B, x)
    return x, y.hi, y.lo, *((-y.hi, 0.0) if z is None else (z.hi, z.lo))  # as `classify` has Laguerre's z


def _code(B: Machine, regions: Regions, x: Known, *point: Known) -> tuple[Known]:
    return (code_at(B, regions, point[0], point[2]),)


def _sum(B: Any, formula: Formula, x: Known, *point: Known) -> tuple[Known, ...]:
    position = Position(*_pairs(B, point))
    seen = formula.mirrored.either(partial(position.seen_from, True), position)
    mantissa, log = map(B.extended.number, formula.function(B, formula.data, seen))
    return x, *point, mantissa.hi, mantissa.lo, log.hi, log.lo


def _end(B: Machine, ending: Ending, x: Known, *parts: Known) -> tuple[Known, ...]:
    y, z, mantissa, log = _pairs(B, parts)
    position, value, total = (
        Position(y, z),
        Scaled(mantissa if ending.extended else mantissa.hi, log),
        ending.constant,
    )
    for flag, factor in ending.factors:
        total = flag.either(partial(factor._replace(constant=total).log, B.extended, position), total)
    gauge = BARE._replace(sign=ending.sign, constant=total)
    odd, even = (partial(gauged, B, gauge, parity, value, x, position) for parity in (True, False))
    return ending.finish(B, ending.odd.either(odd, even()))


def _pairs(B: Any, parts: tuple[Known, ...]) -> Iterator[Pair]:
    return map(B.extended.pair, parts[::2], parts[1::2])


def _unlocated(regions: Regions) -> Regions:
    return regions._replace(variable=None)  # type: ignore[arg-type]


@cache
def _located(variable: Variable) -> Routine:
    return _LOCATE.bind(variable)


def selectors() -> Iterator[Selector]:
    """One for each kind of edge."""
    small, large = fmpq(1, 3), fmpq(100)
    for family in (Jacobi(10**4, small, small), Jacobi(10**4, large, large), Laguerre(10**4, large)):
        reduction = Reduction(Factor(), family, Variable(isinstance(family, Jacobi)))
        yield Selector(SCALAR, Target(reduction, None, False))


def formulas(*places: int) -> Iterator[Formula]:
    for selector, upper, place in product(selectors(), (0, UPPER), places):
        if not (place in AIRY and selector.from_ends or place == SERIES and upper):
            yield Formula.of(selector.method(upper + place))


def endings(*finishes: Finish) -> Iterator[Ending]:
    gauge = BARE._replace(constant=Pair(0.0))
    return (Ending.of(gauge, False, *kind) for kind in product((False, True), finishes))


_LOCATE = Kernel(_locate, 1, lambda: [*VARIABLES, *CHARTED])
_CODE = Kernel(_code, 5, lambda: [_unlocated(selector.regions) for selector in selectors()], wide=True)
_FORMULA = Kernel(_sum, 5, lambda: formulas(EXPONENTIAL[0], *AIRY, OSCILLATING[0], SERIES), wide=True)
_QUICK_FORMULA = Kernel(
    _sum,
    5,
    lambda: [Formula(recurrence, [_IDLE_STEP], Flag(False)), *formulas(OSCILLATING[0])],
    angle_bits=QUICK_ANGLE_BITS,
    wide=True,
)
_ENDING = Kernel(_end, 9, lambda: endings(joined, logarithm, apart), wide=True)
_PLAIN_ENDING = Kernel(_end, 9, lambda: endings(joined), log_bits=PLAIN_LOG_BITS, wide=True)
