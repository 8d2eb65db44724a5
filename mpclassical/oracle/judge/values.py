"""The error of each value in a block."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from flint import acb, arb

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import precision
from mpclassical.families.domain import InfiniteValue
from mpclassical.oracle.judge.containment import Interval
from mpclassical.oracle.judge.trial import CLOSE, Criterion, Trial
from mpclassical.oracle.judge.verdicts import UNDECIDED, Failure
from mpclassical.oracle.numbers.cells import Scaled, as_ball, padded, parts, read_exact, read_rounded
from mpclassical.oracle.numbers.columns import Column, plain_doubles, read_column
from mpclassical.oracle.numbers.sizes import Sizes
from mpclassical.oracle.truth.enclosures import enclose
from mpclassical.oracle.truth.subject import Points

_ZERO = arb(0)


class Values(Trial):
    def __init__(self, judge: Criterion, points: Points, results: Mapping[str, Column]) -> None:
        super().__init__(judge, points, results)
        (cells,) = results.values()
        plain = plain_doubles(cells, judge.dtype if judge.dps is None else None)
        self.values = read_column(cells, self._read, plain)
        self.truth = enclose(points, judge.bits)
        self.errors, self.details = np.zeros((2, len(cells)))
        self.ruled = np.ones(len(cells), bool)  # until a row is measured
        least, most, falls_short = self._gaps()
        # Only a number of the type is held to its spacing next to 0, and none can be nearer than that allows.
        spaced = np.full(len(cells), judge.dps is None)
        spaced[[row for row in self.values.others if not self._is_of_type(self.values[row])]] = False
        place = self._last_places(spaced, falls_short)
        errors = ulps = least.over(place)
        if judge.ulps is None:
            excess = 1 - spaced * np.minimum(Sizes(1.0, judge.dtype.least_exponent).over(least), 1)
            errors = least.times(Sizes(excess, 0)).over(self._unit())
        self.errors, self.details = np.where(self.ruled, (self.errors, self.details), (errors, ulps))
        self.problems[~self.ruled & (errors > judge.tolerance)] = "inaccurate"
        if judge.ulps is not None:
            close = (ulps <= judge.ulps * (1 + CLOSE)) & (most.over(place) > judge.ulps * (1 - CLOSE))
            self._each(close & ~self.ruled, lambda row: self._settle(row, place))
        self._each((self.problems == "inaccurate") & ~np.isfinite(self.values.doubles), self._name_infinity)

    def _read(self, row: int, cell: Any) -> Any:
        if isinstance(cell, (Failure, Gaussian)):
            return cell
        if self.judge.dps is None and isinstance(cell, (str, float, np.floating)):
            return read_rounded(cell, "value", self.judge.dtype)
        return read_exact(cell, "value")

    def _is_of_type(self, value: Any) -> bool:
        return isinstance(parts(value)[0], float) or self.judge.dtype.is_wide

    def _gaps(self) -> tuple[Sizes, Sizes, np.ndarray]:
        """The least and the most that |value − truth| can be, and where the value is the nearer to 0."""
        offsets, doubts = self.truth.offsets(self.values.doubles)
        self.ruled &= ~np.isfinite(doubts)
        falls_short = offsets * self.truth.value.hi < 0
        gaps: dict[int, arb] = {}

        def measure(row: int) -> None:
            value = self.values[row]
            if isinstance(value, Failure):
                return self._rule(
                    row, value.problem, 0.0 if value.problem == UNDECIDED else math.inf, value.reason
                )
            if isinstance(infinite := self.truth.obstacles.get(row), InfiniteValue):  # at an end point
                is_right = value == infinite.sign * math.inf
                return self._rule(row, *(("", 0.0) if is_right else ("inaccurate", math.inf)), str(infinite))
            given, true = padded(value, 0.0), padded(self.truth.ball(row), _ZERO)
            if any(part != part for part in given):
                return self._rule(row, "NaN")
            self._check_range(row, given, "value")
            real, imaginary = map(self._gap, given, true)
            in_parts = imaginary.is_zero() or self.judge.ulps is not None
            gaps[row] = real.max(imaginary) if in_parts else _modulus(real, imaginary)
            falls_short[row] = abs(as_ball(given[0])) < abs(true[0])
            self.ruled[row] = False

        self._each(self.ruled, measure)
        least = Sizes(np.maximum(abs(offsets) - doubts, 0), self.truth.value.exponent)
        most = Sizes(abs(offsets) + doubts, self.truth.value.exponent)
        return (
            least.overwritten({row: gap.abs_lower() for row, gap in gaps.items()}),
            most.overwritten({row: gap.abs_upper() for row, gap in gaps.items()}),
            falls_short,
        )

    def _gap(self, value: Any, truth: arb) -> arb:
        """An infinity stands for every number past the type's last."""
        if isinstance(value, float) and math.isinf(value):
            return (self._overflow() - (truth if value > 0 else -truth)).max(_ZERO)
        return abs(as_ball(value) - truth)

    def _overflow(self) -> arb:
        return arb((1, self.judge.dtype.overflow_exponent))

    def _last_places(self, spaced: np.ndarray, falls_short: np.ndarray) -> Sizes:
        """The true value's ulp. At a power of two, that on the result's side."""
        size, kind, dps = self.truth.size(), self.judge.dtype, self.judge.dps
        if dps is not None:
            above = 1 + arb((1, -self.judge.bits))  # so that a power of ten is not taken for less
            sizes = {row: abs(self.truth.ball(row)) * above for row in np.flatnonzero(size.fraction).tolist()}
            leading = {row: ball.mid().log_base(10).mid().floor() for row, ball in sizes.items()}
            return size.overwritten({row: arb(10) ** (power + 1 - dps) for row, power in leading.items()})
        fraction, shift = np.frexp(size.fraction)
        places = size.exponent + shift - kind.bits
        for row in np.flatnonzero(fraction == 0.5).tolist():  # the value may be just below, as it is rounded
            with precision(2 * self.judge.bits):
                true, power = abs(self.truth.ball(row)), size[row]
                places[row] -= bool(true < power or (falls_short[row] and not true > power))
        is_subnormal = spaced & ((fraction == 0) | (places < kind.least_exponent))
        return Sizes(
            1.0 * (is_subnormal | (fraction > 0)), np.where(is_subnormal, kind.least_exponent, places)
        )

    def _settle(self, row: int, place: Sizes) -> None:
        """An error that is about the limit. At half an ulp, a tie must have gone to the even number."""
        value, truth, judge = self.values[row], self.truth.ball(row), self.judge
        ulp = read_exact(place[row], "an ulp")
        if judge.dps is not None or any(isinstance(n, (Gaussian, Scaled, acb)) for n in (value, truth, ulp)):
            self.problems[row] = "inaccurate" if self.errors[row] > judge.tolerance * (1 + CLOSE) else ""
            return
        allowed = read_exact(judge.ulps, "ulps") * ulp
        if isinstance(value, float) and math.isinf(value):
            last = read_exact(self._overflow(), "value") - allowed
            interval = Interval([last], [value]) if value > 0 else Interval([value], [-last])
        else:
            value = read_exact(value, "value")
            is_odd = ulp != 0 and (value / ulp).q == 1 and (value / ulp).p % 2 == 1
            interval = Interval.around(value, allowed, is_closed=not (judge.ulps == 0.5 and is_odd))
        point = self.points[row]
        passes = interval.miss(point.reference, point.x, judge.bits, truth).is_zero()
        self.problems[row] = "" if passes else "inaccurate"
        self.errors[row] = self.details[row] = (min if passes else max)(self.errors[row], judge.tolerance)

    def _name_infinity(self, row: int) -> None:
        is_infinite = any(isinstance(part, float) and math.isinf(part) for part in parts(self.values[row]))
        if is_infinite and row not in self.reasons:
            self._rule(row, "infinite")


def _modulus(real: arb, imaginary: arb) -> arb:
    return (real * real + imaginary * imaginary).nonnegative_part().sqrt()
