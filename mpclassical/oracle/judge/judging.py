"""The verdict on one result: a value's error, or whether an interval holds the true value."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import arb, fmpq

from mpclassical import limits
from mpclassical.arguments.exact import shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import precision
from mpclassical.errors import AccuracyError
from mpclassical.families.domain import InfiniteValue
from mpclassical.oracle.numbers.cells import Scaled, as_ball, beyond_limit, parts, read_double, read_exact
from mpclassical.oracle.truth.settling import GUARD_BITS, bits_for, settle
from mpclassical.oracle.truth.subject import Point, checked_dps

DOUBLE_BITS = 53
_EPS = arb((1, -52))
_LEAST_DOUBLE = arb((1, -1074))
_OVERFLOW = arb((2**54 - 1, 970))  # from here on a value rounds to infinity
_ZERO = arb(0)
_MOST_WRITTEN_BITS = math.ceil(limits.DIGITS * math.log2(10))

UNDECIDED = "undecided"


class Verdict(NamedTuple):
    """`problem` is "" for a good result. `detail` is a value's error in ulps, or an interval's radius."""

    problem: str
    error: float
    detail: float | None = None
    truth: arb | None = None
    envelope: arb | None = None
    reason: str = ""


@dataclass(frozen=True)
class Judge:
    """Errors are in eps·E, or with `dps` in 10^-dps·E."""

    tolerance: float = 16
    dps: int | None = None

    def __post_init__(self) -> None:
        tolerance = read_double(self.tolerance, "tolerance")
        if not isinstance(tolerance, float) or not 0 <= tolerance < math.inf:
            raise ValueError(f"tolerance must be a finite number, 0 or more, got {shown(self.tolerance)}")
        object.__setattr__(self, "tolerance", tolerance)
        object.__setattr__(self, "dps", None if self.dps is None else checked_dps(self.dps))

    @property
    def unit(self) -> str:
        return "eps·E" if self.dps is None else f"10^-{self.dps}·E"

    @property
    def bits(self) -> int:
        return DOUBLE_BITS + GUARD_BITS if self.dps is None else bits_for(self.dps)

    def __call__(self, point: Point, results: Mapping[str, Any]) -> Verdict:
        """Judge the cell "value", the cells "lower" and "upper", or "value" and "radius"."""
        try:
            if len(results) == 1:
                return self._value(point, *results.values())
            return self._interval(point, {name: read_exact(cell, name) for name, cell in results.items()})
        except AccuracyError as error:
            return Verdict(UNDECIDED, 0.0, reason=str(error))

    def _value(self, point: Point, cell: Any) -> Verdict:
        if self.dps is None and isinstance(cell, str):
            value = read_double(cell, "value")
        else:
            value = cell if isinstance(cell, (float, Gaussian)) else read_exact(cell, "value")
        try:
            truth, envelope = point.enclose(self.bits)
        except InfiniteValue as infinite:  # a weighted function at an end point
            if value == infinite.sign * math.inf:
                return Verdict("", 0.0)
            return Verdict("inaccurate", math.inf, reason=str(infinite))
        given, true = parts(value), parts(truth)
        if len(given) != len(true):
            given, true = (*given, 0.0)[:2], (*true, _ZERO)[:2]
        if any(part != part for part in given):
            return Verdict("NaN", math.inf, None, truth, envelope)
        with precision(self.bits + GUARD_BITS):
            _check_range(given, "value", envelope)
            gap = _gap(given[0], true[0])
            if len(given) == 2:
                imaginary_gap = _gap(given[1], true[1])
                gap = (gap * gap + imaginary_gap * imaginary_gap).sqrt().mid()
            # No double can be nearer to an underflowing value than their spacing allows.
            excused = self.dps is None and isinstance(given[0], float)
            error = self._in_units(gap - _LEAST_DOUBLE if excused else gap, envelope)
            ulps = _ratio(gap, self._last_place(truth, excused))
        if error <= self.tolerance:
            return Verdict("", error, ulps, truth, envelope)
        if any(isinstance(part, float) and math.isinf(part) for part in given):
            return Verdict("infinite", math.inf, None, truth, envelope)
        return Verdict("inaccurate", error, ulps, truth, envelope)

    def _interval(self, point: Point, numbers: Mapping[str, Any]) -> Verdict:
        if any(isinstance(number, Gaussian) for number in (point.x, *numbers.values())):
            raise ValueError("intervals are checked for real x and real values only")
        if "radius" in numbers:
            lower, upper = [numbers["value"], -numbers["radius"]], [numbers["value"], numbers["radius"]]
        else:
            lower, upper = [numbers["lower"]], [numbers["upper"]]
        written_bits = max(map(_length, numbers.values()))
        with precision(written_bits + DOUBLE_BITS):
            low, high = _sum(lower), _sum(upper)
            radius = (high - low) / 2
            bits = GUARD_BITS + min(max(_log2(high) - _log2(radius), DOUBLE_BITS), written_bits + DOUBLE_BITS)
        truth, envelope = point.enclose(bits)
        if any(number != number for number in numbers.values()):
            return Verdict("NaN", math.inf, None, truth, envelope)
        for name, number in numbers.items():
            _check_range([number], name, envelope)

        def miss(value: arb | fmpq) -> arb | None:
            """How far the value is outside, 0 if it is inside, None if that is not certain."""
            under, over = _excess(lower, value), -_excess(upper, value)
            if under <= 0 and over <= 0:
                return _ZERO
            return under if under > 0 else over if over > 0 else None

        distance = settle(point.reference, point.x, bits, miss, miss, truth, written_bits)
        with precision(DOUBLE_BITS):
            if distance.is_zero():
                return Verdict("", 0.0, self._in_units(radius, envelope), truth, envelope)
            return Verdict("missed", self._in_units(distance, envelope), None, truth, envelope)

    def _in_units(self, size: arb, envelope: arb) -> float:
        return _ratio(size, envelope * (_EPS if self.dps is None else arb(10) ** -self.dps))

    def _last_place(self, truth: Any, is_double: bool) -> arb:
        size = abs(truth).mid()
        if self.dps is not None:
            return size if size.is_zero() else arb(10) ** (size.log_base(10).mid().floor() + 1 - self.dps)
        place = _ZERO if size.is_zero() else arb((1, _log2(size) - DOUBLE_BITS))
        return place.max(_LEAST_DOUBLE) if is_double else place


def _gap(value: Any, truth: arb) -> arb:
    """The least that |value − truth| can be. An infinity stands for every number that overflows."""
    if isinstance(value, float) and math.isinf(value):
        return (_OVERFLOW - (truth if value > 0 else -truth)).lower().max(_ZERO)
    return (as_ball(value) - truth).abs_lower()


def _ratio(size: arb, unit: arb) -> float:
    if size.mid() <= 0:
        return 0.0
    return float(size / unit.mid()) if unit.mid() > 0 and size.is_finite() else math.inf


def _sum(terms: Sequence[Any]) -> arb:
    return sum(map(as_ball, terms), _ZERO)


def _excess(terms: Sequence[Any], value: arb | fmpq) -> arb:
    """The sum of the terms less the value, with its exact sign if they are all rational."""
    for term in terms:
        if isinstance(term, float):  # an infinite radius outweighs the midpoint
            return arb(terms[-1] if isinstance(terms[-1], float) else term)
    if all(isinstance(term, fmpq) for term in terms):
        end = sum(terms)
        return arb(end - value) if isinstance(value, fmpq) else arb(end) - value
    return _sum(terms) - value


def _log2(ball: arb) -> int:
    """⌊log₂|midpoint|⌋ + 1, or 0 where there is none."""
    if not ball.is_finite():
        return 0
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa.bit_length() + exponent)


def _length(number: Any) -> int:
    """A bound on the bits of the number's digits."""
    mantissa = number.mantissa if isinstance(number, Scaled) else number
    return 0 if isinstance(mantissa, float) else min(mantissa.height_bits(), _MOST_WRITTEN_BITS)


def _check_range(numbers: Sequence[Any], name: str, envelope: arb) -> None:
    """A result may pass the limit on exponents only where the function itself leaves the doubles."""
    for number in numbers:
        if isinstance(number, Scaled) and not (envelope > sys.float_info.max or 0 < envelope < _LEAST_DOUBLE):
            raise beyond_limit(number, name)
