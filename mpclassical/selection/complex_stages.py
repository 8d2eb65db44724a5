"""The kernels for a complex x, in the manner of `stages.py`. A complex double-double is four doubles."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import Any, NamedTuple

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.complex_doubles import ComplexDoubles
from mpclassical.backends.kernel import Kernel, Routine, chain
from mpclassical.backends.protocol import Known, Scaled
from mpclassical.backends.scalar import SCALAR
from mpclassical.families.edge import Position, arc_slope
from mpclassical.families.reduction import VARIABLES, Variable
from mpclassical.formulas.elementary import Elementary, wave
from mpclassical.formulas.end_series import end_series
from mpclassical.selection import complex_regions, stages
from mpclassical.selection.complex_regions import Discs
from mpclassical.selection.kernels import Method, gauged, joined, logarithm
from mpclassical.selection.regions import OSCILLATING, SERIES
from mpclassical.selection.stages import BARE, Ending, Formula

_NEGLIGIBLE_HEIGHT = 40.0  # the smaller wave is e^(−2·height) of the larger


class Waves(NamedTuple):
    edge: Any
    sums: Any
    cubic: tuple[float, ...]  # for `arc_slope`
    alone: (
        float  # the smaller wave's share where that is negative: 0, or NaN if the function is not recessive
    )

    @classmethod
    def of(cls, form: Elementary) -> Waves:
        edge: Any = form.edge
        recessive = edge.upper and not hasattr(edge, "beta") or float(edge.alpha) > 0
        return cls(*form, tuple(edge.equation(SCALAR).cubic), 0.0 if recessive else math.nan)


def routine(method: Method) -> Routine:
    """The real and imaginary part of x ↦ the parts of the finish. The method is a series or oscillating."""
    assert method.finish
    return chain(
        _located(method.variable),
        _FORMULA.bind(_complex(Formula.of(method))),
        _ENDING.bind(Ending.of(method.gauge, method.odd, True, method.finish)),
    )


def classifier(variable: Variable, discs: Discs) -> Routine:
    return chain(_located(variable), _CODE.bind(discs))


def waves(C: Any, form: Waves, position: Position) -> Scaled:
    """The oscillating form, continued off the real axis (docs/proofs/liouville-green.md)."""
    B, E = C.real, C.real.extended
    side = C.sign(form.edge.locate(position)[0].imag)  # the mirror image that has t in the first quadrant
    position = Position(*(Gaussian(part.real, part.imag.scaled(side)) for part in position))
    parts: Known = wave(C, Elementary(form.edge, form.sums), position)
    amplitude, angle, even, odd, t = parts
    size = t.norm()
    slope: Known = arc_slope(form.cubic, size, (t * t).real / size)
    smaller = E.exp(E.maximum(-2 * abs(angle.imag), -2 * _NEGLIGIBLE_HEIGHT))
    # The hyperbolic functions of the angle's imaginary part, over its exponential.
    cosh, sinh = (B.where(slope > 0, (1 + sign * smaller).hi, 1 + form.alone) / 2 for sign in (1, -1))
    sin, cos = B.sincos(angle.real)
    value = amplitude * (Gaussian(cos * cosh, -sin * sinh) * even - Gaussian(sin * cosh, cos * sinh) * odd)
    return Scaled(Gaussian(value.real, value.imag * side), angle.imag)


def _locate(B: Any, variable: Variable, *x: Known) -> tuple[Known, ...]:
    y, z = variable.position(Gaussian(*map(B.extended.number, x)))
    return *x, *_flat(y), *_flat(-y if z is None else z)


def _code(B: Any, discs: Discs, *point: Known) -> tuple[Known]:
    y, z = Gaussian(*point[2:6:2]), Gaussian(*point[6:10:2])
    return (complex_regions.code_at(B, discs, y, z),)


def _sum(B: Any, formula: Formula, *point: Known) -> tuple[Known, ...]:
    seen = formula.mirrored.either(lambda: point[6:] + point[2:6], point[2:])
    C = ComplexDoubles(B)
    mantissa, log = formula.function(C, formula.data, _position(B, seen))  # type: ignore[arg-type]
    log = B.extended.number(log)
    return *point, B.number(mantissa.real), B.number(mantissa.imag), log.hi, log.lo


def _end(B: Any, ending: Ending, *parts: Known) -> tuple[Known, ...]:
    C: Any = ComplexDoubles(B).extended
    E, position = B.extended, _position(B, parts[2:10])
    total = Gaussian(ending.constant + E.pair(*parts[12:]), E.pair(0.0))
    for flag, factor in ending.factors:
        total = flag.either(partial(factor._replace(constant=total).log, C, position), total)
    sin, cos = B.sincos(total.imag)
    mantissa = Gaussian(*parts[10:12]) * Gaussian(cos, sin)
    is_real = (position.y.imag.hi == 0) & (position.z.imag.hi == 0)
    value = Scaled(Gaussian(mantissa.real, B.where(is_real, 0.0, mantissa.imag)), 0)
    gauge = BARE._replace(sign=ending.sign, constant=total.real)
    odd, even = (
        partial(gauged, B, gauge, each, value, Gaussian(*parts[:2]), position) for each in (True, False)
    )
    mantissa, log = ending.odd.either(odd, even())
    return ending.finish(B, Scaled(C.number(mantissa), log))


def _flat(z: Gaussian) -> tuple[Known, ...]:
    return z.real.hi, z.real.lo, z.imag.hi, z.imag.lo


def _position(B: Any, parts: tuple[Known, ...]) -> Position:
    pairs = list(map(B.extended.pair, parts[::2], parts[1::2]))
    return Position(Gaussian(*pairs[:2]), Gaussian(*pairs[2:]))


def _complex(formula: Formula) -> Formula:
    if formula.function is end_series:
        return formula
    return formula._replace(function=waves, data=Waves.of(formula.data))


@cache
def _located(variable: Variable) -> Routine:
    return _LOCATE.bind(variable)


def _formulas() -> Iterator[Formula]:
    return map(_complex, stages.formulas(OSCILLATING[0], SERIES))


_LOCATE = Kernel(_locate, 2, lambda: VARIABLES)
_CODE = Kernel(_code, 10, lambda: [complex_regions.discs(next(stages.selectors()))])
_FORMULA = Kernel(_sum, 10, _formulas)
_ENDING = Kernel(_end, 14, lambda: [each for each in stages.endings(joined, logarithm) if each.extended])
